import { Command } from 'commander';
import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import type { Engine } from '../../engine/engine.js';
import { liveModules } from '../../engine/live-modules.js';
import { messageOf } from '../../fhir/outcome.js';
import { isLoopback } from '../../http/access/loopback.js';
import { createLog } from '../../http/log.js';
import { listen } from '../../http/server.js';
import { openServices } from '../../http/services.js';
import { describeArtifact } from '../../knowledge/artifact.js';
import { buildAll } from '../../knowledge/knowledge.js';
import { addSettings, allSettings, readSettings } from '../settings/settings.js';

const keepUnusedCompilationsMs = 30 * 24 * 3600 * 1000;

export default addSettings(new Command('serve'), allSettings)
  .description('serve the shipped modules, any content, and what has been uploaded')
  .addHelpText('after', '\nExample:\n  cairn serve --port 8080 --data ./cairn-data --content ./my-rules')
  .action(async (_, command: Command) => {
    const settings = readSettings(command, allSettings);
    // V8 would let each heap grow to four times what is live. This saves a fifth of the memory, at no cost in speed.
    setFlagsFromString('--heap-growing-percent=30');
    // A log that can no longer be written is no reason to stop deciding.
    process.stderr.on('error', () => undefined);
    const services = await openServices(settings, createLog(settings.logLevel));
    try {
      const { engine } = services;
      for (const problem of engine.knowledge.problems) console.error(`warning: ${problem}`);
      const server = await listen(services, settings);
      const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
      if (!isLoopback(settings.host) && ![server.url, settings.publicUrl].some((url) => url?.startsWith('https:')))
        console.error('warning: Credentials and patient data will travel in the clear. Use --tls-cert, or a proxy.');
      console.log(`Cairn is listening on ${server.url}`);

      let serving = true;
      compileInBackground(engine).catch((error: unknown) => {
        if (serving) console.error(`warning: Compiling stopped: ${messageOf(error)}`);
      });
      await stopped;
      serving = false;
      await server.close();
    } finally {
      await services.close();
    }
    // All is stored. Only lines of a log that nobody reads can keep the process now.
    setTimeout(() => process.exit(), 2000).unref();
  });

async function compileInBackground(engine: Engine): Promise<void> {
  const { knowledge, store } = engine;
  const inUse = await buildAll(knowledge, ({ library, done, total, compiled, problem }) => {
    if (problem) console.error(`warning: [${done}/${total}] ${problem}`);
    else if (compiled) console.error(`[${done}/${total}] Compiled ${describeArtifact(library)}`);
  });
  for (const { artifact, heldOut } of (await liveModules(engine, new Date().toISOString(), () => true)).heldOut)
    console.error(`warning: ${describeArtifact(artifact)} can give no answer, and is held out. ${heldOut}`);
  await store.compilations.prune(inUse, new Date(Date.now() - keepUnusedCompilationsMs).toISOString());
  const { compiled } = knowledge.compiler;
  console.error(`All libraries are ready; ${compiled} had to be compiled.`);
}
