import { Gauge, type Registry } from 'prom-client';
import type { Engine } from '../engine/engine.js';
import { liveModules } from '../engine/live-modules.js';
import { isModule } from '../knowledge/artifact.js';
import { closureOf } from '../knowledge/dependencies.js';
import { servicesOf } from '../knowledge/releases/services.js';
import { anomalies } from '../records/anomalies.js';
import { byOverrides } from '../records/overrides.js';

const overrideDays = 30;

/** Figures are kept for this many times as long as they took, so that scraping takes little from the calls. */
const restFactor = 1000;

/** Figures that took no longer are cheap enough to work out at every scrape. */
const negligibleMs = 50;

/** The statistics of the whole database as gauges, which are therefore the same on every node. */
export class ActionMetrics {
  readonly #gauges;
  #staleAt = 0;

  constructor(
    private readonly engine: Engine,
    registry: Registry,
  ) {
    const gauge = (name: string, help: string, labelNames = ['service', 'action']) =>
      new Gauge({ name, help, labelNames, registers: [registry] });
    const lately = `in the last ${overrideDays} days`;
    this.#gauges = {
      shown: gauge('cairn_action_cards_shown', `Cards shown ${lately}`),
      overridden: gauge('cairn_action_cards_overridden', `Those of the cards ${lately} that were overridden`),
      anomaly: gauge('cairn_action_anomaly', 'Actions whose rate of firing has fallen to nothing, or leapt', [
        'service',
        'action',
        'change',
      ]),
      heldOut: gauge('cairn_service_held_out', 'Active services that can give no answer', ['service']),
    };
  }

  /** If it rejects, the gauges are empty: an old figure must not pass for a new one. */
  async refresh(): Promise<void> {
    if (performance.now() < this.#staleAt) return;
    const { catalog, store } = this.engine;
    const { shown, overridden, anomaly, heldOut } = this.#gauges;
    const reset = () => Object.values(this.#gauges).forEach((gauge) => gauge.reset());
    try {
      const live = await liveModules(this.engine, new Date().toISOString(), () => true);
      const began = performance.now();
      const from = new Date(Date.now() - overrideDays * 86_400_000).toISOString();
      const [ranked, changed] = [
        await byOverrides(store.cards, catalog, { from }),
        await anomalies(store.cards, catalog, {}),
      ];
      const took = performance.now() - began;
      this.#staleAt = took > negligibleMs ? began + took * restFactor : 0;

      const labelsOf = this.#labeller();
      reset();
      for (const row of ranked) {
        shown.inc(labelsOf(row), row.shown);
        overridden.inc(labelsOf(row), row.overridden);
      }
      for (const row of changed) anomaly.inc({ ...labelsOf(row), change: row.change });
      for (const { service } of live.heldOut) heldOut.set({ service: service.id }, 1);
    } catch (error) {
      reset();
      throw error;
    }
  }

  /** A name that the logic put together can quote the chart, so only one that the service's own text has is a label. */
  #labeller() {
    const { catalog } = this.engine;
    const textsOf = (id: string) =>
      servicesOf(catalog)
        .flatMap((service) => (service.id === id ? service.versions : []))
        .flatMap(({ artifact }) => [...closureOf(catalog, artifact)])
        .flatMap((held) =>
          isModule(held) ? JSON.stringify(held.resource) : ((held.content.cql ?? held.content.elm)?.text ?? []),
        );
    const known = new Map<string, string[]>();
    return ({ service, action }: { service: string; action: string }) => {
      const texts = known.get(service) ?? textsOf(service);
      known.set(service, texts);
      const literals = [JSON.stringify(action), `'${action.replace(/[\\']/g, '\\$&')}'`];
      const isWritten = texts.some((text) => literals.some((literal) => text.includes(literal)));
      return { service, action: isWritten ? action : 'other' };
    };
  }
}
