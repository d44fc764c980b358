import { workerData } from 'piscina';
import type { Keep } from '../records/kept-inputs.js';

/** What the pool tells each worker when it starts it. */
export interface WorkerSettings {
  keepData: Keep;
  stopwatches?: SharedArrayBuffer;
}

/** The benchmark runs jobs on its own thread, outside any pool. */
export const workerSettings = (workerData as WorkerSettings | undefined) ?? { keepData: 'read' };
