import { AnnotatedError, type Expression } from 'cql-execution';
import { ExpressionRef, FunctionRef } from 'cql-execution/lib/elm/reusable.js';
import { FhirElement } from '../data/element.js';
import { operandsOf, type Node, type Statement } from '../elm/elm.js';
import { definitionKey, functionKey } from '../elm/names.js';
import { find, type Outline } from '../elm/outline.js';
import { candidatesFor } from '../elm/overloads.js';
import { describeType, distance, operandTypes } from '../elm/types.js';
import { causeOf } from '../errors.js';
import { evaluationOf } from '../evaluation.js';
import type { Context } from '../values/context.js';
import { required, withAll, type Corrections, type Site } from './corrected.js';
import { externalFunctions } from './external.js';
import { typeTest } from './type-tests.js';
import { noteSource } from './unchecked-orders.js';

/** Seen from outside the Patient context, a definition has a result for each patient: here at most one. */
function acrossContexts(node: Node, { library, declaration: { context } }: Site) {
  const unfiltered = context === 'Unfiltered' || context === 'Population';
  if (!unfiltered || find(library, 'definition', node)?.target.context !== 'Patient') return undefined;
  const reference = new ExpressionRef({ ...node, name: definitionKey(node.name) });
  return async (ctx: Context) =>
    evaluationOf(ctx).view.chart.patient ? [(await reference.execute(ctx)) as unknown].flat() : [];
}

/** Calls a function on values that are known already. */
function invoke(ctx: Context, alias: string | undefined, key: string, values: unknown[]): Promise<unknown> {
  const owner = (alias === undefined ? ctx.rootContext() : ctx.getLibraryContext(alias)) as Context;
  const [{ parameters, expression }] = owner.getFunction(key) as [
    { parameters: { name: string }[]; expression: Expression },
  ];
  const scope = owner.childContext();
  parameters.forEach(({ name }, at) => scope.set(name, values[at]));
  return expression.execute(scope);
}

/**
 * A call to FHIRHelpers, whichever one the content uses. An element is converted once a run, however often the logic
 * compares it. A failure is shown where the conversion was asked for, with the data at fault.
 */
function conversion(node: Node, target: Statement, key: string) {
  return withAll(operandsOf(node), async (values, ctx) => {
    const [first] = values;
    const element = first instanceof FhirElement && values.length === 1 ? first : undefined;
    if (element?.converted?.by === target) return element.converted.value;
    try {
      const value = await invoke(ctx, node.libraryName, key, values);
      if (!element) return value;
      element.converted = { by: target, value };
      noteSource(value, element);
      return value;
    } catch (error) {
      const message = causeOf(error instanceof AnnotatedError ? error.cause : error);
      const source = element?.source ?? '';
      throw new Error(message.includes(source) ? message : `${message} (in ${source})`, { cause: error });
    }
  });
}

function external(node: Node, library: Outline) {
  const implementation = library.name === 'FHIRHelpers' ? externalFunctions.get(node.name) : undefined;
  if (!implementation) throw new Error(`The function "${node.name}" is external, and has no implementation here.`);
  return withAll(operandsOf(node), implementation);
}

/** Chooses by the operands' values, where the ELM has no signature and their types could not be inferred. */
function dispatch(node: Node, candidates: Statement[], library: Outline, { model }: Site) {
  const options = candidates.map((candidate) => {
    const types = operandTypes(candidate);
    return { types, tests: types.map((type) => typeTest(type)), key: functionKey(library, candidate) };
  });
  type Option = (typeof options)[number];
  const narrower = (one: Option, other: Option) =>
    one.types.every((type, at) => other.types[at] && distance(type, other.types[at], model) < Infinity);

  return withAll(operandsOf(node), (values, ctx) => {
    const fitting = options.filter(({ tests }) => tests.every((test, at) => values[at] === null || test(values[at])));
    const best = fitting.findLast((one) => fitting.every((other) => one === other || narrower(one, other)));
    const chosen = best ?? fitting.at(-1);
    if (!chosen) throw new Error(`No overload of "${node.name}" takes these operands.`);
    if (!best && !values.includes(null)) {
      const types = chosen.types.map((type) => describeType(type)).join(', ');
      ctx
        .rootContext()
        .warn(`The ELM does not say which "${node.name}" it calls; (${types}) was taken. Compile it with signatures.`);
    }
    return invoke(ctx, node.libraryName, chosen.key, values);
  });
}

function call(node: Node, site: Site) {
  const { library, target } = required(find(site.library, 'overloads', node), node);
  const candidates = candidatesFor(node, target, site.model);
  const [first] = candidates;
  if (!first) throw new Error(`No function "${node.name}" takes ${operandsOf(node).length} operands.`);
  if (candidates.some((candidate) => candidate.external)) return external(node, library);
  if (candidates.length > 1) return dispatch(node, candidates, library, site);
  const key = functionKey(library, first);
  if (library.name === 'FHIRHelpers' && library !== site.library) return conversion(node, first, key);
  return new FunctionRef({ ...node, name: key, operand: operandsOf(node) });
}

export const references: Corrections = { ExpressionRef: acrossContexts, FunctionRef: call };
