import { FixedOffsetZone } from 'luxon';
import { unreadable } from '../fhir/outcome.js';
import { spanOfDate } from '../fhir/time.js';
import type { Catalog } from '../knowledge/catalog.js';
import { servicesNamed } from '../knowledge/releases/services.js';
import { notCheckedAction, type Cards, type Tallies } from '../store/cards.js';
import type { DecisionFilter } from '../store/decisions.js';
import { anomalies, type Anomaly } from './anomalies.js';
import { writeCsv } from './csv.js';
import { byOverrides, type Overridden } from './overrides.js';
import { modulePaths } from './query.js';

export interface ActionStatistics {
  action: string;
  fired: number;
  accepted: number;
  overridden: number;
  reasons: { code: string | null; display: string | null; count: number }[];
}

export interface ModuleStatistics {
  /** `Type/id` */
  module: string;
  decisions: number;
  byStatus: Record<string, number>;
  latencyMs: { mean: number; max: number };
  byDay: { day: string; decisions: number; meanLatencyMs: number }[];
  actions: ActionStatistics[];
}

export interface Statistics {
  modules: ModuleStatistics[];
  mostOverridden: Overridden[];
  anomalies: Anomaly[];
}

function readFilter(query: URLSearchParams, catalog: Catalog): DecisionFilter {
  const stray = [...query.keys()].find(
    (name) => !['module', 'service', 'from', 'to', 'table', '_format'].includes(name),
  );
  if (stray !== undefined) throw unreadable(`"${stray}" is not a parameter. Use module, service, from and to.`);
  const bound = (name: string, side: 'start' | 'end') => {
    // A query string turns the + of an offset into a space.
    const text = query.get(name)?.replace(' ', '+');
    if (!text) return undefined;
    const span = spanOfDate(text, FixedOffsetZone.utcInstance);
    if (!span) throw unreadable(`"${text}" is not a date such as 2026-01-31.`, name);
    return new Date(span[side]).toISOString();
  };
  const ofService = (name: string) => {
    const versions = servicesNamed(catalog, name).flatMap((service) => service.versions);
    if (versions.length === 0) throw unreadable(`There is no published service "${name}".`, 'service');
    return versions.map(({ artifact }) => artifact.path);
  };
  const named = (name: string) => query.getAll(name).filter(Boolean);
  const modules = [...named('module').flatMap(modulePaths), ...named('service').flatMap(ofService)];
  return { modules: modules.length > 0 ? modules : undefined, from: bound('from', 'start'), to: bound('to', 'end') };
}

function grouped<T>(rows: T[], keyOf: (row: T) => string): [string, T[]][] {
  const groups = new Map<string, T[]>();
  for (const row of rows) {
    const group = groups.get(keyOf(row));
    if (group) group.push(row);
    else groups.set(keyOf(row), [row]);
  }
  return [...groups];
}

const sum = <T>(rows: T[], value: (row: T) => number) => rows.reduce((total, row) => total + value(row), 0);
const total = (rows: { count: number }[]) => sum(rows, ({ count }) => count);
const rounded = (ms: number) => Math.round(ms * 100) / 100;

const meanMs = (rows: Tallies['decisions']) => rounded(sum(rows, ({ totalMs }) => totalMs) / total(rows));

export async function statistics(cards: Cards, catalog: Catalog, query: URLSearchParams): Promise<Statistics> {
  const filter = readFilter(query, catalog);
  return {
    modules: modulesOf(await cards.tally(filter)),
    mostOverridden: await byOverrides(cards, catalog, filter),
    anomalies: await anomalies(cards, catalog, filter),
  };
}

/** How often each module ran, and what became of each of its actions. */
function modulesOf(tallies: Tallies): ModuleStatistics[] {
  return grouped(tallies.decisions, ({ module }) => module).map(([module, rows]) => ({
    module,
    decisions: total(rows),
    byStatus: Object.fromEntries(grouped(rows, ({ status }) => status).map(([status, own]) => [status, total(own)])),
    latencyMs: { mean: meanMs(rows), max: rounded(rows.reduce((most, { maxMs }) => Math.max(most, maxMs), 0)) },
    byDay: grouped(rows, ({ day }) => day).map(([day, own]) => ({
      day,
      decisions: total(own),
      meanLatencyMs: meanMs(own),
    })),
    actions: actionsOf(module, tallies),
  }));
}

function actionsOf(module: string, { actionLists, notices, outcomes, reasons }: Tallies): ActionStatistics[] {
  const own = <T extends { module: string }>(rows: T[]) => rows.filter((row) => row.module === module);
  const firings = [
    ...own(actionLists).flatMap(({ actions, count }) =>
      (JSON.parse(actions) as string[]).map((action) => ({ action, count })),
    ),
    ...own(notices).map(({ count }) => ({ action: notCheckedAction, count })),
  ];
  const outcomesByAction = new Map(grouped(own(outcomes), ({ action }) => action));
  const reasonsByAction = new Map(grouped(own(reasons), ({ action }) => action));
  return grouped(firings, ({ action }) => action)
    .map(([action, rows]) => {
      const ended = (wanted: string) =>
        total((outcomesByAction.get(action) ?? []).filter(({ outcome }) => outcome === wanted));
      const why = (reasonsByAction.get(action) ?? []).map(({ code, display, count }) => ({ code, display, count }));
      return {
        action,
        fired: total(rows),
        accepted: ended('accepted'),
        overridden: ended('overridden'),
        reasons: why.sort((a, b) => b.count - a.count),
      };
    })
    .sort((a, b) => b.fired - a.fired || (a.action < b.action ? -1 : 1));
}

/** A row for each action, and one for a module that has none. */
function rowsOfModules(modules: ModuleStatistics[]) {
  const rows = modules.flatMap(({ module, decisions, actions }) =>
    actions.length === 0
      ? [[module, decisions, '', 0, 0, 0, '']]
      : actions.map(({ action, fired, accepted, overridden, reasons }) => {
          const why = reasons.map(({ code, display, count }) => `${display ?? code ?? 'No reason given'} (${count})`);
          return [module, decisions, action, fired, accepted, overridden, why.join(' | ')];
        }),
  );
  const header = ['module', 'decisions', 'action', 'fired', 'accepted', 'overridden', 'reasons'];
  return [header, ...rows];
}

const tables = new Map<string, (statistics: Statistics) => (string | number)[][]>(
  Object.entries({
    modules: ({ modules }: Statistics) => rowsOfModules(modules),
    mostOverridden: ({ mostOverridden }: Statistics) => [
      ['service', 'action', 'shown', 'overridden', 'overrideRate'],
      ...mostOverridden.map((row) => [row.service, row.action, row.shown, row.overridden, row.overrideRate]),
    ],
    anomalies: ({ anomalies: found }: Statistics) => [
      ['service', 'action', 'change', 'recentDecisions', 'recentFired', 'earlierDecisions', 'earlierFired'],
      ...found.map(({ service, action, change, recent, before }) => [
        ...[service, action, change],
        ...[recent, before].flatMap(({ decisions, fired }) => [decisions, fired]),
      ]),
    ],
  }),
);

export function asCsv(all: Statistics, table = 'modules'): string {
  const rowsOf = tables.get(table);
  if (!rowsOf) throw unreadable(`There is no table "${table}". Use ${[...tables.keys()].join(', ')}.`, 'table');
  return writeCsv(rowsOf(all));
}
