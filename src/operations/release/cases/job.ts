import { assemblePatientData } from '../../../chart/patient-data.js';
import type { Logic, Run } from '../../../cql/logic.js';
import { branchKey, type BranchEvent } from '../../../cql/observer.js';
import { job, modulesAmong } from '../../../engine/job.js';
import type { Json, JsonObject } from '../../../fhir/json.js';
import { FhirError, unreadable } from '../../../fhir/outcome.js';
import { Consultation } from '../../../guidance/consultation.js';
import { evaluate, issueOfError } from '../../../guidance/evaluate.js';
import { toJson } from '../../../guidance/fhir-value.js';
import type { Guidance } from '../../../guidance/guidance.js';
import { expectsR4, intercepted, type LoadedModule, type LoadedProgram } from '../../../guidance/loaded-program.js';
import { bind } from '../../../guidance/run-logic.js';
import type { Case } from './format.js';
import { argumentsOf, requestOf, suppliedIn, type ParameterTypes } from './request.js';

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
  types: ParameterTypes;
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

async function consult(program: LoadedModule, given: Case): Promise<Guidance> {
  const { basis, ...guidance } = await evaluate(program, requestOf(program, given));
  // A case's `requested` is what the logic asks for, not what it merely reads.
  return { ...guidance, requirements: guidance.requirements.filter((held) => !basis.undeclared.includes(held)) };
}

function startLibrary(
  { logic, errors, vocabulary, loaded }: LoadedProgram,
  given: Case,
  types: CaseTask['types'],
): void {
  if (!logic) throw new FhirError('unprocessable', errors);
  const stray = Object.keys(given.parameters).find((name) => !logic.parameters.includes(name));
  if (stray !== undefined) throw unreadable(`The library has no parameter "${stray}".`, 'parameters');
  const parameters = argumentsOf(given.parameters, types, 'parameters');
  const patientData = assemblePatientData(
    { data: suppliedIn(given.data), parameters, now: given.now, isBareLibrary: true },
    expectsR4(logic),
  );
  const terminology = new Consultation(vocabulary, loaded);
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
