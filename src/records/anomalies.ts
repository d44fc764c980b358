import { setImmediate } from 'node:timers/promises';
import { isActive } from '../knowledge/artifact.js';
import type { Catalog } from '../knowledge/catalog.js';
import { servicesOf } from '../knowledge/releases/services.js';
import type { Cards } from '../store/cards.js';
import type { DecisionFilter } from '../store/decisions.js';

interface Stretch {
  decisions: number;
  /** Those of them that had the action. */
  fired: number;
}

/** An action whose rate of firing has changed by more than chance would have it. */
export interface Anomaly {
  service: string;
  action: string;
  change: 'quiet' | 'leapt';
  recent: Stretch;
  before: Stretch;
}

/** 10, 20, 40 and so on. Counting decisions, not days, notices soon in a busy service and stays sure in a quiet one. */
const bandEnds = Array.from({ length: 13 }, (_, index) => 10 * 2 ** index);

/** Each action is tested at a dozen places, again and again, so this is far below the usual 0.05. */
const chance = 1e-4;
const leap = 3;

/** The log of Chernoff's bound on the chance that the firings fall as unevenly, if the rate never changed. */
function logChanceOf(recent: Stretch, before: Stretch): number {
  const [fired, decisions] = [recent.fired + before.fired, recent.decisions + before.decisions];
  const term = (part: Stretch) =>
    part.fired === 0 ? 0 : part.fired * Math.log(part.fired / fired / (part.decisions / decisions));
  return -(term(recent) + term(before));
}

const sumOf = (bands: Stretch[]): Stretch => ({
  decisions: bands.reduce((sum, { decisions }) => sum + decisions, 0),
  fired: bands.reduce((sum, { fired }) => sum + fired, 0),
});

/** The clearest change, if any, in bands that start with the newest. */
export function changeIn(bands: Stretch[]): Pick<Anomaly, 'change' | 'recent' | 'before'> | undefined {
  const splits = bands.slice(1).flatMap((_, index) => {
    const [recent, before] = [sumOf(bands.slice(0, index + 1)), sumOf(bands.slice(index + 1))];
    const hasLeapt = recent.fired / recent.decisions >= (leap * before.fired) / before.decisions;
    const change = recent.fired === 0 ? ('quiet' as const) : hasLeapt ? ('leapt' as const) : undefined;
    const logChance = logChanceOf(recent, before);
    return change && logChance < Math.log(chance) ? { found: { change, recent, before }, logChance } : [];
  });
  return splits.sort((a, b) => a.logChance - b.logChance)[0]?.found;
}

function bandsByAction(rows: Awaited<ReturnType<Cards['firingsByBand']>>): Map<string, Stretch[]> {
  const sizes: number[] = [];
  const firings = new Map<string, number[]>();
  for (const { band, actions, count } of rows) {
    sizes[band] = (sizes[band] ?? 0) + count;
    for (const action of new Set(JSON.parse(actions) as string[])) {
      const fired = firings.get(action) ?? [];
      fired[band] = (fired[band] ?? 0) + count;
      firings.set(action, fired);
    }
  }
  const bandsOf = (fired: number[]) => sizes.map((decisions, band) => ({ decisions, fired: fired[band] ?? 0 }));
  return new Map([...firings].map(([action, fired]) => [action, bandsOf(fired)]));
}

/** Of the services that are active, each over all its versions, so that a release can be what changed. */
export async function anomalies(cards: Cards, catalog: Catalog, filter: DecisionFilter): Promise<Anomaly[]> {
  const found: Anomaly[] = [];
  for (const { id: service, versions } of servicesOf(catalog)) {
    const modules = versions.map(({ artifact }) => artifact.path);
    const isWanted = filter.modules?.some((path) => modules.includes(path)) ?? true;
    if (!isWanted || !versions.some(({ artifact }) => isActive(artifact))) continue;
    // SQLite's queries hold the main thread, so calls are let in between them.
    await setImmediate();
    for (const [action, bands] of bandsByAction(await cards.firingsByBand({ ...filter, modules }, bandEnds))) {
      const change = changeIn(bands);
      if (change) found.push({ service, action, ...change });
    }
  }
  return found;
}
