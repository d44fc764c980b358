import { assemblePatientData } from '../chart/patient-data.js';
import { readSuppliedData } from '../chart/supplied-data.js';
import type { Logic, Run } from '../cql/logic.js';
import type { BranchEvent } from '../cql/observer.js';
import { job, modulesAmong } from '../engine/job.js';
import { asList, isObject, isResource, type Json, type JsonObject } from '../fhir/json.js';
import { FhirError, unreadable } from '../fhir/outcome.js';
import { Arguments, readArguments, suffixOfType, type Argument, type ParameterRule } from '../fhir/parameters.js';
import { Consultation } from '../guidance/consultation.js';
import { evaluate, issueOfError } from '../guidance/evaluate.js';
import { toJson } from '../guidance/fhir-value.js';
import type { Guidance } from '../guidance/guidance.js';
import { expectsR4, intercepted, type LoadedModule, type LoadedProgram } from '../guidance/loaded-program.js';
import { bind } from '../guidance/run-logic.js';
import { evaluateOperation } from '../operations/evaluate/definition.js';
import { branchKey } from './branch-coverage.js';
import type { Case } from './case-format.js';

/** What a case gave. */
export interface Observed {
  /** Absent for a case of a library. */
  guidance?: Guidance;
  /** Those that the case expects, if the logic ran. */
  definitions?: JsonObject;
  /** The branches taken, by `branchKey`. */
  branches: string[];
}

export interface CaseTask {
  given: Case;
  /** The types of a library's parameters, where there is no module to declare them. */
  types: Pick<ParameterRule, 'name' | 'use' | 'type'>[];
  withBranches: boolean;
}

/** Runs one case by the path that every call takes, and records nothing. */
export default job<CaseTask, Observed>(async ({ given, types, withBranches }, [loaded]) => {
  if (!loaded) throw new Error('The job was given no program.');
  const runs: [Logic, Run][] = [];
  const branches = new Set<string>();
  const observer = withBranches ? { branch: (event: BranchEvent) => void branches.add(branchKey(event)) } : undefined;
  const program = intercepted(loaded, (logic, inputs) => {
    const run = logic.start({ ...inputs, observer });
    runs.push([logic, run]);
    return run;
  });

  const [module] = modulesAmong([program]);
  const guidance = module && (await consult(module, given));
  if (!module) startLibrary(program, given, types);
  const wanted = Object.keys(given.expect.definitions ?? {});
  const ran = runs.length > 0 && guidance?.status !== 'failure';
  const definitions = ran && wanted.length > 0 ? await readDefinitions(runs, wanted) : undefined;
  return { guidance, definitions, branches: [...branches] };
});

const suppliedIn = (resources: Case['data']) =>
  readSuppliedData(resources.map((json, index) => ({ json, path: `data[${index}]` })));

async function consult(
  program: LoadedModule,
  { now, event, parameters, context, data, complete }: Case,
): Promise<Guidance> {
  const { module } = program;
  const supplied = suppliedIn(data);
  if (complete) supplied.searches.push(...module.requirements.map(({ type }) => ({ type, query: [], complete })));
  const { basis: _, ...guidance } = await evaluate(program, {
    now,
    event: event === undefined ? undefined : { type: 'named-event', name: event },
    parameters: argumentsOf(parameters, module.parameters, 'parameters'),
    context: new Arguments(argumentsOf(context, evaluateOperation.parameters, 'context'), evaluateOperation).all,
    data: supplied,
    strict: false,
  });
  return guidance;
}

function startLibrary({ logic, errors, vocabulary }: LoadedProgram, given: Case, types: CaseTask['types']): void {
  if (!logic) throw new FhirError('unprocessable', errors);
  const stray = Object.keys(given.parameters).find((name) => !logic.parameters.includes(name));
  if (stray !== undefined) throw unreadable(`The library has no parameter "${stray}".`, 'parameters');
  const parameters = argumentsOf(given.parameters, types, 'parameters');
  const patientData = assemblePatientData(suppliedIn(given.data), parameters, undefined, expectsR4(logic));
  const terminology = new Consultation(vocabulary);
  logic.start({ chart: patientData.chart, terminology, now: given.now, parameters: bind(parameters, patientData) });
}

async function readDefinitions(runs: [Logic, Run][], names: string[]): Promise<JsonObject> {
  const values: [string, Json][] = [];
  for (const name of names) {
    const [run, ...others] = runs.filter(([logic]) => logic.definitions.includes(name)).map(([, held]) => held);
    if (!run) throw unreadable(`The library has no definition "${name}".`, 'expect.definitions');
    if (others.length > 0)
      throw unreadable('The logic ran once for each item of the order. Give it one item.', 'expect.definitions');
    try {
      values.push([name, toJson(await run.evaluate(name)) ?? null]);
    } catch (error) {
      throw new FhirError('unprocessable', [issueOfError(error)]);
    }
  }
  return Object.fromEntries(values);
}

function typeOfValue(value: Json): string {
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'decimal';
  return typeof value === 'boolean' ? 'boolean' : 'string';
}

/** A value takes the type that its parameter declares, unless it is spelt out as in `{ valueCode: x }`. */
function argumentsOf(values: JsonObject, rules: CaseTask['types'], path: string): Argument[] {
  return Object.entries(values).flatMap(([name, held]) => {
    const declared = rules.find((rule) => rule.name === name && rule.use === 'in')?.type;
    const parameter = asList(held).map((value): JsonObject => {
      if (isResource(value)) return { name, resource: value };
      if (isObject(value) && Object.keys(value).some((key) => /^(value[A-Z]|part$)/.test(key)))
        return { ...value, name };
      const type = declared === undefined || ['Any', 'Element'].includes(declared) ? typeOfValue(value) : declared;
      return { name, [`value${suffixOfType(type)}`]: value };
    });
    return readArguments({ resourceType: 'Parameters', parameter }, `${path}.${name}`);
  });
}
