import { asObject, asObjects, asText, compact, isObject, type Json, type Resource } from '../../fhir/json.js';
import { isDateEnded } from './dates.js';
import type { Moment } from './moment.js';

interface Course {
  element: 'status' | 'clinicalStatus';
  /** The statuses of what has come to an end. */
  over: string[];
  /** Its status until then. */
  during: string;
  /** What was written only when it ended. */
  hindsight: RegExp;
  /** The Period that had no end until then. */
  period?: string;
}

const course = (over: string, during: string, period?: string): Course => ({
  ...{ element: 'status', over: over.split(' '), during, period },
  hindsight: /^_?(statusReason|dateEnded|reasonEnded|outcome)/,
});

const clinical: Course = {
  ...course('inactive remission resolved', 'active'),
  element: 'clinicalStatus',
  hindsight: /^_?abatement/,
};

const request = course('completed revoked', 'active');
const prescription = course('completed stopped on-hold', 'active');

const courses = new Map(
  Object.entries({
    AllergyIntolerance: clinical,
    CarePlan: course('completed revoked', 'active', 'period'),
    CareTeam: course('inactive', 'active', 'period'),
    Condition: clinical,
    Coverage: course('cancelled', 'active'),
    DeviceRequest: request,
    Encounter: { ...course('finished', 'in-progress', 'period'), hindsight: /^(length|hospitalization)$/ },
    EpisodeOfCare: course('finished', 'active', 'period'),
    Flag: course('inactive', 'active', 'period'),
    MedicationAdministration: course('completed stopped', 'in-progress', 'effectivePeriod'),
    MedicationOrder: prescription,
    MedicationRequest: prescription,
    MedicationStatement: course('completed stopped on-hold', 'active', 'effectivePeriod'),
    NutritionOrder: request,
    Procedure: course('completed stopped', 'in-progress', 'performedPeriod'),
    ServiceRequest: request,
  }),
);

const codesOf = (status: Json | undefined) =>
  isObject(status) ? asObjects(status.coding).map(({ code }) => asText(code)) : [asText(status)];

/** Whether the resource says that what it describes has come to an end. */
export function isOver(resource: Resource): boolean {
  const { element, over } = courses.get(resource.resourceType) ?? {};
  if (!element || !over) return false;
  const hasAbated = Object.keys(resource).some((name) => name.startsWith('abatement') && resource[name] !== false);
  return hasAbated || codesOf(resource[element]).some((code) => over.includes(code ?? ''));
}

/** What is over and has only one date, as most procedures do, took no time. */
export const takesTime = ({ resourceType: type }: Resource) =>
  type !== 'Procedure' && type !== 'MedicationAdministration';

function without(resource: Resource, hindsight: RegExp): Resource {
  const then = Object.fromEntries(Object.entries(resource).filter(([name]) => !hindsight.test(name))) as Resource;
  const extensions = asObjects(then.extension);
  return extensions.some(isDateEnded)
    ? compact({ ...then, extension: extensions.filter((held) => !isDateEnded(held)) })
    : then;
}

/** As it was before it ended. */
export function stillGoing(resource: Resource): Resource {
  const { element, over, during, hindsight, period } = courses.get(resource.resourceType) ?? request;
  const then = without(resource, hindsight);
  const status = resource[element];
  if (codesOf(status).some((code) => over.includes(code ?? ''))) {
    const kind = resource.resourceType.toLowerCase();
    const coding = [{ system: `http://terminology.hl7.org/CodeSystem/${kind}-clinical`, code: during }];
    then[element] = isObject(status) ? { coding } : during;
  }
  const dates = period === undefined ? undefined : asObject(resource[period]);
  if (period !== undefined && dates) then[period] = compact({ ...dates, end: undefined });
  return then;
}

/** DSTU2's Order has no status. */
export const asDraft = (order: Resource): Resource =>
  order.resourceType === 'Order' ? order : { ...without(order, request.hindsight), status: 'draft' };

/** Without the notes, the reactions and the death that came later. The same object if there are none. */
export function withoutLaterParts(resource: Resource, moment: Moment): Resource {
  let then = resource;
  for (const [element, dated] of datedParts) {
    if (resource[element] === undefined) continue;
    const parts = asObjects(resource[element]);
    const kept = parts.filter((part) => !moment.isLater(part[dated]));
    if (kept.length < parts.length) then = compact({ ...then, [element]: kept });
  }
  for (const element of ['deceasedDateTime', 'lastOccurrence'])
    if (moment.isLater(resource[element])) then = compact({ ...then, [element]: undefined });
  return then;
}

const datedParts = Object.entries({ note: 'time', reaction: 'onset' });
