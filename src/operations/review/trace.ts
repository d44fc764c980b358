import type { DefinitionEvent } from '../../cql/observer.js';
import type { Value } from '../../cql/value.js';
import type { Resource } from '../../fhir/json.js';
import { labelOf } from '../../fhir/references.js';
import { nameOfAction } from '../../guidance/actions.js';
import type { Action } from '../../guidance/guidance.js';
import { describeValue, leavesOf, resourcesIn } from './describe-value.js';
import type { ExplainedDefinition, ExplainedOutcome } from './explanation.js';

/** The CQL of each library, by name. */
export type Sources = Map<string, string>;

interface Traced extends ExplainedDefinition {
  /** Whether the engine asked for it, and not another definition. */
  isRoot: boolean;
  texts: Set<string>;
}

const marksOf = (action: Action) =>
  [nameOfAction(action), action.title, action.description].filter((mark) => mark !== undefined);

/** What each definition gave and used, as a record is run again. */
export class Trace {
  readonly definitions = new Map<string, Traced>();
  readonly labels = new Map<Resource, string>();
  readonly #runsOf = new Map<string, number>();

  constructor(private readonly sources: Sources) {}

  nextRun(root: string, parameters: Value[]): (event: DefinitionEvent) => void {
    const run = (this.#runsOf.get(root) ?? 0) + 1;
    this.#runsOf.set(root, run);
    const idOf = ({ library, name }: { library: string; name: string }) =>
      `${library}.${name}${run > 1 ? `#${run}` : ''}`;
    // Resources that the logic made up are no evidence.
    const given = new Set(parameters.flatMap(resourcesIn));
    return (event) => {
      const { library, name, locator, value, ms, uses, resources } = event;
      for (const resource of resources) given.add(resource);
      const evidence = new Set([...resources, ...resourcesIn(value).filter((resource) => given.has(resource))]);
      this.definitions.set(idOf(event), {
        ...{ id: idOf(event), library, name, ms, ...this.#sourceAt(library, locator) },
        value: describeValue(value),
        uses: uses.map(idOf),
        resources: [...evidence].map((resource) => this.#label(resource)),
        isRoot: library === root,
        texts: new Set(leavesOf(value).flatMap((leaf) => (leaf.kind === 'String' ? [leaf.value] : []))),
      });
    };
  }

  /** All of a library's actions come from one definition, so the way down leaves out those that carry only other actions. */
  explainAction(action: Action, all: Action[]): ExplainedOutcome {
    const carries = ({ texts }: Traced, held: Action) => marksOf(held).some((mark) => texts.has(mark));
    const isAnothers = (traced: Traced) => !carries(traced, action) && all.some((other) => carries(traced, other));
    const { title = nameOfAction(action), because, decidedBy = ['Actions'] } = action;
    return { title, because, ...this.behind(decidedBy, isAnothers) };
  }

  /** The named definitions, or all that the engine asked for, and those that they used, breadth first. */
  behind(
    names?: string[],
    leaveOut: (traced: Traced) => boolean = () => false,
  ): Pick<ExplainedOutcome, 'definitions' | 'resources'> {
    const all = [...this.definitions.values()];
    const used = new Set(all.flatMap(({ uses }) => uses));
    const isStart = ({ id, name, isRoot }: Traced) =>
      isRoot && (names ? names.includes(name) : name === 'Actions' || !used.has(id));
    const found = new Set(all.filter((traced) => isStart(traced) && !leaveOut(traced)).reverse());
    for (const { uses } of found) {
      for (const next of uses.map((id) => this.definitions.get(id))) if (next && !leaveOut(next)) found.add(next);
    }
    return {
      definitions: [...found].map(({ id }) => id),
      resources: [...new Set([...found].flatMap(({ resources }) => resources))],
    };
  }

  /** Resources need not have ids, or ids of their own. */
  #label(resource: Resource): string {
    let label = this.labels.get(resource);
    if (label === undefined) {
      const isTaken = [...this.labels.values()].includes(labelOf(resource));
      this.labels.set(
        resource,
        (label = isTaken ? `${labelOf(resource)} (${this.labels.size + 1})` : labelOf(resource)),
      );
    }
    return label;
  }

  #sourceAt(library: string, locator = ''): { line?: number; source?: string } {
    const [, first, last = first] = /^(\d+):\d+(?:-(\d+):\d+)?$/.exec(locator) ?? [];
    if (first === undefined) return {};
    return {
      line: Number(first),
      source: this.sources
        .get(library)
        ?.split('\n')
        .slice(Number(first) - 1, Number(last))
        .join('\n'),
    };
  }
}
