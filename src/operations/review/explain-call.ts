import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { readCompletedRecord } from '../../records/read-record.js';
import type explainJob from './explain-job.js';
import type { Explanation } from './explanation.js';

const explainFile = jobFile<typeof explainJob>('./explain-job.js', import.meta.url);

/** `$explain`. It runs the record again, so that ordinary calls pay nothing for it. */
export async function explainDecision(engine: Engine, id: string): Promise<Explanation> {
  const recorded = await readCompletedRecord(engine.store, id);
  const { program, artifacts } = await engine.knowledgeBehind(recorded);
  const sources = new Map(
    artifacts.flatMap(({ content: { cql } }) => (cql ? [[cql.header.name ?? '', cql.text] as const] : [])),
  );
  const knowledge = artifacts.map(({ path, metadata: { name, url, version }, hash }) => ({
    reference: path,
    name: name ?? url,
    version,
    hash,
  }));
  return { ...(await engine.pool.run(explainFile, { recorded, sources }, [program])), knowledge };
}
