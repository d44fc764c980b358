import { matchesOf } from '../chart/completeness.js';
import { withPatient } from '../chart/gaps.js';
import type { PatientData } from '../chart/patient-data.js';
import type { FilterContext } from '../chart/requirements.js';
import type { Resource } from '../fhir/json.js';
import { FhirError, type Issue } from '../fhir/outcome.js';
import { validateProfile, type Definitions } from '../fhir/profile/validate.js';
import { labelOf } from '../fhir/references.js';
import type { Module } from '../knowledge/module.js';
import type { GuidanceRequest } from './guidance.js';

export class StrictRefusal extends FhirError {}

/** Checks the input against the profiles that the module names. A departure is a warning unless the request is strict. */
export function checkProfiles(
  module: Module,
  request: GuidanceRequest,
  patientData: PatientData,
  context: FilterContext & { profiles: ReadonlyMap<string, Resource> },
): Issue[] {
  const definitions: Definitions = {
    profile: (url) => context.profiles.get(url),
    terminology: context.terminology,
    resolve: (reference) => patientData.sent.resolve(reference),
  };
  const check = (resource: Resource, profile: string) =>
    validateProfile(resource, profile, definitions).map((issue) => ({
      ...issue,
      message: `${labelOf(resource)}: ${issue.message}`,
    }));

  // A profile is for one type: it says nothing of the ServiceRequest that may stand for an Order.
  const ofParameters = module.parameters.flatMap(({ name, use, type, profile }) =>
    withPatient(module, request.parameters, patientData).flatMap((argument) => {
      const applies = use === 'in' && argument.name === name && argument.kind === 'resource' && argument.type === type;
      return applies && profile !== undefined ? check(argument.json, profile) : [];
    }),
  );
  const ofData = module.requirements
    .filter(({ profiles }) => profiles.length > 0)
    .flatMap((requirement) =>
      matchesOf(requirement, patientData, context)
        .filter(({ resourceType }) => resourceType === requirement.type)
        .flatMap((resource) => requirement.profiles.flatMap((profile) => check(resource, profile))),
    );

  const issues = [...ofParameters, ...ofData];
  const departures = issues.filter(({ severity }) => severity === 'error');
  if (request.strict && departures.length > 0) throw new StrictRefusal('unprocessable', departures);
  return issues.map((issue) => (issue.severity === 'error' ? { ...issue, severity: 'warning' } : issue));
}
