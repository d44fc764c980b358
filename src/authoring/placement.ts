import { asObjects, isResource, type Json } from '../fhir/json.js';
import { artifactOf, asId, describeArtifact, isModule, type Artifact } from '../knowledge/artifact.js';
import { sendBundle, type Destination } from './remote.js';

/** Where one of an author's artifacts goes on a server, and what is there already. */
export interface Placement {
  artifact: Artifact;
  id: string;
  path: string;
  /** What the server has at that path. */
  held?: Artifact;
  /** Another version, which keeps the artifact's own id. */
  kept?: Artifact;
  /** Whether the server has any other version of it. Not asked of a module. */
  hasKin: boolean;
}

/** Versions live side by side, so a new one must not take the id of the old. Only a draft module gives way. */
function isDisplaced(artifact: Artifact, held: Artifact): boolean {
  const { version } = artifact.metadata;
  return (
    version !== undefined && version !== held.metadata.version && (!isModule(held) || held.metadata.status !== 'draft')
  );
}

function searchForKin({ type, metadata: { name, url } }: Artifact): string | undefined {
  const [parameter, value] = type === 'Library' ? ['name:exact', name] : ['url', url];
  return value && `${type}?${parameter}=${encodeURIComponent(value.replace(/[\\,|$]/g, '\\$&'))}&_elements=id&_count=2`;
}

export async function placementsOf(artifacts: Artifact[], destination: Destination): Promise<Placement[]> {
  const read = async (urls: (string | undefined)[]) => {
    const wanted = urls.filter((url) => url !== undefined);
    const entries = wanted.map((url) => ({ request: { method: 'GET', url } }));
    const answers = wanted.length > 0 ? await sendBundle(destination, 'batch', entries) : [];
    const byUrl = new Map(wanted.map((url, index) => [url, answers[index]?.resource]));
    return urls.map((url) => byUrl.get(url ?? ''));
  };
  const asArtifact = (found: Json | undefined, like: Artifact) =>
    isResource(found) && found.resourceType === like.type ? artifactOf(found, like) : undefined;

  const atOwnIds = await read(artifacts.map(({ path }) => path));
  const placed = artifacts.map((artifact, index) => {
    const held = asArtifact(atOwnIds[index], artifact);
    const kept = held && isDisplaced(artifact, held) ? held : undefined;
    const id = kept ? asId(`${artifact.id}-${artifact.metadata.version}`) : artifact.id;
    return { artifact, held, kept, id, path: `${artifact.type}/${id}` };
  });
  const beside = await read(placed.map(({ kept, path }) => kept && path));
  const kin = await read(
    placed.map(({ artifact, kept }) => (kept || isModule(artifact) ? undefined : searchForKin(artifact))),
  );
  return placed.map((place, index) => {
    const { artifact, kept, held, id } = place;
    const found = kin[index];
    const others = asObjects(isResource(found) ? found.entry : undefined).filter(
      ({ resource }) => isResource(resource) && resource.id !== id,
    );
    return {
      ...place,
      held: kept ? asArtifact(beside[index], artifact) : held,
      hasKin: kept !== undefined || others.length > 0,
    };
  });
}

export function noteOfKept({ kept }: Placement): string[] {
  if (!kept) return [];
  return [`It has an id of its own, since ${describeArtifact(kept)} is kept.`];
}
