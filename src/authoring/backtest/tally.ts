import {
  kinds,
  type Example,
  type Finding,
  type Kind,
  type Outcome,
  type Problem,
  type Report,
  type Row,
} from './report.js';
import type { Scratch } from './scratch.js';

/** A title that quotes the chart can differ in every evaluation. */
const mostRows = 200;
const mostProblems = 1000;

const schema = `
  create table findings (
    kind text, name text, title text, indicator text, detail text,
    patient text, "order" text, date text, turn integer, count integer
  );
  create table problems (file text, line integer, message text);`;

type Nullable<T> = { [Name in keyof T]-?: Exclude<T[Name], undefined> | (undefined extends T[Name] ? null : never) };

const withoutNulls = <T extends object>(row: Nullable<T>) =>
  Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as T;

const keyOf = ({ kind, name }: Finding) => `${kind} ${name}`;

/** Counts on disk, so that memory stays level, and sorts at the end, so that the order of arrival leaves no mark. */
export class Tally {
  readonly #statuses: Report['statuses'] = { success: 0, 'data-requested': 0, 'data-required': 0, failure: 0 };
  readonly #addFinding;
  readonly #addProblem;

  constructor(private readonly database: Scratch) {
    database.exec(schema);
    this.#addFinding = database.prepare('insert into findings values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)');
    this.#addProblem = database.prepare('insert into problems values (?, ?, ?)');
  }

  /** All of one patient's, oldest first. What an evaluation says twice counts once. */
  add(patient: string, outcomes: Outcome[]): void {
    const turns = new Map<string, number>();
    for (const { status, order, date, findings } of outcomes) {
      if (status) this.#statuses[status] += 1;
      for (const [key, finding] of new Map(findings.toReversed().map((held) => [keyOf(held), held]))) {
        const { kind, name, title, indicator, detail } = finding;
        const turn = turns.get(key) ?? 0;
        turns.set(key, turn + 1);
        this.#addFinding.run(kind, name, title, indicator, detail, patient, order, date, turn, 1);
      }
    }
  }

  /** For resources that are in no chart. */
  addMany({ kind, name, title, detail }: Finding, count: number, patient?: string): void {
    this.#addFinding.run(kind, name, title, null, detail, patient, null, null, 0, count);
  }

  addProblems(problems: Problem[]): void {
    for (const { file, line, message } of problems) this.#addProblem.run(file, line, message);
  }

  problems(): Pick<Report, 'problemCount' | 'problems'> {
    const first = `select * from problems order by file, line, message limit ${mostProblems}`;
    return {
      problemCount: this.#number('select count(*) from problems'),
      problems: this.database
        .prepare<[], Nullable<Problem>>(first)
        .all()
        .map(withoutNulls<Problem>),
    };
  }

  /** Call once, when all is added. */
  counts(examples: number): Pick<Report, Kind | 'evaluations' | 'statuses' | 'unlisted'> {
    this.database.exec('create index findingsByName on findings (kind, name)');
    const statuses = this.#statuses;
    const evaluations = Object.values(statuses).reduce((sum, count) => sum + count);
    const rows = (kind: Kind) => this.#rows(kind, examples, kind === 'skipped' ? undefined : evaluations);
    const unlisted = kinds
      .map((kind) => [kind, this.#number('select count(distinct name) from findings where kind = ?', kind)] as const)
      .flatMap(([kind, count]) => (count > mostRows ? [[kind, count - mostRows] as const] : []));
    return {
      evaluations,
      statuses,
      ...(Object.fromEntries(kinds.map((kind) => [kind, rows(kind)])) as Record<Kind, Row[]>),
      unlisted: Object.fromEntries(unlisted),
    };
  }

  #number(query: string, ...values: string[]): number {
    return (
      this.database
        .prepare<string[], number>(query)
        .pluck()
        .get(...values) ?? 0
    );
  }

  #rows(kind: Kind, examples: number, evaluations: number | undefined): Row[] {
    const groups = this.database.prepare<[Kind], Pick<Row, 'name' | 'count' | 'patients' | 'wordings'>>(
      `select name, sum(count) as count, count(distinct patient) as patients, count(distinct title) as wordings
       from findings where kind = ? group by name order by 2 desc, name limit ${mostRows}`,
    );
    const commonest = this.database.prepare<[Kind, string], { title: string; indicator: string | null }>(
      `select title, indicator from findings where kind = ? and name = ?
       group by title, indicator order by count(*) desc, title, indicator limit 1`,
    );
    // Each patient's first comes before anyone's second.
    const first = this.database.prepare<[string, Kind, string, number], Nullable<Example>>(
      `select patient, "order", date, coalesce(detail, nullif(title, ?)) as detail from findings
       where kind = ? and name = ? and patient is not null order by turn, patient, detail limit ?`,
    );
    return groups.all(kind).map(({ name, count, patients, wordings }) => {
      const { title = name, indicator } = commonest.get(kind, name) ?? {};
      return {
        ...{ name, title, indicator: indicator ?? undefined, wordings, count },
        rate: evaluations === undefined ? undefined : count / evaluations,
        patients,
        examples: first.all(title, kind, name, examples).map(withoutNulls<Example>),
      };
    });
  }
}
