import canonicalize from 'canonicalize';
import { asObject, asObjects, asText, compact, type JsonObject, type Resource } from '../../fhir/json.js';
import type { Artifact } from '../artifact.js';
import { hashOf } from '../hash.js';
import { metadataReference, type Status } from '../metadata.js';

function withoutStatus({ meta: _, status: __, ...rest }: JsonObject): JsonObject {
  const holder = asObject(rest.moduleMetadata);
  const contained = asObjects(rest.contained).map((part) =>
    part.resourceType === 'ModuleMetadata' ? withoutStatus(part) : part,
  );
  return compact({ ...rest, contained, moduleMetadata: holder && withoutStatus(holder) });
}

const substances = new WeakMap<Resource, string>();

/** Equal for resources that differ only in their status. */
export function substanceOf({ resource }: Pick<Artifact, 'resource'>): string {
  let substance = substances.get(resource);
  if (substance === undefined)
    substances.set(resource, (substance = hashOf(canonicalize(withoutStatus(resource)) ?? '')));
  return substance;
}

export const isSameButForStatus = (a: Artifact | undefined, b: Pick<Artifact, 'resource'> | undefined) =>
  a !== undefined && b !== undefined && substanceOf(a) === substanceOf(b);

/**
 * The status is in the resource, in its `moduleMetadata`, or in the ModuleMetadata that this refers to.
 * One that is a resource of its own has to be given the status itself.
 */
export function withStatus(resource: Resource, wanted: Status): Resource {
  const reference = metadataReference(resource);
  const holder = asObject(resource.moduleMetadata);
  const saysInactive = holder !== undefined || resource.resourceType === 'ModuleMetadata';
  const status = wanted === 'retired' && saysInactive ? 'inactive' : wanted;
  if (!holder) return { ...resource, status };
  if (reference === undefined) return { ...resource, moduleMetadata: { ...holder, status } };
  const contained = asObjects(resource.contained).map((part) =>
    `#${asText(part.id)}` === reference ? { ...part, status } : part,
  );
  return compact({ ...resource, contained });
}
