import { call, Refusal, send } from '../api/client';
import { newId, type JsonObject, type Resource } from '../fhir/json';
import type { Indicator } from '../parts/badges';
import { orderer } from './catalogue';
import { bundleOf, type Chart } from './chart';

export type Hook = 'order-sign' | 'patient-view';

export interface Service {
  id: string;
  hook: string;
  title: string;
  prefetch?: Record<string, string>;
  extension?: { 'urn:cairn:joint'?: boolean };
}

export interface Change {
  type: 'create' | 'update' | 'delete';
  resource?: Resource;
  resourceId?: string;
}

export interface Suggestion {
  uuid: string;
  label: string;
  actions: Change[];
}

export interface OverrideReason {
  system: string;
  code: string;
  display: string;
}

export interface Card {
  uuid: string;
  summary: string;
  detail?: string;
  indicator: Indicator;
  source: { label: string; url?: string };
  suggestions?: Suggestion[];
  selectionBehavior?: string;
  overrideReasons?: OverrideReason[];
  links?: { label: string; url: string }[];
  extension: { 'urn:cairn:decision': string; 'urn:cairn:not-checked'?: boolean };
}

/** One run of one module, for one order if it judges orders. */
export interface Evaluation {
  id: string;
  status: string;
  order?: string;
  outcome?: string;
  score?: number;
  questions?: Resource[];
}

interface HookResponse {
  cards: Card[];
  systemActions?: Change[];
  extension?: { 'urn:cairn:decisions'?: Evaluation[] };
}

/** A call to one service. It has a response or an error. */
export interface Exchange {
  service: Service;
  request: JsonObject;
  response?: HookResponse;
  error?: Error;
  milliseconds: number;
}

export const evaluationsOf = ({ response }: Exchange) => response?.extension?.['urn:cairn:decisions'] ?? [];

export const answerOf = ({ response, error }: Exchange) =>
  response ?? (error instanceof Refusal ? error.body : undefined);

/** Only a complete chart answers the service's searches: an empty answer says that there is nothing to find. */
function prefetchOf({ prefetch = {} }: Service, { patient, entries, isComplete }: Chart): JsonObject {
  const searches = Object.entries(isComplete ? prefetch : {}).flatMap(([key, template]) => {
    const type = /^(\w+)\?/.exec(template)?.[1];
    return type === undefined ? [] : { key, found: entries.filter(({ resourceType }) => resourceType === type) };
  });
  const answered = new Set(searches.flatMap(({ found }) => found));
  const rest = entries.filter((entry) => !answered.has(entry));
  return {
    patient,
    ...Object.fromEntries(searches.map(({ key, found }) => [key, bundleOf('searchset', found)])),
    restOfChart: rest.length > 0 ? bundleOf('collection', rest) : undefined,
  };
}

const servicePath = ({ id }: Service) => `/cds-services/${encodeURIComponent(id)}`;

/** Calls each module that listens to the hook. One that fails does not hide the others. */
export async function callHook(hook: Hook, chart: Chart, orders: Resource[], answers: Resource[]): Promise<Exchange[]> {
  const { services } = await call<{ services: Service[] }>('/cds-services');
  const listening = services.filter((service) => service.hook === hook && !service.extension?.['urn:cairn:joint']);
  if (listening.length === 0) throw new Error(`No active module listens to ${hook}.`);
  const draftOrders = hook === 'order-sign' ? bundleOf('collection', orders) : undefined;
  return Promise.all(
    listening.map(async (service) => {
      const request = {
        hook,
        hookInstance: newId(),
        context: { userId: orderer, patientId: chart.patient.id, draftOrders },
        prefetch: prefetchOf(service, chart),
        extension: answers.length > 0 ? { 'urn:cairn:answers': answers } : undefined,
      };
      const started = performance.now();
      const result = await call<HookResponse>(servicePath(service), { body: request }).then(
        (response) => ({ response }),
        (error: Error) => ({ error }),
      );
      return { service, request, ...result, milliseconds: Math.round(performance.now() - started) };
    }),
  );
}

export type Feedback = { outcomeTimestamp: string } & (
  | { outcome: 'accepted'; acceptedSuggestions: { id: string }[] }
  | { outcome: 'overridden'; overrideReason: { reason?: OverrideReason; userComment?: string } }
);

export async function sendFeedback(service: Service, card: Card, feedback: Feedback): Promise<void> {
  await send(`${servicePath(service)}/feedback`, { body: { feedback: [{ card: card.uuid, ...feedback }] } });
}
