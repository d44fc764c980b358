// The last step of `npm run build`: compiles the shipped libraries, and fails if one of them is broken.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { openStore } from '../../store/store.js';
import { buildAll, openKnowledge } from '../knowledge.js';
import { precompiledDirectory } from './compiler.js';

const store = await openStore();
const knowledge = await openKnowledge(store, []);
const problems = [...knowledge.problems];
await buildAll(knowledge, ({ problem }) => problem && problems.push(problem));

const current = await knowledge.compiler.savePrecompiled();
for (const file of (await readdir(precompiledDirectory)).map((name) => join(precompiledDirectory, name))) {
  if (!current.includes(file)) await rm(file);
}
await Promise.all([knowledge.compiler.close(), store.close()]);

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
