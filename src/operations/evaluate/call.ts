import type { Call } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import { liveVersion } from '../../engine/live-modules.js';
import { jobFile } from '../../engine/pool.js';
import { answerCall } from '../../engine/run-fetching.js';
import { notFound, unreadable } from '../../fhir/outcome.js';
import { moduleTypes, type Artifact } from '../../knowledge/artifact.js';
import { servicesNamed } from '../../knowledge/releases/services.js';
import type addressJob from './address-job.js';
import type evaluateJob from './job.js';
import type { EvaluateCall, Evaluated } from './job.js';

export const evaluateFile = jobFile<typeof evaluateJob>('./job.js', import.meta.url);
const addressFile = jobFile<typeof addressJob>('./address-job.js', import.meta.url);

/** `$evaluate` on a module. Resolves only once the decision is stored. */
export async function evaluateModule(engine: Engine, module: Artifact, call: EvaluateCall): Promise<Evaluated> {
  return answerCall<EvaluateCall, Evaluated>(engine, evaluateFile, call, [await engine.program(module)]);
}

/** The version that a service's URL or id stands for. With `|version`, that one whatever its status. */
export async function moduleAt(engine: Engine, reference: string, now: string): Promise<Artifact | undefined> {
  const { catalog } = engine;
  const [name = '', version] = reference.split('|');
  const [service] = servicesNamed(catalog, name);
  if (version === undefined) {
    const live = service && (await liveVersion(engine, catalog, service, now));
    // A release may have come while the program was being put together.
    return catalog === engine.catalog ? live?.artifact : moduleAt(engine, reference, now);
  }
  const published = service?.versions.find(({ module }) => module.metadata.version === version)?.artifact;
  return published ?? moduleTypes.map((type) => catalog.resolve(type, reference)).find(Boolean);
}

/** The module that `$evaluate` on the type names, in the query or else in the body. */
export async function addressedModule(engine: Engine, call: Call, query: URLSearchParams): Promise<Artifact> {
  const inQuery = { url: query.get('url') ?? undefined, version: query.get('version') ?? undefined };
  const inBody = inQuery.url === undefined ? await engine.pool.run(addressFile, call, []) : {};
  const [url, version] = [inQuery.url ?? inBody.url, inQuery.version ?? inBody.version];
  if (!url) throw unreadable('Say which module with "url", or call $evaluate on one module by its id.', 'Parameters');
  const reference = version === undefined ? url : `${url}|${version}`;
  const module = await moduleAt(engine, reference, call.receivedAt);
  if (module) return module;
  throw notFound(
    reference.includes('|') ? `There is no module ${reference}.` : `No active module has the URL ${reference}.`,
  );
}
