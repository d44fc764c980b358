import { asObject, asObjects, compact, type Resource } from '../../fhir/json.js';
import { describeIssue, type Issue } from '../../fhir/outcome.js';

const system = 'urn:cairn:finding';

const mostTags = 50;

/** Findings are worked out when a module is read, so those that come back in an upload are not stored. */
export function withoutFindings(resource: Resource): Resource {
  const meta = asObject(resource.meta);
  const tags = asObjects(meta?.tag);
  if (!tags.some((tag) => tag.system === system)) return resource;
  return { ...resource, meta: compact({ ...meta, tag: tags.filter((tag) => tag.system !== system) }) };
}

export function withFindings(resource: Resource, findings: Issue[]): Resource {
  if (findings.length === 0) return resource;
  const meta = asObject(resource.meta);
  const tags = findings
    .slice(0, mostTags)
    .map((issue) => ({ system, code: issue.severity, display: describeIssue(issue) }));
  return { ...resource, meta: { ...meta, tag: [...asObjects(meta?.tag), ...tags] } };
}
