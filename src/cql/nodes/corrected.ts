import { Expression } from 'cql-execution';
import type { FhirModel } from '../data/model.js';
import type { Node, Statement } from '../elm/elm.js';
import type { Outline } from '../elm/outline.js';
import type { Context } from '../values/context.js';

/** Where a node stands. */
export interface Site {
  library: Outline;
  model: FhirModel;
  /** The definition, function or parameter that the node is part of. */
  declaration: Statement;
  /** The name under which the context holds an operand, an alias or a let. Throws if there is none. */
  variable(name: string | undefined): string;
}

/** The `exec` of a corrected node. */
export type Evaluate = (ctx: Context) => unknown;

/**
 * By ELM node type: a subclass of cql-execution's node, or a new `exec` for it, or nothing where cql-execution's own
 * serves for this node's operands. All that can be known from the node is worked out once, here.
 */
export type Corrections<N = Node> = Record<string, (node: N, site: Site) => Expression | Evaluate | undefined>;

/** cql-execution runs it like any node of its own, and gives its errors their place. */
export class Corrected extends Expression {
  constructor(
    locator: string | undefined,
    private readonly evaluate: Evaluate,
  ) {
    super({ locator });
  }

  override exec(ctx: Context): Promise<unknown> {
    return this.evaluate(ctx) as Promise<unknown>;
  }
}

/** Built as cql-execution builds any operand. An absent child is null. */
export const child = (node: unknown) => new Expression({ operand: node ?? { type: 'Null' } }).arg as Expression;

// These trust the compiler for the types of operands, and turn the `undefined` of some upstream nodes into null.

export function withOne<A>(operand: unknown, apply: (a: A, ctx: Context) => unknown): Evaluate {
  const expression = child(operand);
  return async (ctx) => apply(((await expression.execute(ctx)) ?? null) as A, ctx);
}

export function withTwo<A, B>(operands: unknown[], apply: (a: A, b: B, ctx: Context) => unknown): Evaluate {
  const [left, right] = [child(operands[0]), child(operands[1])];
  return async (ctx) => apply(((await left.execute(ctx)) ?? null) as A, ((await right.execute(ctx)) ?? null) as B, ctx);
}

export function withAll<T extends unknown[]>(
  operands: unknown[],
  apply: (values: T, ctx: Context) => unknown,
): Evaluate {
  const expressions = operands.map(child);
  return async (ctx) => {
    const values: unknown[] = [];
    for (const expression of expressions) values.push((await expression.execute(ctx)) ?? null);
    return apply(values as T, ctx);
  };
}

export const constant = (value: unknown) => () => value;

export function required<T>(found: T | undefined, { name, libraryName }: { name?: string; libraryName?: string }): T {
  if (found !== undefined) return found;
  throw new Error(`"${name}" is not declared${libraryName ? ` in the library called ${libraryName}` : ''}.`);
}
