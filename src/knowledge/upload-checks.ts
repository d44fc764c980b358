import { lintChoices } from '../cql/lint/lint.js';
import { type Resource } from '../fhir/json.js';
import { fitOf } from '../fhir/model/fit.js';
import { FhirError, unprocessable, unreadable, type Issue } from '../fhir/outcome.js';
import { isId, isModule, moduleTypes, type Artifact } from './artifact.js';
import type { Builder } from './compile/builder.js';
import { viewsUnder } from './dependencies.js';
import { headerOf } from './includes.js';
import { statuses } from './metadata.js';
import { readModule } from './module.js';
import type { Publication } from './releases/publication.js';

/** The checks that need no other knowledge. */
export function checkShape(resource: Resource): void {
  const { resourceType: type, id = '' } = resource;
  if (!isId(id))
    throw unreadable(`"${id}" is not an id: use up to 64 letters, digits, hyphens and dots.`, `${type}.id`);
  const errors = fitOf(resource).issues.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new FhirError('unreadable', errors);
}

export function checkMeaning(artifact: Artifact): void {
  const { type, metadata, content, resource } = artifact;
  if (metadata.statusCode !== undefined && !statuses.has(metadata.statusCode)) {
    throw unprocessable(`"${metadata.statusCode}" is not a status. Use draft, active or retired.`, `${type}.status`);
  }
  if (resource.modifierExtension !== undefined) {
    throw unprocessable(
      'A modifier extension changes the meaning in a way that Cairn cannot know.',
      `${type}.modifierExtension`,
    );
  }
  if (content.problem) throw unprocessable(content.problem, 'Library.content');
  if (moduleTypes.includes(type)) readModule(artifact);
}

/** Compiles the uploaded libraries. Returns the warnings, by path. */
export async function checkLogic(
  builder: Builder,
  { after, uploads, named }: Publication,
): Promise<Map<string, Issue[]>> {
  const viewOf = viewsUnder(after, named.flatMap((path) => after.get(path) ?? []).filter(isModule));
  const warnings = new Map<string, Issue[]>();
  for (const library of uploads.filter(headerOf)) {
    const build = await builder.build(viewOf(library), library);
    if (!build.ok) throw new FhirError('unprocessable', build.errors);
    warnings.set(library.path, [
      ...build.parts.flatMap(({ notice }) => notice ?? []),
      ...build.warnings,
      ...lintChoices(build.compiled),
    ]);
  }
  return warnings;
}
