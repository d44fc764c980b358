import { usesPatient } from '../../chart/gaps.js';
import { linkOf, parseSearch, resourcesIn, searchset } from '../../chart/supplied-data.js';
import { defaultFhirVersion, fhirVersionOf, outlineOf } from '../../cql/elm/outline.js';
import { retrievesOf, undeclaredRequirements } from '../../ehr/needs.js';
import { followedTypes, searchesFor } from '../../ehr/searches.js';
import type { Fetched, NextPage } from '../../ehr/wanted.js';
import { asObject, asObjects, isResource, type Json, type JsonObject, type Resource } from '../../fhir/json.js';
import { liftedTypes } from '../../fhir/lift/lift.js';
import { unreadable } from '../../fhir/outcome.js';
import { Consultation } from '../../guidance/consultation.js';
import type { Program } from '../../knowledge/program.js';

/** FHIR queries by key. */
export type Templates = Map<string, string>;

const patientToken = '{{context.patientId}}';

const known = new WeakMap<Program, Templates>();

/** What a service asks the client to send: all that the module declares and its logic reads. */
export function templatesOf(program: Program): Templates {
  let templates = known.get(program);
  if (!templates) {
    const { module, logic, plan, vocabulary } = program;
    const terminology = new Consultation(vocabulary);
    const needs = [...(module?.requirements ?? []), ...undeclaredRequirements(program)];
    const searches = searchesFor(needs, {
      patient: patientToken,
      terminology,
      toR4: ((logic && fhirVersionOf(outlineOf(logic))) ?? defaultFhirVersion).startsWith('4.'),
      followed: followedTypes(needs),
    });
    // A plan's FHIRPath reads the Patient with no retrieve.
    const patient = module && usesPatient(module, plan !== undefined || retrievesOf(program, terminology).length > 0);
    templates = new Map(patient ? [['patient', `Patient/${patientToken}`]] : []);
    for (const [type, search] of searches) templates.set(type.charAt(0).toLowerCase() + type.slice(1), search);
    known.set(program, templates);
  }
  return templates;
}

export interface Prefetched {
  resources: { json: Resource; path: string }[];
  nextPages: NextPage[];
  failures: Fetched['failures'];
}

/**
 * Data counts for what it is, under any key. A key of ours adds only which search was made, where the data does not say:
 * null is that search with no result, and an OperationOutcome is that search failed.
 */
export function readPrefetch(prefetch: JsonObject, templates: Templates, patientId: string | undefined): Prefetched {
  const prefetched: Prefetched = { resources: [], nextPages: [], failures: [] };
  for (const [key, held] of Object.entries(prefetch)) {
    const path = `prefetch.${key}`;
    const template = patientId === undefined ? undefined : templates.get(key)?.replace(patientToken, patientId);
    const value = unwrapped(held, path);
    const json = template?.includes('?') ? asResultOf(template, value) : value;
    if (!json) continue;
    prefetched.resources.push({ json, path });

    const [first] = json.resourceType === 'Bundle' ? resourcesIn(json) : [];
    const type = parseSearch(linkOf(json, 'self') ?? '')?.type ?? first?.resourceType;
    const next = linkOf(json, 'next');
    if (type !== undefined && next !== undefined) prefetched.nextPages.push({ type, url: next });
    if (type !== undefined && value?.resourceType === 'OperationOutcome')
      prefetched.failures.push({ type, cause: 'the EHR could not retrieve it' });
  }
  return prefetched;
}

/** Clients from before 1.0 wrap each value as an entry of a batch response. */
function unwrapped(value: Json | undefined, path: string): Resource | undefined {
  if (value === null) return undefined;
  const resource = isResource(value) ? value : asObject(value)?.resource;
  if (isResource(resource)) return resource;
  throw unreadable('Expected a FHIR resource or null.', path);
}

function asResultOf(search: string, value: Resource | undefined): Resource {
  if (!value) return searchset(search, []);
  if (value.resourceType === 'OperationOutcome') return searchset(search, [{ resource: failed(value) }]);
  if (value.resourceType !== 'Bundle' || parseSearch(linkOf(value, 'self') ?? '')) return value;

  const [type = ''] = search.split('?');
  const found = resourcesIn(value).filter(({ resourceType }) => resourceType !== 'OperationOutcome');
  if (found.length > 0 && !found.some(({ resourceType }) => liftedTypes(resourceType).includes(type))) return value;
  const others = asObjects(value.link).filter(({ relation }) => relation !== 'self');
  return { ...value, type: 'searchset', link: [{ relation: 'self', url: search }, ...others] };
}

/** In place of a result, any outcome is a failure, however mild its issues. */
const failed = (outcome: Resource): Resource => ({
  ...outcome,
  issue: [...asObjects(outcome.issue), { severity: 'error', code: 'incomplete' }],
});
