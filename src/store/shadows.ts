import type { Kysely } from 'kysely';
import { Audit, type Actor } from './audit.js';
import type { Schema } from './schema.js';

export type Shadow = Schema['shadow'];
export type ShadowRun = Schema['shadow_run'];

/** The drafts that run beside live calls, and what they would have said. */
export class Shadows {
  constructor(private readonly db: Kysely<Schema>) {}

  read(module: string): Promise<Shadow | undefined> {
    return this.db.selectFrom('shadow').selectAll().where('module', '=', module).executeTakeFirst();
  }

  async running(): Promise<string[]> {
    const rows = await this.db.selectFrom('shadow').select('module').where('stopped', 'is', null).execute();
    return rows.map(({ module }) => module);
  }

  /** Starts or stops one, with its audit event. What it has found so far stays. */
  set(module: string, runs: boolean, actor: Actor): Promise<void> {
    const now = new Date().toISOString();
    const stopped = runs ? null : now;
    return this.db.transaction().execute(async (transaction) => {
      await transaction
        .insertInto('shadow')
        .values({ module, started: now, stopped, skipped: 0 })
        .onConflict((conflict) => conflict.column('module').doUpdateSet({ stopped }))
        .execute();
      await new Audit(transaction).note(actor, [{ action: runs ? '$shadow' : '$shadow-stop', entity: module }]);
    });
  }

  async countSkipped(module: string, calls: number): Promise<void> {
    await this.db
      .updateTable('shadow')
      .set((eb) => ({ skipped: eb('skipped', '+', calls) }))
      .where('module', '=', module)
      .execute();
  }

  /** One event can come as a call to each of several services. It counts once, by the first that had the data. */
  async add(run: ShadowRun): Promise<void> {
    // Its decision may have been erased while it waited.
    if (!(await this.db.selectFrom('decision').select('id').where('id', '=', run.decision).executeTakeFirst())) return;
    await this.db
      .insertInto('shadow_run')
      .values(run)
      .onConflict((conflict) =>
        conflict.columns(['module', 'program', 'call']).doUpdateSet(run).where('shadow_run.judged', '=', 0),
      )
      .execute();
  }

  async lastProgram(module: string): Promise<string | undefined> {
    const runs = this.db.selectFrom('shadow_run').select('program').where('module', '=', module);
    return (await runs.orderBy('written', 'desc').limit(1).executeTakeFirst())?.program;
  }

  /** How many runs had each list of effects, with the live decision of one of them. */
  async tally(module: string, program: string): Promise<{ effects: string; count: number; decision: string }[]> {
    const rows = await this.db
      .selectFrom('shadow_run')
      .select(({ fn }) => ['effects', fn.countAll().as('count'), fn.max('decision').as('decision')])
      .where('module', '=', module)
      .where('program', '=', program)
      .groupBy('effects')
      .execute();
    return rows.map((row) => ({ ...row, count: Number(row.count) }));
  }

  /** What the draft would have said beside one live decision. */
  async responses(module: string, program: string, decision: string): Promise<string[]> {
    const rows = await this.db
      .selectFrom('shadow_run')
      .select('responses')
      .where((eb) => eb.and({ decision, module, program }))
      .execute();
    return rows.map(({ responses }) => responses);
  }
}
