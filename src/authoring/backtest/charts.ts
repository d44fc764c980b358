import { isConditional, type Filed } from './filing.js';
import type { Reading } from './read-job.js';
import type { Problem } from './report.js';
import type { Scratch } from './scratch.js';

export type ChartRow = Omit<Filed, 'refers'>;

const schema = `
  create table owned (owner text, type text, fullUrl text, refers text, json text);
  create table shared (hash text unique, type text, isInChart integer, fullUrl text, refers text, json text);
  create table sharedNames (name text, hash text, primary key (name, hash)) without rowid;
  create table patientNames (patient text, name text, primary key (patient, name)) without rowid;
  create table pages (file text, line integer, self text, next text);`;

const statementsOf = (database: Scratch) => ({
  addOwned: database.prepare('insert into owned values (@owner, @type, @fullUrl, @refers, @json)'),
  addShared: database.prepare(
    `insert into shared values (@hash, @type, @isInChart, @fullUrl, @refers, @json)
     on conflict do update set isInChart = 1 where excluded.isInChart and not isInChart`,
  ),
  addSharedName: database.prepare('insert or ignore into sharedNames values (?, ?)'),
  addPatientName: database.prepare('insert or ignore into patientNames values (?, ?)'),
  addPage: database.prepare('insert into pages values (@file, @line, @self, @next)'),
  nextPatient: database.prepare<[string], string | null>('select min(patient) from patientNames where patient > ?'),
  typesOf: database.prepare<[string], string>(
    'select type from patientNames cross join owned on owner = name where patient = ?',
  ),
  owned: database.prepare<[string], Filed & { owner: string }>(
    'select owned.* from patientNames cross join owned on owner = name where patient = ?',
  ),
  // More than one is already a reference that cannot be followed, so a few stand for them all.
  shared: database.prepare<[string], Filed>(
    `select type, fullUrl, refers, json from sharedNames cross join shared using (hash)
     where name = ? order by sharedNames.hash limit 20`,
  ),
});

/** Takes resources in any order, and gives them back as one patient's chart at a time. They wait on disk. */
export class Charts {
  /** Those of which the input holds any. */
  readonly types = new Set<string>();
  readonly #statements: ReturnType<typeof statementsOf>;

  constructor(private readonly database: Scratch) {
    this.#statements = statementsOf(database.exec(schema));
  }

  add({ owned, shared, patients, pages }: Reading): void {
    const { addOwned, addShared, addSharedName, addPatientName, addPage } = this.#statements;
    for (const { type } of [...owned, ...shared]) this.types.add(type);
    for (const row of owned) addOwned.run(row);
    for (const { names, ...row } of shared) {
      addShared.run({ ...row, isInChart: Number(row.isInChart) });
      for (const name of names) addSharedName.run(name, row.hash);
    }
    for (const { patient, names } of patients)
      for (const name of [patient, ...names]) addPatientName.run(patient, name);
    for (const page of pages) addPage.run(page);
  }

  /** Call once, when all is added. Gives the number of patients. An identifier that several have names none of them. */
  seal(): number {
    this.database.exec(`
      create index ownedByOwner on owned (owner, type);
      delete from patientNames
        where name != patient and name in (select name from patientNames group by name having count(*) > 1);`);
    return this.database.prepare<[], number>('select count(distinct patient) from patientNames').pluck().get() ?? 0;
  }

  *patients(): Generator<string> {
    const next = this.#statements.nextPatient.pluck();
    for (let patient = next.get(''); patient; patient = next.get(patient)) yield patient;
  }

  /** The type of each of a patient's resources, from the index alone. */
  typesOf(patient: string): string[] {
    return this.#statements.typesOf.pluck().all(patient);
  }

  /** With all that it refers to. What is referred to by a search gets that as its `fullUrl`, so that it is found. */
  chartOf(patient: string): ChartRow[] {
    const own = this.#statements.owned.all(patient);
    const person = own.find(({ type }) => type === 'Patient');
    const searches = [...new Set(own.map(({ owner }) => owner))].filter(isConditional);
    const rows: Filed[] = [...own, ...(person ? searches.map((fullUrl) => ({ ...person, fullUrl })) : [])];
    const namesIn = ({ refers }: Filed) => (refers === '' ? [] : refers.split('\n'));
    const wanted = new Set(own.flatMap(namesIn));
    for (const name of wanted) {
      for (const row of this.#statements.shared.all(name)) {
        rows.push(isConditional(name) ? { ...row, fullUrl: name } : row);
        for (const further of namesIn(row)) wanted.add(further);
      }
    }
    return rows.map(({ type, json, fullUrl }) => ({ type, json, fullUrl }));
  }

  /** How much there is of each type for each patient whose Patient is not in the input. */
  *orphans(): Generator<{ owner: string; type: string; count: number }> {
    this.database.exec(`
      create table orphans as select owner, type, count(*) as count from owned
        where owner not in (select name from patientNames) group by owner, type`);
    const at = this.database.prepare<[number], { owner: string; type: string; count: number }>(
      'select * from orphans where rowid = ?',
    );
    for (let index = 1, row; (row = at.get(index)); index++) yield row;
  }

  /** How many of each type name no patient, and came in no patient's Bundle. */
  ownerless(): { type: string; count: number }[] {
    const query = 'select type, count(*) as count from shared where not isInChart group by type';
    return this.database.prepare<[], { type: string; count: number }>(query).all();
  }

  /** The pages of searches whose next page is not in the input. */
  missingPages(): Problem[] {
    const query = 'select file, line from pages where next not in (select self from pages where self is not null)';
    return this.database
      .prepare<[], { file: string; line: number | null }>(`${query} and next is not null`)
      .all()
      .map(({ file, line }) => ({
        file,
        line: line ?? undefined,
        message: 'Data may be missing: the Bundle has a next page, and no Bundle that was read says that it is that.',
      }));
  }
}
