import { AnnotatedError } from 'cql-execution';
import type { Chart } from '../fhir/chart.js';
import type { Terminology } from '../fhir/code-set.js';
import { errorIssue, type Issue } from '../fhir/outcome.js';
import { Libraries } from './build.js';
import { positionOf } from './elm/elm.js';
import { inferTypes } from './elm/infer.js';
import { definitionKey, parameterKey } from './elm/names.js';
import { closureOf, fhirVersionOf, outlineOf } from './elm/outline.js';
import { system } from './elm/types.js';
import { causeOf, LogicError, MalformedData } from './errors.js';
import { Evaluation, type LibraryContext, type Retrieved } from './evaluation.js';
import type { CompiledLibrary } from './library.js';
import { knownType } from './nodes/type-tests.js';
import { Watch, type Observer } from './observer.js';
import { bindParameter } from './parameters.js';
import { toValue } from './results.js';
import type { Value } from './value.js';
import { parseDateTime } from './values/iso8601.js';

export { causeOf, LogicError, ParameterMismatch } from './errors.js';

export interface Logic {
  name?: string;
  version?: string;
  /** Of the FHIR model that its data must be in: 4.0.1 for QI-Core. */
  fhirVersion?: string;
  /** Its own, then those of all that it includes. */
  parameters: readonly string[];
  /** Expression definitions, without functions. */
  definitions: readonly string[];
  /** Throws ParameterMismatch. */
  start(inputs: RunInputs): Run;
}

export interface RunInputs {
  chart: Chart;
  terminology: Terminology;
  /** An ISO dateTime with its offset: the clock and the time zone. */
  now: string;
  /** Bound in every library that declares the name. Other names are ignored. */
  parameters: ReadonlyMap<string, readonly Value[]>;
  observer?: Observer;
}

export interface Run {
  /** Evaluates the definition and what it needs, each at most once a run. Rejects with LogicError. */
  evaluate(definition: string): Promise<Value>;
  /** The warnings and notes so far, each once. */
  readonly messages: readonly Issue[];
  /** The distinct retrieves that have been executed. */
  retrieves(): Retrieved[];
}

/** Prepares a library once, to be evaluated many times. */
export function loadLogic(library: CompiledLibrary): Logic {
  const root = outlineOf(library);
  const plain = new Libraries(root);
  let observed: Libraries | undefined;
  const { model } = plain;
  const parameters = closureOf(root).flatMap((owner) =>
    [...owner.declared.parameter.values()].map((declaration) => ({
      owner,
      declaration,
      type: inferTypes(declaration, owner, model) ?? system('Any'),
    })),
  );

  async function evaluate(name: string, context: LibraryContext): Promise<Value> {
    const definition = root.declared.definition.get(name);
    if (!definition) {
      throw new LogicError(errorIssue('not-found', `${root.name ?? 'The library'} has no definition "${name}".`));
    }
    try {
      const value = await context.get(definitionKey(name));
      return toValue(value, knownType(definition.expression));
    } catch (error) {
      const { cause, locator, libraryName } =
        error instanceof AnnotatedError ? error : { cause: error, locator: definition.locator, libraryName: root.name };
      if (cause instanceof LogicError) throw cause;
      const position = positionOf(locator, libraryName || undefined);
      // ELM that was compiled without locators can only say which library failed, and for which definition.
      const element = position ? undefined : `${libraryName || 'The library'}, evaluating "${name}"`;
      const code = cause instanceof MalformedData ? 'structure' : 'processing';
      throw new LogicError({ ...errorIssue(code, causeOf(cause), element), position });
    } finally {
      context.evaluation.reportDoubts();
    }
  }

  return {
    name: root.name,
    version: root.elm.identifier?.version,
    fhirVersion: fhirVersionOf(root),
    parameters: [...new Set(parameters.map(({ declaration }) => declaration.name))],
    definitions: [...root.declared.definition.keys()],
    start(inputs) {
      const now = parseDateTime(inputs.now, 0);
      if (!now) throw new RangeError(`The clock "${inputs.now}" is not a valid dateTime.`);
      const { chart, terminology, observer } = inputs;
      const libraries = observer ? (observed ??= new Libraries(root, true)) : plain;
      const evaluation = new Evaluation(chart, model, terminology, now, observer && new Watch(observer));
      for (const {
        owner,
        declaration: { name },
        type,
      } of parameters) {
        const values = inputs.parameters.get(name);
        if (!values || (values.length === 0 && type.type !== 'ListTypeSpecifier')) continue;
        const value = bindParameter(name, type, values, { model, offset: evaluation.offset, chart });
        evaluation.parameters.set(libraries.of(owner).getParameter(parameterKey(name)), value);
      }
      const context = evaluation.contextOf(libraries.of(root));
      // One at a time, or the doubts of one definition would be taken for another's.
      let last: Promise<unknown> = Promise.resolve();
      const inTurn = (name: string) => () => evaluate(name, context);
      return {
        messages: evaluation.messages,
        evaluate: (name) => (last = last.then(inTurn(name), inTurn(name))),
        retrieves: () => [...evaluation.retrieves.values()],
      };
    },
  };
}
