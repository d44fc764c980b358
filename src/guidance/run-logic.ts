import type { PatientData } from '../chart/patient-data.js';
import type { Logic, Run, RunInputs } from '../cql/logic.js';
import type { Value } from '../cql/value.js';
import { readRequirement, type Requirement } from '../fhir/data-requirement.js';
import { asList, isObject, type JsonObject } from '../fhir/json.js';
import { warningIssue, type Issue } from '../fhir/outcome.js';
import type { Argument } from '../fhir/parameters.js';
import { whyNoGuidance, type Module } from '../knowledge/module.js';
import { readActions } from './actions.js';
import { toJson } from './fhir-value.js';
import type { Action, Guidance } from './guidance.js';
import { outputEntries } from './outputs.js';
import { entryOf, valueOfArgument, valuesByName } from './value-parameters.js';

/** What the logic concluded. */
export interface Conclusion {
  actions: Action[];
  outputs: JsonObject[];
  required: Requirement[];
  requested: Requirement[];
  withheld?: Guidance['withheld'];
}

/** The arguments as the logic sees them, by name. */
export function bind(given: Argument[], patientData: PatientData): Map<string, Value[]> {
  return valuesByName(given, (argument) =>
    argument.kind === 'resource'
      ? patientData.seenAs(argument.json).map((json): Value => ({ kind: 'Fhir', type: json.resourceType, json }))
      : [valueOfArgument(argument)],
  );
}

/** An order of several items fills a single-valued parameter several times over, so the logic runs once for each. */
export function eachBinding(module: Module, bound: Map<string, Value[]>): Map<string, Value[]>[] {
  return module.parameters
    .filter(({ name, use, max }) => use === 'in' && max === 1 && (bound.get(name)?.length ?? 0) > 1)
    .reduce(
      (bindings, { name }) =>
        bindings.flatMap((binding) => (bound.get(name) ?? []).map((item) => new Map(binding).set(name, [item]))),
      [bound],
    );
}

/** Runs a module's logic and reads its definitions as the design's table says. Messages are added as they arise. */
export async function conclude(
  module: Module,
  logic: Logic,
  inputs: Omit<RunInputs, 'parameters'>,
  given: { declared: Argument[]; bound: Map<string, Value[]> },
  messages: Issue[],
): Promise<Conclusion> {
  const outs = module.parameters.filter(({ use }) => use === 'out');
  const defined = outs.filter(({ name }) => logic.definitions.includes(name));
  const echoed = outs.filter((rule) => !defined.includes(rule));
  const fault = whyNoGuidance(module, logic.definitions);
  if (fault !== undefined) throw new Error(fault);

  const isHeeded = ({ name, kind }: Argument) =>
    kind === 'resource' || logic.parameters.includes(name) || echoed.some((rule) => rule.name === name);
  for (const { name } of given.declared.filter((argument) => !isHeeded(argument))) {
    messages.push(
      warningIssue('processing', `The library declares no parameter "${name}", so its value was not used.`),
    );
  }

  const echoes = given.declared.filter(({ name }) => echoed.some((rule) => rule.name === name));
  const outputs = echoes.map((argument) => entryOf(argument.name, valueOfArgument(argument)));
  const conclusion: Conclusion = { actions: [], outputs, required: [], requested: [] };
  for (const parameters of eachBinding(module, given.bound)) {
    const run = logic.start({ ...inputs, parameters });
    const requirements = (name: string) => requirementsNamed(name, logic, run);
    try {
      conclusion.required.push(...(await requirements('Data Required')));
      if (conclusion.required.length > 0) continue;
      conclusion.requested.push(...(await requirements('Data Requested')));
      conclusion.actions.push(...readActions(await definedAs('Actions', logic, run)));
      conclusion.outputs.push(...(await readOutputs(run, defined, messages)));
    } finally {
      messages.push(...run.messages);
    }
  }
  return conclusion;
}

const definedAs = async (name: string, logic: Logic, run: Run) =>
  logic.definitions.includes(name) ? toJson(await run.evaluate(name)) : undefined;

/** What "Data Required" or "Data Requested" holds, if the logic defines it. */
export async function requirementsNamed(name: string, logic: Logic, run: Run): Promise<Requirement[]> {
  return asList(await definedAs(name, logic, run)).map((item, index) => {
    if (!isObject(item)) throw new Error(`"${name}" must be a list of DataRequirement.`);
    return readRequirement(item, `${name}[${index}]`);
  });
}

async function readOutputs(run: Run, rules: Module['parameters'], messages: Issue[]): Promise<JsonObject[]> {
  const outputs: JsonObject[] = [];
  for (const rule of rules) {
    const entries = outputEntries(rule, await run.evaluate(rule.name));
    if (entries.length < rule.min) {
      messages.push(
        warningIssue('required', `Output "${rule.name}" has ${entries.length} values; its min is ${rule.min}.`),
      );
    }
    outputs.push(...entries);
  }
  return outputs;
}
