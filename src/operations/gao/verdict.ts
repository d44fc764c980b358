import { DateTime } from 'luxon';
import { withoutDuplicates, type JsonObject } from '../../fhir/json.js';
import { spanOf, zoneOf } from '../../fhir/time.js';
import { outcomes, partsOf, type Assessment, type Item, type Outcome, type Period } from './assessment.js';
import { urlOfModule, type Opinion } from './opinion.js';

/** For modules that give no period. */
const usualValidity = { days: 60 };

const speaks = ({ outcome }: Assessment) => outcome !== 'noguidelines';

/** From now until the first of the modules' periods ends. */
export function validityOf(assessments: Assessment[], now: string): Period {
  const endOf = (end: string) => spanOf(end, zoneOf(now))?.end ?? Infinity;
  const ends = assessments.flatMap(({ period }) => period?.end ?? []).sort((a, b) => endOf(a) - endOf(b));
  return { start: now, end: ends[0] ?? DateTime.fromISO(now, { setZone: true }).plus(usualValidity).toISO() ?? now };
}

/** GAO has one result for an order, however many items and modules there are: the gravest. */
export function verdictOf(opinions: Opinion[], items: Item[], now: string): Assessment {
  const all = opinions.flatMap(({ assessments }) => assessments);
  const outcome =
    (Object.keys(outcomes) as Outcome[]).find((known) => all.some((held) => held.outcome === known)) ?? 'noguidelines';
  const deciding = all.filter((assessment) => assessment.outcome === outcome);
  const heard = outcome === 'noguidelines' ? all : all.filter(speaks);
  const guidelines = withoutDuplicates(heard.flatMap((assessment) => assessment.guidelines));
  const reasons = [...deciding, ...all.filter((assessment) => assessment.outcome === 'incomplete')];
  return {
    outcome,
    reason:
      outcome === 'noguidelines'
        ? 'No active module has a rule for this order.'
        : withoutDuplicates(reasons.flatMap(({ reason }) => reason ?? [])).join(' ') || undefined,
    scores: withoutDuplicates(deciding.flatMap(({ scores }) => scores)).sort((a, b) => a - b),
    items,
    period: validityOf(heard, now),
    guidelines: guidelines.length > 0 ? guidelines : opinions.map(({ module }) => urlOfModule(module)),
  };
}

/** What the one result leaves unsaid: each module's outcome for each item, and the data that it did not see. */
export function notesOf(opinions: Opinion[]): JsonObject[] {
  const consulted = opinions.flatMap(({ module, decision, assessments }) =>
    assessments.map(({ outcome, items: [item] }) => ({
      url: 'urn:cairn:extension:consultation',
      ...partsOf({
        module: { valueUri: urlOfModule(module) },
        item: item && { valueCodeableConcept: item.code },
        outcome: { valueCode: outcome },
        decision: { valueReference: { reference: `GuidanceResponse/${decision}` } },
      }),
    })),
  );
  const unchecked = withoutDuplicates(
    opinions.flatMap(({ assessments, unchecked, doubts }) => [
      ...(assessments.some(speaks) ? unchecked : []),
      ...doubts,
    ]),
  );
  return [...consulted, ...unchecked.map((valueString) => ({ url: 'urn:cairn:extension:not-checked', valueString }))];
}
