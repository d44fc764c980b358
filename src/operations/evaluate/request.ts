import type { Gathering } from '../../ehr/wanted.js';
import type { Call } from '../../engine/call.js';
import { asText } from '../../fhir/json.js';
import { Arguments, type Argument } from '../../fhir/parameters.js';
import type { GuidanceRequest } from '../../guidance/guidance.js';
import type { LoadedModule } from '../../guidance/loaded-program.js';
import type { Module } from '../../knowledge/module.js';
import { argumentsOf, clockOf, dataOf, referenceIn } from '../arguments.js';
import { evaluateOperation, isAddress } from './definition.js';

const notContext = ['requestId', 'evaluateAtDateTime', 'inputParameters', 'inputData', 'patient'];

export function readRequest(program: LoadedModule, call: Call & Gathering): GuidanceRequest {
  const { module } = program;
  // HL7's 1.6.0 example sends the module's own parameters, the Patient among them, beside the operation's.
  const all = argumentsOf(call)
    .filter((argument) => !(call.onType && isAddress(argument)))
    .map((argument) => asInputData(module, argument));
  const isModules = ({ name, kind }: Argument) =>
    module.parameters.some((rule) => rule.use === 'in' && rule.name === name) &&
    !evaluateOperation.parameters.some((rule) => rule.name === name && (rule.type !== 'Reference' || kind === 'value'));
  const given = new Arguments(
    all.filter((argument) => !isModules(argument)),
    evaluateOperation,
  );
  return {
    requestId: asText(given.value('requestId')),
    ...clockOf(call, given),
    parameters: [...given.nested('inputParameters'), ...all.filter(isModules)],
    context: given.all.filter(({ name }) => !notContext.includes(name)),
    data: dataOf(call, given, 'inputData'),
    patient: referenceIn(given, 'patient'),
    encounter: referenceIn(given, 'encounter'),
    strict: call.strict,
  };
}

function asInputData(module: Module, argument: Argument): Argument {
  const isUndeclaredPatient =
    argument.name === 'patient' &&
    argument.type === 'Patient' &&
    !module.parameters.some(({ name }) => name === 'patient');
  return isUndeclaredPatient ? { ...argument, name: 'inputData' } : argument;
}
