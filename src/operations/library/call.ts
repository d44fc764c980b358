import type { Call } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import { jobFile } from '../../engine/pool.js';
import { FhirError } from '../../fhir/outcome.js';
import { Arguments } from '../../fhir/parameters.js';
import type { Artifact } from '../../knowledge/artifact.js';
import { argumentsOf } from '../arguments.js';
import { cqlOperation } from './definition.js';
import { asPlacedInExpression, expressionLibrary } from './expression-library.js';
import type libraryJob from './job.js';

const libraryFile = jobFile<typeof libraryJob>('./job.js', import.meta.url);

/** `Library/{id}/$evaluate`. */
export async function evaluateLibrary(engine: Engine, library: Artifact, call: Call): Promise<string> {
  return engine.pool.run(libraryFile, { ...call, operation: 'evaluate' }, [await engine.program(library)]);
}

/** `$cql`. */
export async function evaluateExpression(engine: Engine, call: Call): Promise<string> {
  const library = expressionLibrary(engine.catalog, new Arguments(argumentsOf(call), cqlOperation));
  try {
    return await engine.pool.run(libraryFile, { ...call, operation: 'cql' }, [await engine.program(library)]);
  } catch (error) {
    throw error instanceof FhirError ? new FhirError(error.refusal, error.issues.map(asPlacedInExpression)) : error;
  }
}
