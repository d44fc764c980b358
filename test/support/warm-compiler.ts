// A cold CQL compiler takes five seconds over its first library, and a warm one a fifth of a second. So a run of the
// tests keeps one thread of the built compiler, and the servers and commands that it starts send their CQL there.
import { buffer } from 'node:stream/consumers';
import { deserialize, serialize } from 'node:v8';
import { Piscina } from 'piscina';
import { serveOnLoopback } from './loopback.js';

export default async function setup() {
  const thread = new Piscina({
    filename: new URL('../../dist/knowledge/compile/compile-job.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: Infinity,
    execArgv: [],
    resourceLimits: { stackSizeMb: 16 },
  });
  const { origin, close } = await serveOnLoopback(async (request, response) => {
    try {
      response.end(serialize({ result: await thread.run(deserialize(await buffer(request))) }));
    } catch (error) {
      response.end(serialize({ error }));
    }
  });
  process.env.WARM_COMPILER = origin;
  return async () => {
    close();
    await thread.destroy();
  };
}
