import { wantedFromConfigured, type Gathering, type Wanting } from '../../ehr/wanted.js';
import type { Call } from '../../engine/call.js';
import { job, onlyModule } from '../../engine/job.js';
import { targetOf } from '../../fhir/data-requirement.js';
import { writeResource } from '../../fhir/format.js';
import { asText } from '../../fhir/json.js';
import { unreadable, type Issue } from '../../fhir/outcome.js';
import { Arguments, readArguments, type Argument } from '../../fhir/parameters.js';
import { restateResponse } from '../../fhir/restate/restate.js';
import type { GuidanceRequest } from '../../guidance/guidance.js';
import { decide } from '../../records/decide.js';
import type { Decision } from '../../store/decisions.js';
import { argumentsOf, clockOf, dataOf } from '../arguments.js';
import { applyInputs } from './definition.js';
import { isRefusal, refusalOf, writeApplied } from './write-applied.js';

export type ApplyCall = Call & { query: [name: string, value: string][] };

export type Applied = { decision: Decision } & ({ body: string } | { issues: Issue[] });

/** `$apply` on a plan or an activity, from the request's bytes to the response's. */
export default job<ApplyCall & Gathering, Applied | Wanting>(async (call, programs, keep) => {
  const program = onlyModule(programs);
  const request = readRequest(call);
  const wanted = wantedFromConfigured(call, [{ program, request }]);
  if (wanted) return { wanted };
  const { guidance, decision } = await decide(program, request, { keep, dialect: 'R4' });
  if (isRefusal(guidance)) return { decision, issues: refusalOf(guidance) };
  const written = writeApplied(program.module, request, guidance, decision.id);
  const applied = call.answerAs.dialect === 'R4' ? restateResponse(written, 'R4') : written;
  return { decision, body: writeResource(applied, { ...call.answerAs, dialect: 'R4' }) };
});

const parties = new Map([
  ['subject', 'Patient'],
  ['encounter', 'Encounter'],
  ['practitioner', 'Practitioner'],
  ['organization', 'Organization'],
]);

function argumentsInQuery({ query }: ApplyCall): Argument[] {
  const parameter = query
    .filter(([name]) => !name.startsWith('_'))
    .map(([name, value]) => ({ name, [name === 'evaluateAtDateTime' ? 'valueDateTime' : 'valueString']: value }));
  return readArguments({ resourceType: 'Parameters', parameter }, 'query');
}

/** The parties are strings, as in a search, where a bare id will do. The logic gets them as `$evaluate` gives its own. */
function asReference(argument: Argument): Argument {
  const { name, path } = argument;
  const type = parties.get(name);
  const text = argument.kind === 'value' ? asText(argument.json) : undefined;
  if (type === undefined || text === undefined) return argument;
  const reference = /[/:]/.test(text) ? text : `${type}/${text}`;
  if (name === 'subject' && !/^urn:|(^|\/)Patient\//.test(reference)) {
    throw unreadable(`The subject must be a Patient, not ${reference}.`, path);
  }
  return { name, path, kind: 'value', type: 'Reference', json: { reference } };
}

function readRequest(call: ApplyCall & Gathering): GuidanceRequest {
  const given = new Arguments([...argumentsInQuery(call), ...argumentsOf(call)], applyInputs);
  const referenceTo = (name: string) =>
    given.named(name).flatMap((argument) => {
      const party = asReference(argument);
      return party.kind === 'value' ? (targetOf(party.json) ?? []) : [];
    })[0];
  return {
    requestId: asText(given.value('requestId')),
    ...clockOf(call, given),
    parameters: given.nested('parameters'),
    context: given.all
      .filter(({ name, type }) => type === 'CodeableConcept' || (parties.has(name) && name !== 'subject'))
      .map(asReference),
    data: dataOf(call, given, 'data'),
    patient: referenceTo('subject'),
    encounter: referenceTo('encounter'),
    strict: call.strict,
  };
}
