import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Queue } from '../store/queue.js';
import type { Engine } from './engine.js';

const [followEveryMs, claimEveryMs, sweepEveryMs] = [200, 250, 60_000];

export interface Background {
  /** Resolves when the work under way is done. What has not been begun stays stored. */
  stop(): Promise<void>;
}

/** What a node does between requests: follows other nodes' uploads, completes accepted calls, and erases what has expired. */
export function startBackground(
  engine: Engine,
  log: Logger,
  { complete, follow }: { complete: (id: string) => Promise<void>; follow: () => Promise<void> },
): Background {
  const { store, settings } = engine;
  const stopping = new AbortController();

  /** A step that returns true has more to do at once. Of a run of failures only the first is logged. */
  async function repeat(what: string, everyMs: number, step: () => Promise<boolean | void>): Promise<void> {
    let failing = false;
    while (!stopping.signal.aborted) {
      let more = false;
      try {
        more = (await step()) === true;
        if (failing) log.info(`${what} works again`);
        failing = false;
      } catch (error) {
        if (!failing) log.error({ err: error }, `${what} fails`);
        failing = true;
      }
      const pause = more ? 0 : failing ? 1000 : everyMs;
      await setTimeout(pause, undefined, { signal: stopping.signal, ref: false }).catch(() => undefined);
    }
  }

  const leaseSeconds = Math.ceil((settings.evaluationTimeoutMs + settings.fetchTimeoutMs) / 1000) + 5;
  let opened: Promise<Queue> | undefined;
  const queue = () =>
    (opened ??= store
      .openQueue(leaseSeconds, (error) => log.debug({ err: error }, 'The queue was not maintained'))
      .catch((error: unknown) => {
        opened = undefined;
        throw error;
      }));

  // A call is stored before it is offered. One that a crash caught in between is offered by the next start or sweep.
  const unoffered = new Set<string>();
  const onAccepted = (id: string) => unoffered.add(id);
  engine.events.on('accepted', onAccepted);

  async function offer(): Promise<void> {
    const ids = [...unoffered];
    await (await queue()).offer(ids);
    for (const id of ids) unoffered.delete(id);
  }

  async function completeSome(): Promise<boolean> {
    await offer();
    const shared = await queue();
    // Half of the workers, so that callers who are waiting are not kept behind those who are not.
    const ids = await shared.claim(Math.ceil(settings.workers / 2));
    const results = await Promise.allSettled(ids.map((id) => complete(id).then(() => shared.finish(id))));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
    return ids.length > 0;
  }

  async function sweep(): Promise<void> {
    for (const id of await store.pendingCalls.ids()) unoffered.add(id);
    if (!(await (await queue()).claimSweep(sweepEveryMs / 1000))) return;
    await store.questionLinks.deleteExpired();
    await store.credentials.forgetExpiredTokens();
    if (settings.keepDays !== undefined)
      await store.decisions.erase({ to: new Date(Date.now() - settings.keepDays * 86_400_000).toISOString() });
  }

  const loops = Promise.all([
    repeat('Following the knowledge', followEveryMs, () => engine.knowledge.registry.catchUp().then(follow)),
    repeat('Completing calls', claimEveryMs, completeSome),
    repeat('Erasing expired data', sweepEveryMs, sweep),
  ]);
  return {
    async stop() {
      stopping.abort();
      engine.events.off('accepted', onAccepted);
      await loops;
      if (unoffered.size > 0)
        await offer().catch((error: unknown) => log.error({ err: error }, 'Calls were not offered'));
      await opened?.then(
        (shared) => shared.close(),
        () => undefined,
      );
    },
  };
}
