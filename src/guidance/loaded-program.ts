import { LRUCache } from 'lru-cache';
import { withIncludes, type CompiledLibrary } from '../cql/library.js';
import { causeOf, loadLogic, type Logic, type Run, type RunInputs } from '../cql/logic.js';
import { inferRequirements } from '../cql/requirements.js';
import type { Requirement } from '../fhir/data-requirement.js';
import { errorIssue } from '../fhir/outcome.js';
import { allExpressions } from '../knowledge/forms/declared.js';
import { fhirPathLogic, type LinkedPlan } from '../knowledge/forms/link.js';
import type { Module } from '../knowledge/module.js';
import type { Program } from '../knowledge/program.js';
import { undeclaredRequirements } from './needs.js';
import { loadFhirPath } from './plan/fhirpath-logic.js';

/** A program in a worker, ready to run. */
export interface LoadedProgram extends Omit<Program, 'logic'> {
  /** Absent exactly when there are `errors`. */
  logic?: Logic;
  /** All that a rule or a plan runs, by `Linked.logic`. Its `logic` is the one of these that says what data it needs. */
  logics: ReadonlyMap<string, Logic>;
  /** Whether any of the logic reads patient data. */
  readsData: boolean;
  publicDefinitions: string[];
  /** What the logic can read beyond the module's data requirements. */
  undeclared: Requirement[];
  /** Whether the logic's text holds this, such as the URL of an extension. */
  mentions: (text: string) => boolean;
}

export type LoadedModule = LoadedProgram & { module: Module };

type LoadedLogic = Pick<LoadedProgram, 'logic' | 'logics' | 'readsData' | 'publicDefinitions'>;

const libraries = new LRUCache<string, LoadedLogic & { logic: Logic }>({ max: 200 });
const noLogic: LoadedLogic = { logics: new Map(), readsData: false, publicDefinitions: [] };

function load(compiled: CompiledLibrary): LoadedLogic & { logic: Logic } {
  let loaded = libraries.get(compiled.key);
  if (!loaded) {
    const { dataRequirements, parameters } = inferRequirements(compiled);
    const publicDefinitions = parameters.filter(({ use }) => use === 'out').map(({ name }) => name);
    loaded = { ...noLogic, logic: loadLogic(compiled), readsData: dataRequirements.length > 0, publicDefinitions };
    libraries.set(compiled.key, loaded);
  }
  return loaded;
}

function loadPlan({ libraries: compiled, actions }: LinkedPlan, parameters: string[]): LoadedLogic {
  const logics = new Map(compiled.map((library) => [library.key, load(library).logic]));
  const paths = allExpressions(actions)
    .filter(({ logic }) => logic === fhirPathLogic)
    .map(({ definition }) => definition);
  if (paths.length > 0 || logics.size === 0) logics.set(fhirPathLogic, loadFhirPath(paths, parameters));

  const modelled = [...logics.values()].filter(({ fhirVersion }) => fhirVersion !== undefined);
  if (new Set(modelled.map(expectsR4)).size > 1) {
    throw new Error('some of it is written for R4 data, as FHIRPath always is, and some for an older version.');
  }
  const readsData = paths.length > 0 || compiled.some((library) => load(library).readsData);
  return { logic: modelled[0] ?? [...logics.values()][0], logics, readsData, publicDefinitions: [] };
}

function mentionedIn(roots: CompiledLibrary[], text: string): boolean {
  return withIncludes(roots).some(({ elm }) => elm.includes(JSON.stringify(text)));
}

export function loadProgram(given: Program): LoadedProgram {
  const { logic: compiled, plan, module } = given;
  const mentions = (text: string) => mentionedIn(plan?.libraries ?? (compiled ? [compiled] : []), text);
  const program = { ...given, logic: undefined, mentions, undeclared: [] as Requirement[] };
  try {
    if (module) program.undeclared = undeclaredRequirements(given);
    if (plan) return { ...program, ...loadPlan(plan, module?.parameters.map(({ name }) => name) ?? []) };
    return { ...program, ...(compiled ? load(compiled) : noLogic) };
  } catch (error) {
    return {
      ...program,
      ...noLogic,
      errors: [errorIssue('exception', `The logic cannot be loaded: ${causeOf(error)}`)],
    };
  }
}

/** The program, with every run of its logic started through `start`: to time it, or to watch it. */
export function intercepted<P extends LoadedProgram>(program: P, start: (logic: Logic, inputs: RunInputs) => Run): P {
  const through = (logic: Logic): Logic => ({ ...logic, start: (inputs) => start(logic, inputs) });
  const logics = new Map([...program.logics].map(([key, logic]) => [key, through(logic)]));
  return { ...program, logic: program.logic && through(program.logic), logics };
}

/** Logic written against an older model gets its data unchanged. */
export const expectsR4 = (logic: Logic | undefined) => logic?.fhirVersion?.startsWith('4.') ?? true;

/** The program, adding each run of its logic to `runs`. */
export function watched(program: LoadedModule, runs: Run[]): LoadedModule {
  return intercepted(program, (logic, inputs) => {
    const run = logic.start(inputs);
    runs.push(run);
    return run;
  });
}
