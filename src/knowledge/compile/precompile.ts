// The last step of `npm run build`: compiles the shipped libraries, and fails if one of them is broken.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { describeIssue } from '../../fhir/outcome.js';
import { openStore } from '../../store/store.js';
import { moduleTypes } from '../artifact.js';
import { buildAll, openKnowledge } from '../knowledge.js';
import { assembleProgram } from '../program.js';
import { precompiledDirectory } from './compiler.js';

const store = await openStore();
const knowledge = await openKnowledge(store, []);
const problems = [...knowledge.problems];
await buildAll(knowledge, ({ problem }) => problem && problems.push(problem));

// A rule's inline expressions are libraries too.
const { catalog } = knowledge.registry;
for (const module of catalog.ofType(...moduleTypes))
  problems.push(...(await assembleProgram(knowledge.builder, catalog, module)).errors.map(describeIssue));

const current = await knowledge.compiler.savePrecompiled();
for (const file of (await readdir(precompiledDirectory)).map((name) => join(precompiledDirectory, name))) {
  if (!current.includes(file)) await rm(file);
}
await Promise.all([knowledge.compiler.close(), store.close()]);

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
