import type { Logger } from 'pino';
import { startBackground } from '../engine/background.js';
import { Engine, type EngineSettings } from '../engine/engine.js';
import { evaluateFile } from '../operations/evaluate/call.js';
import { completeCall } from '../operations/evaluate/deferred-call.js';
import { OrderService } from '../operations/gao/call.js';
import { KeyRing } from '../operations/gao/keys.js';
import { Shadowing } from '../operations/shadow/call.js';
import { Gate, type AccessSettings } from './access/gate.js';
import { Admission } from './admission.js';
import { Metrics } from './metrics.js';

/** What the routes are served from. */
export interface Services {
  engine: Engine;
  orders: OrderService;
  shadows: Shadowing;
  gate: Gate;
  admission: Admission;
  metrics: Metrics;
  log: Logger;
  publicUrl?: string;
  close(): Promise<void>;
}

export type ServiceSettings = EngineSettings & AccessSettings & { signingKey?: string };

export async function openServices(given: ServiceSettings, log: Logger): Promise<Services> {
  const settings = { ...given, publicUrl: given.publicUrl?.replace(/\/+$/, '') };
  const engine = await Engine.open(settings, evaluateFile);
  try {
    const gate = await Gate.open(engine.store.credentials, settings);
    const orders = new OrderService(engine, await KeyRing.open(engine.store.signingKeys, settings.signingKey));
    const admission = new Admission(settings);
    const metrics = new Metrics(engine, admission, log);
    engine.knowledge.problems.push(...(await engine.knowledge.registry.settle()));
    const shadows = new Shadowing(engine, log);
    await shadows.refresh();
    const background = startBackground(engine, log, {
      complete: (id) => completeCall(engine, id, log),
      follow: () => shadows.refresh(),
    });
    const close = () =>
      background
        .stop()
        .finally(() => shadows.close())
        .finally(() => engine.close());
    return { engine, orders, shadows, gate, admission, metrics, log, publicUrl: settings.publicUrl, close };
  } catch (error) {
    await engine.close();
    throw error;
  }
}
