import { PostgresAdapter, sql, type ColumnDefinitionBuilder, type Kysely } from 'kysely';

const required = (column: ColumnDefinitionBuilder) => column.notNull();

export async function up(db: Kysely<unknown>): Promise<void> {
  const { schema } = db;
  const text = db.getExecutor().adapter instanceof PostgresAdapter ? sql`text collate "C"` : 'text';

  await schema.alterTable('revision').addColumn('author', text).execute();
  await sql`
    update revision set author = (
      select agent from audit_event
      where entity = revision.type || '/' || revision.id and action in ('create', 'update')
      order by written desc limit 1
    ) where sequence in (select max(sequence) from revision group by type, id)
  `.execute(db);

  await schema
    .createTable('release')
    .addColumn('sequence', 'integer', required)
    .addColumn('path', text, required)
    .addColumn('terms', text, required)
    .addPrimaryKeyConstraint('release_identity', ['sequence', 'path'])
    .execute();

  // What each active module rests on depends on the content too, which only a starting server has.
  await schema.createTable('pending_upgrade').addColumn('name', text, required).execute();
  await sql`insert into pending_upgrade (name) select 'releases' where exists (select 1 from revision)`.execute(db);

  await schema.alterTable('card').addColumn('likeness', text).execute();
  await schema.createIndex('card_likeness').on('card').column('likeness').where('likeness', 'is not', null).execute();

  await schema
    .createTable('shadow')
    .addColumn('module', text, (column) => column.primaryKey())
    .addColumn('started', text, required)
    .addColumn('stopped', text)
    .addColumn('skipped', 'integer', required)
    .execute();
  await schema
    .createTable('shadow_run')
    .addColumn('module', text, required)
    .addColumn('program', text, required)
    .addColumn('call', text, required)
    .addColumn('decision', text, (column) => column.notNull().references('decision.id').onDelete('cascade'))
    .addColumn('written', text, required)
    .addColumn('judged', 'integer', required)
    .addColumn('effects', text, required)
    .addColumn('responses', text, required)
    .addPrimaryKeyConstraint('shadow_run_identity', ['module', 'program', 'call'])
    .execute();
  await schema.createIndex('shadow_run_decision').on('shadow_run').column('decision').execute();
}
