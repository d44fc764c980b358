import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Engine } from './engine/engine.js';
import { defaultLimits, type Limits } from './engine/limits.js';
import type { Resource } from './fhir/json.js';
import { notFound } from './fhir/outcome.js';
import type { Guidance } from './guidance/guidance.js';
import { createLog } from './http/log.js';
import { mountableApp } from './http/mount.js';
import { openServices } from './http/services.js';
import { moduleTypes } from './knowledge/artifact.js';
import { evaluateModule, moduleAt } from './operations/evaluate/call.js';

export type { Doubt } from './fhir/doubt.js';
export type { Json, JsonObject, Resource } from './fhir/json.js';
export { FhirError, type Issue } from './fhir/outcome.js';
export type { Action, Guidance, GuidanceStatus } from './guidance/guidance.js';

/** Any of the limits can be set too, by the name of its setting. */
export interface CairnOptions extends Partial<Limits> {
  /** Folders, files, Bundles and packages, served with the shipped modules. */
  content?: string[];
  /** The folder of the database. Without one, uploads, records and the signing key last until `close`. */
  data?: string;
  /** PostgreSQL, in place of `data`. */
  databaseUrl?: string;
  /** Where callers reach the mounted routes, if not at the request's own Host and prefix. */
  publicUrl?: string;
  /** For calls that bring no clock. UTC by default. */
  timeZone?: string;
  /** The origins that patient data may be fetched from. None by default. */
  allowFhirServer?: string[];
  /** The resource types that the site's EHR does not serve. They are never asked for. */
  absentType?: string[];
  /** The codes of the EHR's warnings that leave a search complete. */
  acceptWarning?: string[];
  /** The patient data in a decision's record. What the logic read, by default. */
  keepData?: 'read' | 'request' | 'none';
  /** Erase records after this many days. Never, by default. */
  keepDays?: number;
  /** Whether nobody may activate what they wrote themselves. */
  secondAuthor?: boolean;
  /** For so many hours, a card that a user overrode is not shown to them again, unless it is critical. */
  quietAfterOverrideHours?: number;
  /** Threads that evaluate. Two by default. */
  workers?: number;
}

/** Loose enough for any package's FHIR types. */
export interface AnyResource {
  resourceType: string;
}

export interface EvaluationInput<R extends AnyResource = AnyResource> {
  /** The patient's resources, or Bundles of them. */
  data?: R[];
  /** The module's inputs: a resource, a value such as `{ valueInteger: 90 }`, or a list of those. */
  parameters?: Record<string, object | object[]>;
  /** The logic's clock, and with an offset its time zone. The present by default. */
  now?: string | Date;
}

export interface Evaluation extends Guidance {
  /** The GuidanceResponse, as recorded. */
  response: Resource;
}

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void) => void;

export interface Cairn {
  /** What was wrong with single files of the content. The rest is loaded. */
  readonly problems: readonly string[];
  modules(): { id: string; url?: string; version?: string; title?: string; status: string }[];
  /** By id or URL. Rejects with a FhirError if the input cannot be used; logic that fails gives the status `failure`. */
  evaluate<R extends AnyResource>(module: string, input: EvaluationInput<R>): Promise<Evaluation>;
  /** For `app.use` in Express, under any prefix. */
  routes(): Middleware;
  close(): Promise<void>;
}

const defaults = {
  ...defaultLimits,
  content: [],
  timeZone: 'UTC',
  allowFhirServer: [],
  workers: 2,
  keepData: 'read' as const,
};

export async function openCairn(options: CairnOptions = {}): Promise<Cairn> {
  const chosen: CairnOptions = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const services = await openServices({ ...defaults, ...chosen }, createLog('warn'));
  const { engine } = services;
  return {
    problems: engine.knowledge.problems,
    modules: () =>
      engine.catalog
        .ofType(...moduleTypes)
        .map(({ id, metadata: { url, version, title, status } }) => ({ id, url, version, title, status })),
    evaluate: (module, input) => evaluate(engine, module, input),
    routes: () => mountableApp(services),
    close: () => services.close(),
  };
}

async function evaluate(engine: Engine, name: string, input: EvaluationInput): Promise<Evaluation> {
  const { maxNesting, maxResources } = engine.settings;
  const bytes = Buffer.from(JSON.stringify(parametersOf(input)));
  const call = {
    ...engine.call({ bytes, format: 'json', limits: { maxNesting, maxResources } }, { format: 'json' }),
    withGuidance: true,
  };
  // A draft answers to a URL only if no version is active.
  const found = moduleTypes.map((type) => engine.catalog.resolve(type, name)).find(Boolean);
  const isOneVersion = found !== undefined && [found.id, found.path].includes(name);
  const module = isOneVersion ? found : ((await moduleAt(engine, name, call.receivedAt)) ?? found);
  if (!module) throw notFound(`There is no module "${name}".`);
  const { body, guidance } = await evaluateModule(engine, module, call);
  if (!guidance) throw new Error('The evaluation gave no guidance.');
  return { ...guidance, response: JSON.parse(body) as Resource };
}

function parametersOf({ data = [], parameters = {}, now }: EvaluationInput): object {
  const inputs = Object.entries(parameters).flatMap(([name, values]) =>
    [values]
      .flat()
      .map((value: object) => (Object.hasOwn(value, 'resourceType') ? { name, resource: value } : { ...value, name })),
  );
  const parameter = [
    ...(now === undefined ? [] : [{ name: 'evaluateAtDateTime', valueDateTime: now }]),
    { name: 'inputParameters', resource: { resourceType: 'Parameters', parameter: inputs } },
    ...data.map((resource) => ({ name: 'inputData', resource })),
  ];
  return { resourceType: 'Parameters', parameter };
}
