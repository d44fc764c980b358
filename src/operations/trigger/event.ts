import { DateTime } from 'luxon';
import { matchesOf } from '../../chart/completeness.js';
import { assemblePatientData } from '../../chart/patient-data.js';
import { readWhole, type Site } from '../../chart/supplied-data.js';
import { containedResults } from '../../ehr/older-servers.js';
import type { Call } from '../../engine/call.js';
import { readData } from '../../fhir/format.js';
import { asObject, asText, asTexts, type Json, type Resource } from '../../fhir/json.js';
import { unreadable } from '../../fhir/outcome.js';
import { Arguments, readArguments } from '../../fhir/parameters.js';
import { spanOf } from '../../fhir/time.js';
import { Consultation } from '../../guidance/consultation.js';
import type { GuidanceRequest } from '../../guidance/guidance.js';
import type { LoadedModule } from '../../guidance/loaded-program.js';
import { triggerTypes, type Trigger } from '../../knowledge/trigger.js';
import { argumentOf } from '../bind-resources.js';
import { triggerOperation } from './definition.js';

/** Something that happened, as `$trigger` is told of it. */
export interface Event {
  type: Trigger['type'];
  name?: string;
  resources: Resource[];
}

/** A body other than Parameters is the event's data, as when a laboratory pushes a report. */
export function argumentsOfEvent({ payload }: Call): Arguments {
  const body = payload && readData(payload);
  if (body?.resourceType === 'Parameters') return new Arguments(readArguments(body), triggerOperation);
  return new Arguments(body ? [argumentOf('eventData', body, body.resourceType)] : [], triggerOperation);
}

export function readEvent(given: Arguments, site: Site | undefined): Event {
  const name = asText(given.value('eventName'));
  const resources = readWhole(given.resources('eventData'), site).flatMap(({ resource }) => [
    resource,
    ...containedResults(resource),
  ]);
  const implied = name === undefined && resources.length > 0 ? 'data-added' : 'named-event';
  const type = triggerTypes.find((known) => known === (given.value('type') ?? implied));
  if (!type) throw unreadable(`The type must be one of ${triggerTypes.join(', ')}.`, given.named('type')[0]?.path);
  if (type === 'named-event' && name === undefined)
    throw unreadable('Say what happened: an eventName, the type periodic, or a resource in eventData.', 'Parameters');
  if (type.startsWith('data-') && resources.length === 0)
    throw unreadable(`A ${type} event needs its resource in eventData.`, 'Parameters');
  return { type, name, resources };
}

const changes = ['data-added', 'data-modified', 'data-removed'];

function isOfKind(trigger: Trigger, { type, name }: Event): boolean {
  if (trigger.type === 'data-changed' && changes.includes(type)) return true;
  // The caller does not say whether the resource is new, so it may be either.
  if (type === 'data-changed' && ['data-added', 'data-modified'].includes(trigger.type)) return true;
  return trigger.type === type && (type.startsWith('data-') || name === undefined || trigger.name === name);
}

/** By the day alone. How often to tick is the caller's to decide: Cairn keeps no schedule. */
function isDue({ type, timing }: Trigger, now: string): boolean {
  if (type !== 'periodic') return true;
  const today = DateTime.fromISO(now, { setZone: true });
  const touchesToday = (when: Json) => {
    const span = spanOf(when, today.zone);
    return !span || (span.start <= today.endOf('day').toMillis() && today.startOf('day').toMillis() <= span.end);
  };
  const { event, repeat } = asObject(timing) ?? { event: timing };
  const { boundsPeriod = null, dayOfWeek } = asObject(repeat) ?? {};
  const [dates, days] = [repeat === undefined ? asTexts(event) : [], asTexts(dayOfWeek)];
  return (
    touchesToday(boundsPeriod) &&
    (dates.length === 0 || dates.some(touchesToday)) &&
    (days.length === 0 || days.includes(today.toFormat('ccc', { locale: 'en' }).toLowerCase()))
  );
}

/** The resources of the event that concern a module. Undefined if none of its triggers matches. */
export function firingResources(program: LoadedModule, event: Event, now: string): Resource[] | undefined {
  const triggers = program.module.triggers.filter((trigger) => isOfKind(trigger, event) && isDue(trigger, now));
  if (triggers.length === 0) return undefined;
  if (!event.type.startsWith('data-')) return event.resources;

  const context = { terminology: new Consultation(program.vocabulary), now };
  const dataOf = (resources: Resource[], toR4: boolean) => {
    const data = { entries: resources.map((resource) => ({ resource })), searches: [], warnings: [] };
    return assemblePatientData({ data, parameters: [], now }, toR4);
  };
  const patientData = dataOf(event.resources, false);
  const filters = triggers.flatMap(({ data }) => data);
  const asSent = new Set(filters.flatMap((filter) => matchesOf(filter, patientData, context)));
  // A filter written for R4 must also catch what an older system pushes.
  const matchesLifted = (resource: Resource) => {
    const alone = dataOf([resource], true);
    return filters.some((filter) => matchesOf(filter, alone, context).length > 0);
  };
  const firing = event.resources.filter((resource) => asSent.has(resource) || matchesLifted(resource));
  return firing.length > 0 ? firing : undefined;
}

/** The event as a plan's actions test it. Given no resource, they consider every trigger of its type. */
export function eventFor({ module: { triggers } }: LoadedModule, event: Event): GuidanceRequest['event'] {
  const { name, resources } = event;
  const own = triggers.filter((trigger) => isOfKind(trigger, event));
  const type = own.find((trigger) => trigger.type !== 'data-changed')?.type ?? event.type;
  const [resource] = resources;
  const isFiltered = own.some(({ data }) => data.some((filter) => filter.type === resource?.resourceType));
  return { type, name, resource: resources.length === 1 && isFiltered ? resource : undefined };
}
