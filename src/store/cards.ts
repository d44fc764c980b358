import { sql, type Kysely } from 'kysely';
import { inLockOrder, slicesOf } from './database.js';
import { filtered, type DecisionFilter } from './decisions.js';
import type { Schema } from './schema.js';

export type Feedback = Schema['feedback'];

/** Stands for the action of a card that only says what was not checked. */
export const notCheckedAction = 'urn:cairn:not-checked';

type Tally<Row> = (Row & { module: string; count: number })[];

export interface Tallies {
  /** By module and day. */
  decisions: Tally<{ day: string; status: string; totalMs: number; maxMs: number }>;
  /** By the list of actions, as JSON. */
  actionLists: Tally<{ actions: string }>;
  notices: Tally<object>;
  outcomes: Tally<{ action: string; outcome: string }>;
  reasons: Tally<{ action: string; code: string | null; display: string | null }>;
}

/** PostgreSQL gives counts as text. */
const counted = <Row extends { count: unknown }>(rows: Row[]) =>
  rows.map((row) => ({ ...row, count: Number(row.count) }));

/** The cards that were shown, and what clinicians did with them. A card is written with its decision. */
export class Cards {
  constructor(private readonly db: Kysely<Schema>) {}

  read(uuid: string): Promise<(Schema['card'] & { module: string }) | undefined> {
    return this.db
      .selectFrom('card')
      .innerJoin('decision', 'decision.id', 'card.decision')
      .selectAll('card')
      .select('decision.module')
      .where('uuid', '=', uuid)
      .executeTakeFirst();
  }

  /** What is there already is passed over. */
  async addFeedback(rows: Feedback[]): Promise<void> {
    if (rows.length === 0) return;
    await this.db
      .insertInto('feedback')
      .values(inLockOrder(rows, ({ card, digest }) => card + digest))
      .onConflict((conflict) => conflict.columns(['card', 'digest']).doNothing())
      .execute();
  }

  /** Of cards with these likenesses that were shown since a time, those whose last feedback is an override. */
  async overridden(likenesses: string[], since: string): Promise<Map<string, { decision: string; occurred: string }>> {
    const last = new Map<string, { decision: string; occurred: string }>();
    for (const slice of slicesOf(likenesses)) {
      const rows = await this.db
        .selectFrom('card')
        .innerJoin('decision', 'decision.id', 'card.decision')
        .innerJoin('feedback', 'feedback.card', 'card.uuid')
        .select(['likeness', 'card.decision', 'outcome', 'occurred'])
        .where('likeness', 'in', slice)
        // By our own clock, since the client's could keep a card away for ever.
        .where('decision.written', '>=', since)
        .orderBy('occurred')
        .orderBy('outcome', 'desc')
        .execute();
      for (const { likeness, outcome, ...override } of rows) {
        if (outcome === 'overridden') last.set(likeness ?? '', override);
        else last.delete(likeness ?? '');
      }
    }
    return last;
  }

  /**
   * The lists of actions of the newest decisions, in bands. `ends` are their upper ends, counted from the newest,
   * and the last is how many are read.
   */
  async firingsByBand(
    filter: DecisionFilter,
    ends: number[],
  ): Promise<{ band: number; actions: string; count: number }[]> {
    const newest = filtered(this.db.selectFrom('decision').select(['actions', 'written', 'id']), filter)
      .where('status', '!=', 'in-progress')
      .orderBy('written', 'desc')
      .orderBy('id', 'desc')
      .limit(ends.at(-1) ?? 0);
    const place = sql<number>`row_number() over (order by written desc, id desc)`;
    const band = sql<number>`case ${sql.join(
      ends.map((end, index) => sql`when place <= ${sql.lit(end)} then ${sql.lit(index)}`),
      sql` `,
    )} end`;
    const placed = this.db.selectFrom(newest.as('newest')).select(['actions', place.as('place')]);
    const rows = await this.db
      .selectFrom(placed.as('placed'))
      .select([band.as('band'), 'actions', this.db.fn.countAll().as('count')])
      .groupBy(['band', 'actions'])
      .execute();
    return counted(rows);
  }

  /** How many cards each action had, and how many of those were overridden. */
  async overrides(filter: DecisionFilter): Promise<Tally<{ action: string; overridden: number }>> {
    const rows = await filtered(this.db.selectFrom('decision').select('decision.module'), filter)
      .innerJoin('card', 'card.decision', 'decision.id')
      .leftJoin('feedback', (join) => join.onRef('feedback.card', '=', 'card.uuid').on('outcome', '=', 'overridden'))
      .select(({ fn }) => [
        'card.action',
        fn.count('card.uuid').distinct().as('count'),
        fn.count('feedback.card').distinct().as('overridden'),
      ])
      .groupBy(['decision.module', 'card.action'])
      .execute();
    return counted(rows).map((row) => ({ ...row, overridden: Number(row.overridden) }));
  }

  async tally(filter: DecisionFilter): Promise<Tallies> {
    const { fn } = this.db;
    const decisions = filtered(this.db.selectFrom('decision').select('decision.module'), filter).groupBy(
      'decision.module',
    );
    const cards = decisions.innerJoin('card', 'card.decision', 'decision.id');
    const answered = cards
      .innerJoin('feedback', 'feedback.card', 'card.uuid')
      .select(['card.action', fn.count('card.uuid').distinct().as('count')])
      .groupBy('card.action');
    const count = fn.countAll().as('count');
    const day = sql<string>`substr(decision.written, 1, 10)`;

    const [byDay, actionLists, notices, outcomes, reasons] = await Promise.all([
      decisions
        .select([day.as('day'), 'status', count])
        .select([fn.sum('decision.duration_ms').as('totalMs'), fn.max('decision.duration_ms').as('maxMs')])
        .groupBy([day, 'status'])
        .orderBy('decision.module')
        .orderBy(day)
        .execute(),
      decisions.select(['actions', count]).groupBy('actions').execute(),
      cards.select(count).where('card.action', '=', notCheckedAction).execute(),
      answered.select('outcome').groupBy('outcome').execute(),
      answered
        .select(['reason_code as code', fn.max('feedback.reason_display').as('display')])
        .where('outcome', '=', 'overridden')
        .groupBy('reason_code')
        .execute(),
    ]);
    return {
      decisions: counted(byDay).map((row) => ({
        ...row,
        totalMs: Number(row.totalMs),
        maxMs: Number(row.maxMs),
      })),
      actionLists: counted(actionLists),
      notices: counted(notices),
      outcomes: counted(outcomes),
      reasons: counted(reasons),
    };
  }
}
