import { job } from '../../engine/job.js';
import { targetOf } from '../../fhir/data-requirement.js';
import { readResource, type Payload } from '../../fhir/format.js';
import { asObject, asTexts, withoutDuplicates, type Resource } from '../../fhir/json.js';
import { operationOutcome, unreadable, type Issue } from '../../fhir/outcome.js';
import { Arguments, readArguments } from '../../fhir/parameters.js';
import { gaoProfile } from '../../fhir/profile/gao.js';
import { coreTypeOf } from '../../fhir/profile/identity.js';
import { validateBase, validateProfile, type Definitions } from '../../fhir/profile/validate.js';
import { Consultation } from '../../guidance/consultation.js';
import { validateOperation } from './definition.js';

export interface ValidateCall {
  type: string;
  payload?: Payload;
  profileInQuery?: string;
  /** The profiles that have been looked for. The program holds those that were found. */
  sought: ReadonlySet<string>;
}

type Validated = { outcome: Resource } | { wanted: string[] } | { absent: string };

export default job<ValidateCall, Validated>((call, [program]) => {
  if (!program) throw new Error('The job was given no profiles.');
  const wanted = new Set<string>();
  const profile = (reference: string) => {
    const found = program.profiles.get(reference);
    if (!found && !call.sought.has(reference)) wanted.add(reference);
    return found;
  };
  const validated = validate(call, { profile, terminology: new Consultation(program.vocabulary) });
  return wanted.size > 0 ? { wanted: [...wanted] } : validated;
});

/** The body is the resource itself, or Parameters that hold it. The outcome is the answer, errors or not. */
function validate({ type, payload, profileInQuery }: ValidateCall, definitions: Definitions): Validated {
  if (!payload) throw unreadable(`The body is empty. Send the ${type} to check.`);
  const body = readResource(payload);
  const given =
    body.resourceType === 'Parameters' && type !== 'Parameters'
      ? new Arguments(readArguments(body), validateOperation)
      : undefined;
  const resource = given?.resources('resource')[0]?.json ?? body;
  if (resource.resourceType !== type)
    throw unreadable(`Expected a ${type}, not a ${resource.resourceType}.`, 'resourceType');

  const asked = targetOf(given?.value('profile')) ?? profileInQuery;
  if (asked !== undefined && !(gaoProfile(asked) ?? definitions.profile(asked)) && coreTypeOf(asked) !== type)
    return { absent: asked };
  const profiles = asked === undefined ? new Set(asTexts(asObject(resource.meta)?.profile)) : [asked];
  const issues = withoutDuplicates([
    ...[...profiles].flatMap((url) => validateProfile(resource, url, definitions)),
    ...validateBase(resource, payload.dialect),
  ]);
  const passed: Issue = { severity: 'information', code: 'informational', message: 'No errors were found.' };
  const failed = issues.some(({ severity }) => severity === 'error');
  return { outcome: operationOutcome(failed ? issues : [passed, ...issues]) };
}
