import { inferRequirements } from '../../cql/requirements.js';
import { writeRequirement } from '../../fhir/data-requirement.js';
import type { Dialect } from '../../fhir/dialect.js';
import { compact, withoutDuplicates, type JsonObject, type Resource } from '../../fhir/json.js';
import { FhirError } from '../../fhir/outcome.js';
import type { ParameterRule } from '../../fhir/parameters.js';
import { isSettled, parameterIn, requirementsIn } from '../../fhir/restate/types.js';
import type { Artifact } from '../../knowledge/artifact.js';
import { requirementsOfLibrary } from '../../knowledge/forms/signature.js';
import type { Program } from '../../knowledge/program.js';
import { inferredRequirements } from '../../knowledge/inferred.js';

function writeParameterDefinition(
  { name, use, min, max, documentation, type, profile }: ParameterRule,
  dialect: Dialect,
): JsonObject {
  const target = profile === undefined || ['R4', 'R5'].includes(dialect) ? profile : { reference: profile };
  return compact({ name, use, min, max: max === Infinity ? '*' : String(max), documentation, type, profile: target });
}

function dependencies({ citations, vocabulary }: Program, dialect: Dialect): JsonObject[] {
  const targets = [
    ...citations.slice(1).flatMap(({ reference }) => reference?.replace(/\/_history\/.*/, '') ?? []),
    ...[...vocabulary.keys()].map((key) => key.slice(key.indexOf(' ') + 1)),
  ];
  const asReference = !['R4', 'R5'].includes(dialect);
  return targets.map((target) => ({ type: 'depends-on', resource: asReference ? { reference: target } : target }));
}

/** `$data-requirements`: one module-definition Library of all that is declared and all that the logic reads. */
export function dataRequirements(artifact: Artifact, program: Program, dialect: Dialect): Resource {
  const { module, logic, errors } = program;
  // A module with no logic has only what it declares. With broken logic, a list would be silently short.
  if (errors.length > 0 && !(module && !module.declared && module.library === undefined))
    throw new FhirError('unprocessable', errors);

  const declared = module?.requirements ?? requirementsOfLibrary(artifact.resource);
  const ofLogic = (logic ? inferRequirements(logic).parameters : []).map(
    ({ name, use, type, list }): ParameterRule => ({ name, use, type, min: 0, max: list ? Infinity : 1 }),
  );
  const parameters = (module?.parameters ?? ofLogic).map((rule) => writeParameterDefinition(rule, dialect));
  const requirements = [...declared, ...inferredRequirements(program)].map((held) => writeRequirement(held, dialect));
  const settled = isSettled(dialect);
  const parameter = settled ? parameters.map((held) => parameterIn(dialect, held)) : parameters;
  const dataRequirement = withoutDuplicates(
    settled ? requirements.flatMap((held) => requirementsIn(dialect, held)) : requirements,
  );

  const title = `Data requirements of ${artifact.path}`;
  if (['1.0.2', '1.2.0', '1.4.0'].includes(dialect)) {
    return compact({
      resourceType: 'Library',
      moduleMetadata: { title, type: 'library', status: 'active' },
      parameter,
      dataRequirement,
    });
  }
  const system = ['R4', 'R5'].includes(dialect)
    ? 'http://terminology.hl7.org/CodeSystem/library-type'
    : 'http://hl7.org/fhir/library-type';
  return compact({
    resourceType: 'Library',
    title,
    status: 'active',
    type: { coding: [{ system, code: 'module-definition' }] },
    [dialect === '1.6.0' ? 'relatedResource' : 'relatedArtifact']: dependencies(program, dialect),
    parameter,
    dataRequirement,
  });
}
