import type { QueryNode, Node, Statement } from './elm.js';
import type { Outline } from './outline.js';

// cql-execution keeps definitions, operands and aliases in one chain of plain objects, through which a function sees
// its caller's names, and everything sees `constructor`. So each gets a name that nothing else can have.

export const definitionKey = (name: string | undefined) => `define ${name}`;

export const parameterKey = (name: string | undefined) => `parameter ${name}`;

/** Each overload has its own, which is how a call is bound to one before it runs. */
export const functionKey = (library: Outline, overload: Statement) =>
  `function ${overload.name} ${library.declared.overloads.get(overload.name)?.indexOf(overload)}`;

/** The variables of one declaration. */
export class Variables {
  readonly #keys = new Map<string | undefined, string>();

  constructor(private readonly owner: string) {}

  declare(name: string): string {
    const key = `${name} in ${this.owner}`;
    this.#keys.set(name, key);
    return key;
  }

  keyOf(name: string | undefined): string | undefined {
    return this.#keys.get(name);
  }

  /** The node with the variables that it declares under their keys. */
  declaredBy(node: Node): Node {
    if (node.type === 'With' || node.type === 'Without') return { ...node, alias: this.declare(node.alias as string) };
    if (node.type === 'Repeat') this.declare(node.scope as string);
    if (node.type !== 'Query') return node;
    const { source, let: lets, aggregate, sort } = node as QueryNode;
    if (sort) this.declare('$this');
    return {
      ...node,
      source: source.map((one) => ({ ...one, alias: this.declare(one.alias) })),
      let: lets?.map((one) => ({ ...one, identifier: this.declare(one.identifier) })),
      aggregate: aggregate && { ...aggregate, identifier: this.declare(aggregate.identifier) },
    };
  }
}
