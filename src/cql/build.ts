import { createRequire } from 'node:module';
import { Expression, Library } from 'cql-execution';
import { UnimplementedExpression } from 'cql-execution/lib/elm/expression.js';
import type { Issue } from '../fhir/outcome.js';
import { correctionOf } from './corrections.js';
import { fhirModel, type FhirModel } from './data/model.js';
import { positionOf, type Node, type ParameterDef, type Statement } from './elm/elm.js';
import { guessedVariable, guessIn } from './elm/guesses.js';
import { inferTypes } from './elm/infer.js';
import { definitionKey, functionKey, parameterKey, Variables } from './elm/names.js';
import { defaultFhirVersion, fhirVersionOf, find, type Outline } from './elm/outline.js';
import { cycleIn } from './elm/cycles.js';
import { rewrite } from './elm/rewrite.js';
import { causeOf, LogicError } from './errors.js';
import { Corrected, required, type Site } from './nodes/corrected.js';
import { guessed } from './nodes/guessed.js';
import { observed } from './nodes/observed.js';
import { armsOf } from './observer.js';

// cql-execution's constructors build their children through this module's export, which is how corrections get in.
const upstream = createRequire(import.meta.url)('cql-execution/lib/elm/builder.js') as {
  build: (json: unknown) => unknown;
};
const stockBuild = upstream.build;

/** Runs cql-execution's constructors with our builder in place of its own, which is back before any other code runs. */
function buildingWith<T>(buildNode: (node: Node) => Expression | null, construct: () => T): T {
  const previous = upstream.build;
  const build = (json: unknown): unknown =>
    json == null ? json : Array.isArray(json) ? json.map(build) : buildNode(json as Node);
  upstream.build = build;
  try {
    return construct();
  } finally {
    upstream.build = previous;
  }
}

/** We evaluate for one patient at a time, and cannot narrow the data to an encounter or a practitioner. */
const contexts = ['Patient', 'Unfiltered', 'Population'];

type Declaration = Statement & ParameterDef;

/** A library and its includes as cql-execution's Library objects, with our corrections among their nodes. */
export class Libraries {
  readonly model: FhirModel;
  /** What could not be built. Such a declaration fails with its issue when it is evaluated. */
  readonly refusals: Issue[] = [];
  readonly #built = new Map<Outline, Library>();

  /** Observed libraries report to a run's observer. */
  constructor(
    root: Outline,
    private readonly observing = false,
  ) {
    this.model = fhirModel(fhirVersionOf(root) ?? defaultFhirVersion);
    this.of(root);
  }

  of(outline: Outline): Library {
    let library = this.#built.get(outline);
    if (!library) this.#built.set(outline, (library = this.#library(outline)));
    return library;
  }

  #library(outline: Outline): Library {
    const { elm, includes, name = '' } = outline;
    const prepare = (declaration: Declaration, key: string, part: 'expression' | 'default') => {
      const variables = new Variables(key);
      const operand = declaration.operand?.map(({ name }) => ({ name: variables.declare(name) }));
      variables.declare(guessedVariable);
      const body = this.#body(declaration, outline, variables);
      return { type: declaration.type, name: key, locator: declaration.locator, operand, [part]: body };
    };
    const keyOf = (one: Statement) =>
      one.type === 'FunctionDef' ? functionKey(outline, one) : definitionKey(one.name);
    const library = {
      identifier: { id: name },
      includes: { def: [...includes.keys()].map((alias) => ({ localIdentifier: alias, path: alias })) },
      codeSystems: elm.codeSystems,
      valueSets: elm.valueSets,
      parameters: { def: elm.parameters?.def?.map((one) => prepare(one, parameterKey(one.name), 'default')) },
      statements: { def: elm.statements?.def?.map((one) => prepare(one, keyOf(one), 'expression')) },
    };
    const repository = { resolve: (alias: string) => this.of(includes.get(alias) as Outline) };
    // The bodies are built already, each in its own scope.
    return buildingWith(
      (body) => (body instanceof Expression ? body : null),
      () => new Library({ library }, repository),
    );
  }

  #body(declaration: Declaration, library: Outline, variables: Variables): Expression {
    const { context = 'Patient', external, expression = declaration.default } = declaration;
    const variable = (name: string | undefined) => required(variables.keyOf(name), { name });
    const site: Site = { library, declaration, variable, model: this.model };
    try {
      if (!contexts.includes(context)) throw new Error(`The context ${context} is not supported. Use Patient.`);
      if (!expression && context === declaration.context && !external) throw new Error('There is no expression.');
      if (cycleIn(declaration, library, this.model))
        throw new Error(`"${declaration.name}" is defined in terms of itself.`);
      inferTypes(declaration, library, this.model);
      return this.#node(
        expression ?? { type: 'Null' },
        { type: '', locator: declaration.locator },
        false,
        site,
        variables,
      );
    } catch (error) {
      const refused = refusal(error, declaration.locator, site);
      this.refusals.push(refused.issue);
      return new Corrected(undefined, () => Promise.reject(refused));
    }
  }

  #node(json: Node, around: Node, isArm: boolean, site: Site, variables: Variables): Expression {
    const locator = json.locator ?? around.locator;
    try {
      if (typeof json.type !== 'string') throw new Error('The ELM has an expression without a type.');
      // With a localId, cql-execution would keep every intermediate result.
      const node = variables.declaredBy({ ...rewrite(json, site.library, site.model), locator, localId: undefined });
      const arms = armsOf(json);
      const guess = site.library.name === 'FHIRHelpers' ? undefined : guessIn(json, site);
      const built = buildingWith(
        (inner) => this.#node(inner, node, arms.includes(inner), site, variables),
        () =>
          guess
            ? guessed(guess, around, locator, site)
            : (correctionOf(node.type)?.(node, site) ?? stockBuild(bound(node, site))),
      );
      const expression = typeof built === 'function' ? new Corrected(locator, built as () => unknown) : built;
      if (!(expression instanceof Expression) || expression instanceof UnimplementedExpression) {
        throw new Error(`The ELM node ${node.type} is not supported.`);
      }
      return this.observing ? observed(expression, json, isArm, site) : expression;
    } catch (error) {
      throw refusal(error, locator, site);
    }
  }
}

/** A reference under the key of what it refers to. cql-execution would give nothing for an unknown name. */
function bound(node: Node, site: Site): Node {
  const declared = (kind: 'definition' | 'parameter' | 'valueSet' | 'codeSystem') =>
    required(find(site.library, kind, node), node).target.name;
  switch (node.type) {
    case 'ExpressionRef':
      return { ...node, name: definitionKey(declared('definition')) };
    case 'ParameterRef':
      return { ...node, name: parameterKey(declared('parameter')) };
    case 'ValueSetRef':
      return { ...node, name: declared('valueSet') };
    case 'CodeSystemRef':
      return { ...node, name: declared('codeSystem') };
    case 'OperandRef':
    case 'AliasRef':
    case 'QueryLetRef':
      return { ...node, name: site.variable(node.name) };
    default:
      return node;
  }
}

function refusal(error: unknown, locator: string | undefined, { declaration, library }: Site): LogicError {
  if (error instanceof LogicError) return error;
  const position = positionOf(locator, library.name);
  const element = position ? undefined : [library.name, `"${declaration.name}"`].filter(Boolean).join('.');
  return new LogicError({ severity: 'error', code: 'not-supported', message: causeOf(error), position, element });
}
