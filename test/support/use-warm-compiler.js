// Loaded before `cairn` by the tests that share the compiler of warm-compiler.ts. All else about compiling is the
// product's own: its cache, its limit on size and what it does with the result.
import { deserialize, serialize } from 'node:v8';
import { isMainThread } from 'node:worker_threads';

async function compileThere(task, { signal }) {
  const response = await fetch(process.env.WARM_COMPILER, { method: 'POST', body: serialize(task), signal });
  const { result, error } = deserialize(Buffer.from(await response.arrayBuffer()));
  if (error) throw error;
  return result;
}

// Workers load this too, and a worker that imports piscina this early never sees its workerData.
if (isMainThread) {
  const { Piscina } = await import('piscina');
  const { run } = Piscina.prototype;
  Piscina.prototype.run = function (task, options) {
    const isCompiler = this.options.filename?.endsWith('/compile-job.js');
    return isCompiler ? compileThere(task, options) : run.call(this, task, options);
  };
}
