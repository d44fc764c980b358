import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Engine } from '../engine/engine.js';
import { ActionMetrics } from './action-metrics.js';
import type { Admission } from './admission.js';

const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

const longestWaitMs = 2000;

/** This node's Prometheus metrics. No label comes from a request, so none can hold patient data. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #requests: Histogram<'route' | 'status'>;
  readonly #actions: ActionMetrics;
  #refreshing?: Promise<void>;
  #watchesProcess = false;

  constructor(
    engine: Engine,
    admission: Admission,
    private readonly log: Logger,
  ) {
    this.#actions = new ActionMetrics(engine, this.#registry);
    const registers = [this.#registry];
    const decisions = new Counter({
      name: 'cairn_decisions_total',
      help: 'Decisions stored, by module and status',
      labelNames: ['module', 'status'],
      registers,
    });
    const durations = new Histogram({
      name: 'cairn_decision_duration_seconds',
      help: 'Time spent evaluating a module',
      labelNames: ['module'],
      buckets,
      registers,
    });
    engine.events.on('decided', ({ module, status, duration_ms }) => {
      decisions.inc({ module, status });
      durations.observe({ module }, duration_ms / 1000);
    });
    this.#requests = new Histogram({
      name: 'cairn_http_request_duration_seconds',
      help: 'Time from a request to its answer, by route and HTTP status',
      labelNames: ['route', 'status'],
      buckets,
      registers,
    });
    const gauge = (name: string, help: string, read: () => number) =>
      new Gauge({
        name,
        help,
        registers,
        collect() {
          this.set(read());
        },
      });
    gauge('cairn_requests_under_way', 'Requests that count against --max-queue', () => admission.underWay);
    gauge('cairn_request_bytes_under_way', 'Bytes that count against --max-queue-mb', () => admission.bytes);
    new Counter({
      name: 'cairn_workers_stopped_total',
      help: 'Workers ended for going past the time or the memory limit',
      registers,
      collect() {
        this.reset();
        this.inc(engine.pool.stopped);
      },
    });
  }

  observe(route: string, status: number, ms: number): void {
    this.#requests.observe({ route, status }, ms / 1000);
  }

  async scrape(): Promise<{ type: string; text: string }> {
    // Watching the collector and the event loop costs a little, so a server that is never scraped does not.
    if (!this.#watchesProcess) collectDefaultMetrics({ register: this.#registry });
    this.#watchesProcess = true;
    // The rest is most wanted when the database or the compiler is slow.
    const refreshed = (this.#refreshing ??= this.#actions
      .refresh()
      .catch((error: unknown) => this.log.warn({ err: error }, 'The statistics are left out of the metrics'))
      .finally(() => (this.#refreshing = undefined)));
    await Promise.race([refreshed, setTimeout(longestWaitMs, undefined, { ref: false })]);
    return { type: this.#registry.contentType, text: await this.#registry.metrics() };
  }
}
