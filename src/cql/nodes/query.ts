import type { Expression } from 'cql-execution';
import { Query } from 'cql-execution/lib/elm/query.js';
import { toSystem } from '../values/model-value.js';
import type { Node, QueryNode, SortItem } from '../elm/elm.js';
import type { Context } from '../values/context.js';
import { distinct } from '../values/hashed-values.js';
import { compare } from '../values/order.js';
import { child, Corrected, withOne, type Corrections, type Site } from './corrected.js';

const sourcesKey = 'the sources of a query';

interface SortKey {
  expression: Expression;
  sign: number;
}

const sortKey = ({ direction, path = '$this', expression }: SortItem): SortKey => ({
  expression: child(expression ?? { type: 'IdentifierRef', name: path }),
  sign: direction.startsWith('desc') ? -1 : 1,
});

/** cql-execution's query finds the rows. It would drop duplicates unasked, and sort times as text. */
class CorrectedQuery extends Query {
  readonly #keys: SortKey[];
  /** The variable that holds the item being sorted. */
  readonly #item: string;
  /** The sources, where they are evaluated here and handed on. */
  readonly #sources: Expression[] | undefined;

  constructor(node: QueryNode, site: Site) {
    super({ ...node, sort: undefined });
    this.#keys = node.sort?.by.map(sortKey) ?? [];
    this.#item = node.sort ? site.variable('$this') : '';
    const clause = this.aggregateClause;
    if (clause || this.sources.length > 1) {
      this.#sources = this.sources.map(({ expression }) => expression as Expression);
      this.sources.forEach((source, at) => {
        source.expression = new Corrected(undefined, (ctx) => (ctx.get(sourcesKey) as unknown[])[at]);
      });
    }
    if (clause && node.aggregate?.distinct) {
      const fold = clause.aggregate.bind(clause);
      clause.aggregate = (rows: unknown[], ctx: Context) => fold(distinct(rows, ctx), ctx);
    }
    const unique = node.return !== undefined && node.return.distinct !== false;
    if (clause || !(unique || node.sort)) return;
    // The sort clause is the last to see the rows, so it is also where duplicates go.
    this.sortClause = {
      by: undefined,
      sort: (ctx: Context, rows: unknown[]) => {
        const items = unique && rows.length > 1 ? distinct(rows, ctx) : rows;
        return node.sort && items.length > 1 ? this.#sorted(items, ctx) : Promise.resolve(items);
      },
    };
  }

  /** Upstream evaluates the sources side by side, and gives an aggregate over a null source no start. */
  override exec(ctx: Context): Promise<unknown> {
    return this.#sources ? this.#fromSources(this.#sources, ctx) : super.exec(ctx);
  }

  async #fromSources(sources: Expression[], ctx: Context): Promise<unknown> {
    const values: unknown[] = [];
    for (const source of sources) values.push((await source.execute(ctx)) ?? (this.aggregateClause ? [] : null));
    return super.exec(ctx.childContext({ [sourcesKey]: values }));
  }

  override isDistinct(): boolean {
    return false;
  }

  /** Works out each item's keys once, and sorts stably by their System values. */
  async #sorted(items: unknown[], ctx: Context): Promise<unknown[]> {
    const rows: { item: unknown; keys: unknown[] }[] = [];
    for (const item of items) {
      const scope = ctx.childContext({ [this.#item]: item ?? null });
      const keys: unknown[] = [];
      for (const { expression } of this.#keys) keys.push(toSystem(await expression.execute(scope)));
      rows.push({ item, keys });
    }
    rows.sort((a, b) => {
      for (const [at, { sign }] of this.#keys.entries()) {
        const order = compare(a.keys[at], b.keys[at], ctx);
        if (order !== 0) return order * sign;
      }
      return 0;
    });
    return rows.map(({ item }) => item);
  }
}

/** cql-execution takes a null source for a list of one null. */
const relationship = (wanted: boolean) => (node: Node) => {
  const suchThat = child(node.suchThat);
  return withOne(node.expression, async (related, ctx) => {
    for (const item of related === null ? [] : [related].flat()) {
      if (await suchThat.execute(ctx.childContext({ [node.alias as string]: item ?? null }))) return wanted;
    }
    return !wanted;
  });
};

export const queries: Corrections = {
  Query: (node, site) => new CorrectedQuery(node as QueryNode, site),
  With: relationship(true),
  Without: relationship(false),
};
