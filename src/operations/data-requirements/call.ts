import type { Call } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import type { Resource } from '../../fhir/json.js';
import { Arguments } from '../../fhir/parameters.js';
import type { Artifact } from '../../knowledge/artifact.js';
import { argumentsOf } from '../arguments.js';
import { dataRequirementsOperation } from './definition.js';
import { dataRequirements } from './write-requirements.js';

/** `$data-requirements`. It runs no logic, and so has no job. */
export async function listRequirements(engine: Engine, artifact: Artifact, call: Call): Promise<Resource> {
  // No argument changes the answer, but one that the operation does not have is refused.
  new Arguments(argumentsOf(call), dataRequirementsOperation);
  const program = await engine.program(artifact);
  return dataRequirements(artifact, program, call.answerAs.dialect ?? program.module?.dialect ?? 'R4');
}
