import { withoutDuplicates } from '../fhir/json.js';
import type { Builder } from '../knowledge/compile/builder.js';
import { findingsIn } from '../operations/release/checks/findings.js';
import { diagnosticOfFault, placeInCql, placeInResource, type Diagnostic } from './places.js';
import type { Workspace } from './workspace.js';

/** What would be refused on upload, and the findings of the server's own checks, each at its place in the files. */
export async function check(workspace: Workspace, builder: Builder): Promise<Diagnostic[]> {
  const { catalog, own, faults } = workspace;
  const findings = await findingsIn(catalog, builder, own, (artifact) => own.includes(artifact));
  const placed = findings.map(({ artifact, position, inCql, clues = [], severity, element, message }): Diagnostic => {
    const at = position ?? inCql;
    const place = at ? placeInCql(workspace, artifact, at) : placeInResource(workspace, artifact, ...clues);
    return {
      ...place,
      severity: severity === 'error' ? 'error' : 'warning',
      message: element ? `${element}: ${message}` : message,
    };
  });
  return withoutDuplicates([...faults.map(diagnosticOfFault), ...placed]).sort(
    (a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0),
  );
}
