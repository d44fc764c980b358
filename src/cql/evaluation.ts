import { Expression, PatientContext, type Context, type DateTime, type Library } from 'cql-execution';
import type { Chart } from '../fhir/chart.js';
import type { Terminology } from '../fhir/code-set.js';
import { warningIssue, type Issue } from '../fhir/outcome.js';
import { CodeService } from './code-service.js';
import { ChartView } from './data/chart-view.js';
import { FhirElement } from './data/element.js';
import type { FhirModel } from './data/model.js';
import { Doubts } from './doubts.js';
import type { Watch } from './observer.js';
import type { Doubt } from './values/context.js';

export interface Retrieved {
  type: string;
  /** Absent for a whole type. Equal for equal filters. */
  filter?: string;
  valueSet?: { url: string; version?: string };
}

/** All that one run knows and remembers. Nothing in it outlives the run. */
export class Evaluation {
  readonly messages: Issue[] = [];
  readonly retrieves = new Map<string, Retrieved>();
  /** The values that the caller gave, by cql-execution's ParameterDef. */
  readonly parameters = new Map<unknown, unknown>();
  readonly doubts = new Doubts();
  readonly view: ChartView;
  readonly codeService: CodeService;
  /** Hours from UTC. */
  readonly offset: number;
  readonly #said = new Set<string>();
  readonly #doubted = new Set<unknown>();
  readonly #contexts = new Map<Library, LibraryContext>();

  constructor(
    chart: Chart,
    model: FhirModel,
    terminology: Terminology,
    readonly now: DateTime,
    readonly watch?: Watch,
  ) {
    this.offset = now.timezoneOffset ?? 0;
    // These two remember what they have looked up, so what they warn of is said once and cannot be withdrawn.
    const warn = (message: string) => this.report(warningIssue('incomplete', message));
    this.view = new ChartView(chart, model, this.offset, warn, terminology);
    this.codeService = new CodeService(terminology, warn);
  }

  contextOf(library: Library): LibraryContext {
    let context = this.#contexts.get(library);
    if (!context) this.#contexts.set(library, (context = new LibraryContext(library, this)));
    return context;
  }

  report(issue: Issue): void {
    const key = `${issue.severity} ${issue.message}`;
    if (!this.#said.has(key)) this.messages.push(issue);
    this.#said.add(key);
  }

  /** The doubts that are left when a result is handed out go with it. */
  reportDoubts(): void {
    this.doubts.withdraw(0, ({ isSettled }) => isSettled?.() ?? false);
    for (const { message, remedy, key = message } of this.doubts.since(0)) {
      if (!this.#doubted.has(key)) this.report({ ...warningIssue('incomplete', message), remedy });
      this.#doubted.add(key);
    }
    this.doubts.withdraw(0);
  }

  /** cql-execution's MessageListener. An Error stops the evaluation, and lesser severities go with its result. */
  onMessage(_source: unknown, code: string | null, severity: string | null, text: string | null): void {
    const message = [code, text].filter(Boolean).join(': ');
    const level = severity?.toLowerCase();
    if (level === 'error') throw new Error(message || 'The logic raised an error without a message.');
    if (level === 'warning') this.report({ severity: 'warning', code: 'processing', message });
    else this.report({ severity: 'information', code: 'informational', message });
  }
}

/** cql-execution's context for one library in one run, changed so that no definition is evaluated twice. */
export class LibraryContext extends PatientContext {
  /** The doubts behind each definition, which are raised again wherever it is used. */
  readonly #doubtsOf = new Map<string, readonly Doubt[]>();

  constructor(
    library: Library,
    readonly evaluation: Evaluation,
  ) {
    super(library, null, evaluation.codeService, undefined, evaluation.now, evaluation);
  }

  warn(message: string): void {
    this.evaluation.report(warningIssue('processing', message));
  }

  doubt(doubt: Doubt): void {
    this.evaluation.doubts.raise(doubt);
  }

  /** Upstream makes a context, and so a cache, for each path by which a library is included. */
  override getLibraryContext(alias: string): LibraryContext {
    return this.evaluation.contextOf((this.library.includes as Record<string, Library>)[alias] as Library);
  }

  /** Upstream would evaluate a definition that failed once more at each use. */
  override get(identifier: string): unknown {
    const found: unknown = super.get(identifier);
    if (!(found instanceof Expression)) {
      for (const doubt of this.#doubtsOf.get(identifier) ?? []) this.doubt(doubt);
      return found;
    }
    const { doubts } = this.evaluation;
    const { mark } = doubts;
    const pending = found.execute(this).then((value: unknown) => {
      if (doubts.mark > mark) this.#doubtsOf.set(identifier, doubts.since(mark));
      return value;
    });
    super.set(identifier, pending);
    return pending;
  }

  override set(identifier: string, value: unknown): void {
    super.set(identifier, value ?? null);
  }

  /** Values arrive checked and converted. Upstream would put the default in place of a null. */
  override getParameter(name: string): unknown {
    const declaration: unknown = super.getParameter(name);
    const { parameters } = this.evaluation;
    return parameters.has(declaration) ? { execute: () => parameters.get(declaration) } : declaration;
  }
}

export const evaluationOf = (ctx: Context) => (ctx.rootContext() as LibraryContext).evaluation;

/** The resource that a function such as FHIRHelpers.ToQuantity is at work on, for messages. */
export const sourceIn = (ctx: Context) =>
  Object.values(ctx.context_values as object).find((value) => value instanceof FhirElement)?.source;
