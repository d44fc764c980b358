import { z } from 'zod';
import { isOrder } from '../../chart/patient-data.js';
import { readWhole, type Site } from '../../chart/supplied-data.js';
import { isPlainId, type FhirServer } from '../../ehr/wanted.js';
import type { ChartEntry } from '../../fhir/chart.js';
import { isOnlyReferredTo } from '../../fhir/compartment.js';
import type { Payload } from '../../fhir/format.js';
import { settleIds } from '../../fhir/ids.js';
import { isObject, isResource, type JsonObject, type Resource } from '../../fhir/json.js';
import { unreadable } from '../../fhir/outcome.js';
import { labelOf, typeAndId } from '../../fhir/references.js';
import { readJsonBody } from './body.js';
import { isFromEpic } from './cards/epic.js';

const object = z.custom<JsonObject>(isObject, 'Expected an object');
const resourceOf = (type: string) =>
  z.custom<Resource>((held) => isResource(held) && held.resourceType === type, `Expected a ${type}`);

// Fields that are not named here are let through: clients add their own. Many send null for what they do not have.
const schema = z.object({
  hook: z.string().min(1),
  hookInstance: z.string().min(1),
  fhirServer: z.string().nullish(),
  fhirAuthorization: z.object({ access_token: z.string().regex(/^[!-~]+$/, 'Expected a bearer token') }).nullish(),
  context: object,
  prefetch: object.nullish(),
  extension: z.looseObject({ 'urn:cairn:answers': z.array(resourceOf('QuestionnaireResponse')).optional() }).nullish(),
});

const contextSchema = z.object({
  patientId: z.string().optional(),
  encounterId: z.string().nullish(),
  selections: z.array(z.string()).nullish(),
});

/** A call to a service, in any version of CDS Hooks. */
export interface HookRequest {
  hook: string;
  hookInstance: string;
  server?: FhirServer;
  context: JsonObject;
  patientId?: string;
  encounterId?: string;
  prefetch: JsonObject;
  /** Every resource in the context. */
  atHand: ChartEntry[];
  /** The draft orders to check. Absent for a hook that has none. */
  orders?: Resource[];
  answers: Resource[];
  isEpic: boolean;
}

/** Where a hook keeps its draft orders, if not in `draftOrders`. These two are from CDS Hooks 1.0. */
const olderOrderFields = new Map([
  ['medication-prescribe', 'medications'],
  ['order-review', 'orders'],
]);

const orderHooks = ['order-sign', 'order-select', ...olderOrderFields.keys()];

export function readHookRequest(payload: Payload | undefined, site: Site | undefined): HookRequest {
  const { hook, hookInstance, fhirServer, fhirAuthorization, context, prefetch, extension } = readJsonBody(
    payload,
    schema,
  );
  const parsed = contextSchema.safeParse(context);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw unreadable(`${issue?.message}.`, ['context', ...(issue?.path ?? [])].join('.'));
  }
  const { encounterId, selections } = parsed.data;
  const patientId = parsed.data.patientId?.replace(/^Patient\//, '');
  if (patientId === undefined ? [...orderHooks, 'patient-view'].includes(hook) : !isPlainId(patientId))
    throw unreadable("Expected the patient's id: letters, digits, hyphens and dots.", 'context.patientId');
  if (fhirAuthorization && !fhirServer) throw unreadable('fhirAuthorization needs a fhirServer.', 'fhirServer');

  const answers = extension?.['urn:cairn:answers'] ?? [];
  answers.forEach((held, index) => settleIds(held, () => `extension.urn:cairn:answers[${index}]`));

  const fields = new Map(
    Object.entries(context).map(([name, value]) => {
      const resources = [value].flat().filter(isResource);
      return [
        name,
        readWhole(
          resources.map((json) => ({ json, path: `context.${name}` })),
          site,
        ),
      ];
    }),
  );
  const ordersField = olderOrderFields.get(hook) ?? 'draftOrders';
  const drafts = context[ordersField];
  const hasOrders = Array.isArray(drafts)
    ? drafts.every(isResource)
    : isResource(drafts) && (drafts.resourceType === 'Bundle' || isRequest(drafts));
  if (!hasOrders && orderHooks.includes(hook))
    throw unreadable('Expected a Bundle of the draft orders.', `context.${ordersField}`);

  return {
    hook,
    hookInstance,
    server: fhirServer ? { base: fhirServer, token: fhirAuthorization?.access_token } : undefined,
    context,
    patientId,
    encounterId: encounterId?.replace(/^Encounter\//, ''),
    prefetch: prefetch ?? {},
    atHand: [...fields.values()].flat(),
    orders: hasOrders ? selected(fields.get(ordersField) ?? [], hook === 'order-sign' ? [] : selections) : undefined,
    answers,
    isEpic: isFromEpic(extension),
  };
}

const isRequest = ({ resourceType: type }: Resource) =>
  isOrder(type) || (/Request|Order|Prescription/.test(type) && !isOnlyReferredTo(type));

/** The Bundle may also hold what the orders refer to, such as their Medications. */
function selected(drafts: ChartEntry[], selections: string[] | null | undefined): Resource[] {
  if (!selections?.length) return drafts.map(({ resource }) => resource).filter(isRequest);
  // Of two drafts with one name, either may be meant.
  const byName = new Map<string | undefined, Resource[]>();
  for (const { resource, fullUrl } of drafts) {
    for (const name of [fullUrl, labelOf(resource), resource.id]) {
      const known = byName.get(name);
      if (known) known.push(resource);
      else byName.set(name, [resource]);
    }
  }
  const chosen = [...new Set(selections)].flatMap((selection) => {
    const named = byName.get(selection) ?? byName.get(typeAndId(selection) ?? selection);
    if (named) return named;
    const at = `context.selections[${selections.indexOf(selection)}]`;
    throw unreadable(`"${selection}" is not among the draft orders.`, at);
  });
  return [...new Set(chosen)];
}
