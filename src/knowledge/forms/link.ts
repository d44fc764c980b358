import { outlineOf } from '../../cql/elm/outline.js';
import type { CompiledLibrary } from '../../cql/library.js';
import { inferRequirements } from '../../cql/requirements.js';
import { errorIssue, FhirError, unprocessable, warningIssue, type Issue } from '../../fhir/outcome.js';
import type { Artifact } from '../artifact.js';
import type { Catalog } from '../catalog.js';
import type { Builder, Built } from '../compile/builder.js';
import { containedArtifacts, moduleOf, resolveNeed, type Need } from '../dependencies.js';
import type { Module } from '../module.js';
import type { DeclaredAction, Expression } from './declared.js';
import { inlineDefinition, inlineLibrary, inlineName } from './inline-cql.js';
import { inputsOfLibrary, requirementsOfLibrary } from './signature.js';

/** An expression, as a definition of one of the program's logics. */
export interface Linked {
  /** The key of a compiled library, or `fhirPathLogic`, whose definitions are named by their own text. */
  logic: string;
  definition: string;
  /** What it means, where the author has said or named that. */
  meaning?: string;
  element: string;
}

export const fhirPathLogic = 'fhirpath';

export type LinkedAction = DeclaredAction<Linked>;

/** A rule or a plan, with its nested plans and activities in place. */
export interface LinkedPlan {
  actions: LinkedAction[];
  /** Those that it names, then one for each inline expression. */
  libraries: CompiledLibrary[];
}

export interface Linking {
  /** With the parameters and requirements of all its parts. */
  module: Module;
  plan: LinkedPlan;
  used: Artifact[];
  notices: Issue[];
}

/** The artifact whose actions are being linked. */
interface Scope {
  /** Outermost first, ending in this one. */
  trail: Artifact[];
  /** Where its `#` references lead. */
  container: Artifact;
  libraries: Built[];
}

/** Plans that each use the next one twice would otherwise grow without bound. */
const mostActions = 10_000;

/** Throws a FhirError that says why the rule or plan cannot run. */
export async function linkPlan(builder: Builder, catalog: Catalog, root: Artifact, module: Module): Promise<Linking> {
  const linker = new Linker(builder, catalog);
  const actions = await linker.actionsOf(root, root, []);
  const named = [...linker.named];
  const libraries = [...new Map([...named, ...linker.inline].map(({ compiled }) => [compiled.key, compiled])).values()];
  const parts = [...new Set(named.flatMap((built) => built.parts))];

  const inputs = named.flatMap(({ parts: [own], compiled }) =>
    own ? inputsOfLibrary(own.artifact.resource, compiled) : [],
  );
  // An included library declares what any of its users may read. A Medication comes with whatever refers to it.
  const read = new Set(libraries.flatMap((held) => inferRequirements(held).dataRequirements.map(({ type }) => type)));
  const declared = parts.flatMap((part) =>
    requirementsOfLibrary(part.artifact.resource).filter(
      ({ type }) => type !== 'Medication' && (read.has(type) || named.some((built) => built.parts[0] === part)),
    ),
  );
  const modules = [...linker.modules.values()];
  const requirements = [...modules.flatMap((held) => held.requirements), ...declared];
  const omissions = modules.flatMap(
    ({ path, declared }) => declared?.omissions.map((text) => `${path}: ${text}`) ?? [],
  );
  return {
    module: {
      ...module,
      parameters: inputs.filter(({ name }, index) => inputs.findIndex((other) => other.name === name) === index),
      requirements: [...new Map(requirements.map((held) => [JSON.stringify(held), held])).values()],
    },
    plan: { actions, libraries },
    used: [...linker.modules.keys(), ...parts.map(({ artifact }) => artifact)],
    notices: [
      ...parts.flatMap(({ notice }) => notice ?? []),
      ...omissions.map((text) => warningIssue('not-supported', text)),
    ],
  };
}

class Linker {
  readonly modules = new Map<Artifact, Module>();
  readonly named = new Set<Built>();
  readonly inline: Built[] = [];
  #actions = 0;

  constructor(
    private readonly builder: Builder,
    private readonly catalog: Catalog,
  ) {}

  /** A part that names no library uses those of the plan that it is part of. */
  async actionsOf(artifact: Artifact, container: Artifact, above: Artifact[], inherited: Built[] = []) {
    const trail = [...above, artifact];
    if (above.includes(artifact)) {
      throw unprocessable(`Plans refer to each other: ${trail.map(({ path }) => path).join(' uses ')}.`);
    }
    const module = moduleOf(this.catalog, artifact);
    if (module instanceof FhirError) throw module;
    this.modules.set(artifact, module);
    const { libraries: references = [], actions = [] } = module.declared ?? {};
    const own = await inTurn(references, (reference) => this.#library(reference, container));
    const scope = { trail, container, libraries: own.length > 0 ? own : inherited };
    return inTurn(actions, (action) => this.#action(action, scope));
  }

  #find({ type, reference }: Need, container: Artifact): Artifact | undefined {
    if (!reference.startsWith('#')) return resolveNeed(this.catalog, { type, reference });
    return containedArtifacts(this.catalog, container).find(
      (held) => `#${held.id}` === reference && (held.type === 'Library') === (type === 'Library'),
    );
  }

  async #library(reference: string, container: Artifact): Promise<Built> {
    const library = this.#find({ type: 'Library', reference }, container);
    if (!library) throw missing(this.catalog.explainMissing('Library', reference));
    const build = await this.builder.build(this.catalog, library);
    if (!build.ok) throw new FhirError('unprocessable', build.errors);
    this.named.add(build);
    return build;
  }

  async #action({ definition, ...action }: DeclaredAction, scope: Scope): Promise<LinkedAction> {
    if (++this.#actions > mostActions) throw unprocessable(`The plan unfolds into more than ${mostActions} actions.`);
    const linked: LinkedAction = {
      ...action,
      conditions: await inTurn(action.conditions, (condition) => this.#expression(condition, scope)),
      assignments: await inTurn(action.assignments, async (held) => ({
        ...held,
        value: await this.#expression(held.value, scope),
      })),
      actions: await inTurn(action.actions, (child) => this.#action(child, scope)),
    };
    if (!definition) return linked;

    const { reference, mayBeExternal } = definition;
    const target = this.#find({ type: 'PlanDefinition', reference }, scope.container);
    if (!target && mayBeExternal) return { ...linked, fixed: { ...linked.fixed, resource: { reference } } };
    if (!target) {
      const type = reference.includes('PlanDefinition/') ? 'PlanDefinition' : 'ActivityDefinition';
      throw missing(this.catalog.explainMissing(type, reference), action.element);
    }
    const container = reference.startsWith('#') ? scope.container : target;
    const defined = await this.actionsOf(target, container, scope.trail, scope.libraries);
    const [activity] = defined;
    if (!activity?.isActivity) return { ...linked, actions: [...defined, ...linked.actions] };

    // The plan's word is the last, and a choice can have only one form.
    const hasTiming = Object.keys(linked.fixed).some((name) => name.startsWith('timing'));
    const defaults = Object.entries(activity.fixed).filter(
      ([name]) => name !== 'description' && !(hasTiming && name.startsWith('timing')),
    );
    return {
      ...linked,
      fixed: { ...Object.fromEntries(defaults), ...linked.fixed },
      participantTypes: linked.participantTypes.length > 0 ? linked.participantTypes : activity.participantTypes,
      template: activity.template,
      isActivity: true,
      assignments: [...activity.assignments, ...linked.assignments],
    };
  }

  async #expression({ language, text, description, library, ...rest }: Expression, scope: Scope): Promise<Linked> {
    const owner = scope.trail.length > 1 ? ` of ${scope.trail.at(-1)?.path}` : '';
    const element = rest.element + owner;
    if (language === 'fhirpath') return { logic: fhirPathLogic, definition: text, meaning: description, element };

    const libraries = library === undefined ? scope.libraries : [await this.#library(library, scope.container)];
    const [found, rival] = libraries.flatMap((built) => definitionIn(built, text.trim()) ?? []);
    if (found && rival && rival.logic !== found.logic) {
      throw unprocessable(`Several libraries define "${text}". Write it as Library."${text}".`, element);
    }
    if (found) return { ...found, meaning: description ?? found.definition, element };
    if (language === 'identifier') {
      const names = libraries.map(({ parts }) => parts[0]?.artifact.path).join(', ');
      throw missing(`"${text}" is not defined: ${names ? `it is not in ${names}` : 'no library is named'}.`, element);
    }

    const build = await this.builder.build(this.catalog, inlineLibrary(text, libraries));
    if (!build.ok) {
      const placed = (issue: Issue) =>
        issue.position?.library === inlineName ? { ...issue, position: undefined, element } : issue;
      throw new FhirError('unprocessable', build.errors.map(placed));
    }
    this.inline.push(build);
    return { logic: build.compiled.key, definition: inlineDefinition, meaning: description, element };
  }
}

const missing = (message: string, element?: string) =>
  new FhirError('unprocessable', [errorIssue('not-found', message, element)]);

/** A name may be quoted, and may follow its library's. */
function definitionIn({ compiled }: Built, text: string): Pick<Linked, 'logic' | 'definition'> | undefined {
  const { name, declared } = outlineOf(compiled);
  const local = text.startsWith(`${name}.`) ? text.slice(`${name}.`.length) : text;
  const definition = [text, local, local.replace(/^"(.*)"$/, '$1')].find((held) => declared.definition.has(held));
  return definition === undefined ? undefined : { logic: compiled.key, definition };
}

/** One after another, so that the first fault is always the same one. */
async function inTurn<T, R>(items: T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}
