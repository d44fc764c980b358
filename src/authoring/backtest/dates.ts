import { Duration } from 'luxon';
import { asList, asObject, asObjects, asText, type Json, type JsonObject, type Resource } from '../../fhir/json.js';
import { ucumOfCalendar, type Span } from '../../fhir/time.js';
import type { Moment } from './moment.js';

const paths = (text: string) => text.split(/\s+/).map((path) => path.split('.'));

const valuesAt = (resource: Resource, all: string[][]) =>
  all
    .filter(([first = '']) => resource[first] !== undefined)
    .flatMap((steps) =>
      steps.reduce<Json[]>((held, name) => asObjects(held).flatMap((one) => asList(one[name])), [resource]),
    );

/** When an order was written, in every version of FHIR. */
const written = paths('authoredOn dateWritten dateTime orderedOn authored date');

/** When anything was recorded. */
const recorded = [...written, ...paths('recordedDate recorded issued dateAsserted assertedDate dateRecorded created')];

/** When something happened. Nothing is known before it has. */
const happened = paths(`effectiveDateTime effectiveInstant effectivePeriod.start performedDateTime performedPeriod.start
  onsetDateTime onsetPeriod.start started whenHandedOver sent collection.collectedDateTime`);

/** What may be known ahead of time, and so says when it was known only if nothing else does. */
const began = paths(`period.start occurrenceDateTime occurrencePeriod.start start startDate whenPrepared
  dispenseRequest.validityPeriod.start dosageInstruction.timing.repeat.boundsPeriod.start
  performedPeriod.end reaction.onset`);

export const dateOfOrder = (order: Resource) => asText(valuesAt(order, written)[0]);

/** When a resource came to be in the chart. Undefined if it has no date that can be read. */
export function whenKnown(resource: Resource, moment: Moment): Span | undefined {
  const firm = moment.latestOf([...valuesAt(resource, recorded), ...valuesAt(resource, happened)]);
  if (firm) return firm;
  const spans = valuesAt(resource, began).flatMap((value) => moment.spanOf(value) ?? []);
  return spans.sort((a, b) => a.start - b.start)[0];
}

const ended = paths(`abatementDateTime abatementPeriod.end abatementPeriod.start effectivePeriod.end performedPeriod.end
  period.end occurrenceDateTime occurrencePeriod.end occurrenceTiming.repeat.boundsPeriod.end dateEnded`);

export const hasUnreadableDate = (resource: Resource, moment: Moment) =>
  valuesAt(resource, everyDate).some((value) => typeof value === 'string' && !moment.spanOf(value));

const everyDate = [...recorded, ...happened, ...began, ...ended];

function millisecondsOf(duration: Json | undefined): number | undefined {
  const { value, code, unit } = asObject(duration) ?? {};
  const spellings = [code, unit].map((text) => asText(text)?.toLowerCase());
  const [word] =
    Object.entries(ucumOfCalendar).find(([name, ucum]) =>
      [ucum, name, `${name}s`].some((known) => spellings.includes(known)),
    ) ?? [];
  if (word === undefined || typeof value !== 'number' || !Number.isFinite(value)) return undefined;
  return Duration.fromObject({ [word]: value }).toMillis();
}

/** Steps with different sequence numbers follow each other, as in a taper. One with no end leaves the whole open. */
function endOfDosage(dosages: JsonObject[], start: number, moment: Moment): number | undefined {
  let [stepStart, end, step] = [start, start, -Infinity];
  const sequenceOf = ({ sequence }: JsonObject) => (typeof sequence === 'number' ? sequence : 0);
  for (const dosage of dosages.toSorted((a, b) => sequenceOf(a) - sequenceOf(b))) {
    if (sequenceOf(dosage) > step) [stepStart, step] = [end, sequenceOf(dosage)];
    const { boundsPeriod, boundsDuration } = asObject(asObject(dosage.timing)?.repeat) ?? {};
    const length = millisecondsOf(boundsDuration);
    const own = moment.spanOf(asObject(boundsPeriod)?.end)?.end ?? (length === undefined ? length : stepStart + length);
    if (own === undefined) return undefined;
    end = Math.max(end, own);
  }
  return dosages.length > 0 ? end : undefined;
}

/** By its dosage, else by its supply with the refills, else by how long it could be dispensed. */
function endOfPrescription(order: Resource, moment: Moment): number | undefined {
  const { validityPeriod, expectedSupplyDuration, numberOfRepeatsAllowed } = asObject(order.dispenseRequest) ?? {};
  const valid = asObject(validityPeriod);
  const start = moment.latestOf([dateOfOrder(order), valid?.start])?.start;
  const last = moment.spanOf(valid?.end)?.end;
  if (start === undefined) return last;
  const supply = millisecondsOf(expectedSupplyDuration);
  const fills = 1 + (typeof numberOfRepeatsAllowed === 'number' ? numberOfRepeatsAllowed : 0);
  return (
    endOfDosage(asObjects(order.dosageInstruction), start, moment) ??
    (supply === undefined ? last : start + supply * fills)
  );
}

/** Lifting keeps DSTU2's `dateEnded` as an extension. */
export const isDateEnded = ({ url }: JsonObject) => asText(url)?.endsWith('MedicationOrder.dateEnded') ?? false;

/** The last millisecond for which something went on. Undefined if its own dates do not say. */
export function whenEnded(resource: Resource, moment: Moment): number | undefined {
  const kept = asObjects(resource.extension).find(isDateEnded)?.valueDateTime;
  return moment.latestOf([...valuesAt(resource, ended), kept])?.end ?? endOfPrescription(resource, moment);
}
