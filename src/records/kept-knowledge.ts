import { unprocessable } from '../fhir/outcome.js';
import { artifactOf, type Artifact } from '../knowledge/artifact.js';
import { Catalog } from '../knowledge/catalog.js';
import type { Builder } from '../knowledge/compile/builder.js';
import { closureOf } from '../knowledge/dependencies.js';
import { assembleProgram, retrievedBy, type Program } from '../knowledge/program.js';
import type { Decision } from '../store/decisions.js';
import type { Store } from '../store/store.js';

/** The knowledge that a decision rested on, as it was then. */
export interface KeptKnowledge {
  program: Program;
  artifacts: Artifact[];
}

/** Called before a module's program makes its first decision. */
export async function keepKnowledge(store: Store, catalog: Catalog, module: Artifact, program: Program): Promise<void> {
  const artifacts = new Set([...closureOf(catalog, module), ...retrievedBy(catalog.seenBy(module), program)]);
  const members = [...artifacts].map(({ hash, versionId, sequence, resource }) => ({
    hash,
    versionId,
    sequence,
    resource,
  }));
  await store.snapshots.write(program.key, members);
}

export async function restoreKnowledge(
  store: Store,
  builder: Builder,
  { id, snapshot }: Decision,
): Promise<KeptKnowledge> {
  const members = (await store.snapshots.read(snapshot)) ?? [];
  const artifacts = members.map(({ resource, versionId, sequence }) =>
    artifactOf(resource, { origin: 'stored', versionId, sequence, lastUpdated: '' }),
  );
  const catalog = Catalog.of(artifacts);
  const module = catalog.get(artifacts[0]?.path ?? '');
  if (!module) throw unprocessable(`The knowledge behind GuidanceResponse/${id} was not kept.`);
  return { program: await assembleProgram(builder, catalog, module), artifacts };
}
