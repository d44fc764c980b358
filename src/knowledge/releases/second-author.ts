import { errorIssue, FhirError } from '../../fhir/outcome.js';
import { describeArtifact, isActive, type Artifact } from '../artifact.js';
import { restsOn } from './footings.js';
import type { Publication } from './publication.js';

/** Nobody publishes their own words: neither what is activated, nor a draft under it that nothing active rests on yet. */
export function checkSecondAuthor({ before, after, activated }: Publication, agent: string): void {
  if (activated.length === 0) return;
  const approved = new Set(before.all().flatMap((root) => (isActive(root) ? restsOn(before, root) : [])));
  const newlyPublished = (root: Artifact) => [
    root,
    ...restsOn(after, root).flatMap((path) => (approved.has(path) ? [] : (after.get(path) ?? []))),
  ];
  const own = new Set(activated.flatMap(newlyPublished).filter(({ author }) => author === agent));
  if (own.size === 0) return;
  const message =
    `Activation needs a second author (--second-author), and ${agent} wrote ${[...own].map(describeArtifact).join(', ')}. ` +
    'Store it as a draft, and have someone with another credential activate it unchanged.';
  throw new FhirError('forbidden', [errorIssue('forbidden', message)]);
}
