import { inferRequirements } from '../cql/requirements.js';
import { readRequirement, type Requirement } from '../fhir/data-requirement.js';
import { withoutDuplicates } from '../fhir/json.js';
import type { Program } from './program.js';

/** What the logic reads, across its includes. */
export function inferredRequirements({ logic, plan }: Program): Requirement[] {
  const libraries = plan?.libraries ?? (logic ? [logic] : []);
  const read = withoutDuplicates(libraries.flatMap((library) => inferRequirements(library).dataRequirements));
  return read.map((json) => readRequirement(json, 'Retrieve'));
}
