import { stat } from 'node:fs/promises';
import { messageOf } from '../fhir/outcome.js';
import { isModule, type Artifact } from '../knowledge/artifact.js';
import { closureOf } from '../knowledge/dependencies.js';
import type { Case } from '../operations/release/cases/format.js';
import { findCases } from './case-files.js';
import type { Diagnostic } from './places.js';
import { subjectOf } from './run-cases.js';
import type { Workspace } from './workspace.js';

/** The cases in these folders, by the author's module that each is about. A library's go with each module that uses it. */
export async function casesToPush(workspace: Workspace, paths: string[]) {
  const cases = new Map<Artifact, Case[]>();
  const faults: Diagnostic[] = [];
  const modules = workspace.own.filter(isModule);
  const isFolder = await Promise.all(paths.map(async (path) => (await stat(path)).isDirectory()));
  const folders = modules.length > 0 ? paths.filter((_, index) => isFolder[index]) : [];
  for (const { file, line, ...entry } of await findCases(folders)) {
    try {
      if ('error' in entry) throw new Error(entry.error);
      const subject = subjectOf(workspace, entry.case, file);
      // On the server a library may have another id, so it is named as its CQL names it.
      const { name, version } = subject.metadata;
      const library = isModule(subject) ? undefined : [name, version].filter(Boolean).join('|');
      const owners = modules.filter((module) =>
        isModule(subject) ? module === subject : closureOf(workspace.catalog, module).has(subject),
      );
      for (const module of owners)
        cases.set(module, [...(cases.get(module) ?? []), { ...entry.case, module: undefined, library }]);
    } catch (error) {
      faults.push({ file, line, severity: 'error', message: messageOf(error) });
    }
  }
  return { cases, faults };
}
