import { DateTime } from 'luxon';
import type { TimeReader } from '../fhir/chart.js';
import { asList, asObjects, asTexts, isResource, type Json, type Resource } from '../fhir/json.js';
import { spanOfDate, zoneOf } from '../fhir/time.js';

const [minute, hour] = [60_000, 3_600_000];

/** The most that the date or the time of day differs between two places. */
const betweenZones = 26 * hour;

/** What may be planned can truly start later today, so it is allowed only the drift of a clock. */
const drift = 10 * minute;

const paths = (text: string, allowance: number) =>
  text.split(/\s+/).map((path) => ({ steps: path.split('.'), allowance }));

const ofAnyType = [
  ...paths('recordedDate recorded authoredOn dateAsserted issued onsetDateTime onsetPeriod.start', betweenZones),
  ...paths(
    `period.start dosageInstruction.timing.repeat.boundsPeriod.start dosage.timing.repeat.boundsPeriod.start
    dispenseRequest.validityPeriod.start`,
    drift,
  ),
];

const effective = 'effectiveDateTime effectiveInstant effectivePeriod.start effectivePeriod.end';

/** The elements that say when something happened or began. */
const byType = new Map(
  Object.entries({
    AllergyIntolerance: paths('lastOccurrence reaction.onset', betweenZones),
    DiagnosticReport: paths(effective, betweenZones),
    DocumentReference: paths('date', betweenZones),
    ImagingStudy: paths('started', betweenZones),
    Immunization: paths('occurrenceDateTime', betweenZones),
    MedicationAdministration: paths(effective, betweenZones),
    MedicationDispense: paths('whenPrepared whenHandedOver', betweenZones),
    MedicationStatement: paths('effectiveDateTime effectivePeriod.start', drift),
    Observation: paths(effective, betweenZones),
    Procedure: paths('performedDateTime performedPeriod.start performedPeriod.end', betweenZones),
    QuestionnaireResponse: paths('authored', betweenZones),
  }).map(([type, own]) => [type, [...own, ...ofAnyType]]),
);

interface Ahead {
  element: string;
  text: string;
  instant: number;
  /** Whether a difference of clocks explains it. */
  isNear: boolean;
  hasHappened: boolean;
}

/**
 * Our clock, against those of the systems that wrote the data. What they say has happened is read as having happened
 * just now, in its own order, so that no logic passes over it as lying in the future. The resources are not changed.
 */
export class Clocks {
  readonly #now: DateTime;
  /** No earlier text can be ahead in any zone, so most are never parsed. */
  readonly #earliest: string;
  #instants: number[] | undefined;

  constructor(
    private readonly now: string,
    private readonly resources: () => Resource[],
  ) {
    this.#now = DateTime.fromISO(now, { setZone: true });
    this.#earliest = new Date(this.#now.toMillis() - betweenZones).toISOString().slice(0, 10);
  }

  readonly readTime: TimeReader = (resource, text) => {
    if (text < this.#earliest) return text;
    const holders = [resource, ...asObjects(resource.contained).filter(isResource)];
    const ahead = holders.flatMap((held) => this.#aheadIn(held)).find((time) => time.isNear && time.text === text);
    if (!ahead) return text;
    this.#instants ??= [
      ...new Set(
        this.resources().flatMap((held) =>
          this.#aheadIn(held).flatMap(({ isNear, instant }) => (isNear ? instant : [])),
        ),
      ),
    ].sort((a, b) => b - a);
    return this.#now.minus(Math.max(this.#instants.indexOf(ahead.instant), 0)).toISO() ?? text;
  };

  /** What is said to have happened, on a date that no difference of clocks explains. */
  inFuture(resource: Resource): Ahead[] {
    return this.#aheadIn(resource).filter(({ isNear, hasHappened }) => hasHappened && !isNear);
  }

  #aheadIn(resource: Resource): Ahead[] {
    const found: Ahead[] = [];
    for (const { steps, allowance } of byType.get(resource.resourceType) ?? ofAnyType) {
      const [element = ''] = steps;
      if (resource[element] === undefined) continue;
      const values = steps.reduce<Json[]>(
        (held, name) => asObjects(held).flatMap((one) => asList(one[name])),
        [resource],
      );
      for (const text of asTexts(values)) {
        const instant = text < this.#earliest ? undefined : spanOfDate(text, zoneOf(this.now))?.start;
        const by = (instant ?? -Infinity) - this.#now.toMillis();
        if (instant !== undefined && by > 0)
          found.push({ element, text, instant, isNear: by <= allowance, hasHappened: allowance === betweenZones });
      }
    }
    return found;
  }
}
