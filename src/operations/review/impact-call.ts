import type { Call } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { asTexts, type Resource } from '../../fhir/json.js';
import { FhirError, unprocessable, unreadable } from '../../fhir/outcome.js';
import { Arguments } from '../../fhir/parameters.js';
import { moduleTypes, type Artifact } from '../../knowledge/artifact.js';
import { assembleProgram, type Program } from '../../knowledge/program.js';
import { readFilter } from '../../records/query.js';
import type { Cursor, DecisionFilter } from '../../store/decisions.js';
import { argumentsOf, referenceIn } from '../arguments.js';
import { impactOperation } from './definition.js';
import type impactJob from './impact-job.js';
import type { Effect } from './impact-job.js';
import { withStandIn } from './stand-in.js';

export const impactFile = jobFile<typeof impactJob>('./impact-job.js', import.meta.url);

export interface Impact {
  /** How many were replayed, of how many that match. */
  decisions: number;
  total: number;
  counts: Record<Effect['kind'], number>;
  examples: Effect[];
}

export interface ImpactOptions {
  filter: DecisionFilter;
  /** The newest are taken first. */
  limit: number;
  /** For each kind of effect. */
  examples: number;
  onProgress?: (done: number, of: number) => void;
}

/** A batch shares one time limit, so it is small. */
const batchSize = 25;

/** What a draft would do to recorded decisions. Only a page of them is in memory at a time. */
export async function impactOf(
  { store, pool, settings }: Engine,
  draft: Program,
  { filter, limit, examples, onProgress }: ImpactOptions,
): Promise<Impact> {
  if (draft.errors.length > 0) throw new FhirError('unprocessable', draft.errors);
  const counts = { unchanged: 0, gained: 0, lost: 0, changed: 0, failed: 0, unjudged: 0 };
  const impact: Impact = { decisions: 0, total: await store.decisions.count(filter), counts, examples: [] };

  for (let place: Cursor | undefined; impact.decisions < limit;) {
    const page = await store.decisions.page(
      filter,
      Math.min(batchSize * settings.workers * 2, limit - impact.decisions),
      place,
    );
    place = page.at(-1);
    if (!place) break;
    const batches = Array.from({ length: Math.ceil(page.length / batchSize) }, (_, n) =>
      page.slice(n * batchSize, (n + 1) * batchSize),
    );
    for (const effect of (await Promise.all(batches.map((batch) => pool.run(impactFile, batch, [draft])))).flat()) {
      if (++counts[effect.kind] <= examples && effect.kind !== 'unchanged') impact.examples.push(effect);
    }
    impact.decisions += page.length;
    onProgress?.(impact.decisions, Math.min(impact.total, limit));
  }
  return impact;
}

/** More than this would keep a caller waiting; `cairn replay` has no limit. */
const [usualLimit, largestLimit] = [1000, 10_000];

/** `$impact`. */
export async function assessImpact(engine: Engine, module: Artifact, call: Call): Promise<Impact> {
  const given = new Arguments(argumentsOf(call), impactOperation);
  const limit = Number(given.value('limit') ?? usualLimit);
  if (limit < 1 || limit > largestLimit) throw unreadable(`The limit must be from 1 to ${largestLimit}.`, 'limit');
  const find = (name: string, types: readonly string[]) => {
    const reference = referenceIn(given, name);
    const found = types
      .map((type) => (reference === undefined ? undefined : engine.catalog.resolve(type, reference)))
      .find(Boolean);
    if (reference !== undefined && !found) throw unprocessable(`There is no ${reference}.`, name);
    return found;
  };
  const [draft = module, library] = [find('draft', moduleTypes), find('library', ['Library'])];
  const catalog = library ? withStandIn(engine.catalog, draft, library) : engine.catalog;
  const program = await assembleProgram(engine.knowledge.builder, catalog, draft);

  const filter = readFilter([
    ['module', module.path],
    ...asTexts(given.values('date')).map((date): [string, string] => ['date', date]),
  ]);
  return impactOf(engine, program, { filter, limit, examples: 5 });
}

export function writeImpact({ decisions, total, counts, examples }: Impact): Resource {
  return {
    resourceType: 'Parameters',
    parameter: [
      ...Object.entries({ decisions, total, ...counts }).map(([name, valueInteger]) => ({ name, valueInteger })),
      ...examples.map(({ kind, decision, detail }) => ({
        name: 'example',
        part: [
          { name: 'kind', valueCode: kind },
          { name: 'decision', valueReference: { reference: `GuidanceResponse/${decision}` } },
          { name: 'detail', valueString: detail },
        ],
      })),
    ],
  };
}
