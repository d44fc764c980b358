import { cruise } from 'dependency-cruiser';
import { expect, test } from 'vitest';
import configuration from '../.dependency-cruiser.js';
import { runCairn } from './support/cli.js';
import { folderOf } from './support/server.js';

/** The rules that a made-up tree breaks. Each file is given by what it imports, and a `type` import by `type PATH`. */
async function broken(tree) {
  const line = (target) => target.replace(/^(type )?(.*)/, "import $1{ x } from '$2.js'; export $1{ x as y };");
  const files = Object.entries(tree).map(([name, target]) => [
    `src/${name}.ts`,
    `${target && line(target)}\nexport const x = 1;`,
  ]);
  const { forbidden, options } = configuration;
  const baseDir = folderOf(Object.fromEntries(files));
  const { output } = await cruise(
    ['src'],
    { ...options, baseDir, validate: true, ruleSet: { forbidden } },
    { ...options.enhancedResolveOptions, bustTheCache: true },
  );
  return [...new Set(output.summary.violations.map(({ rule }) => rule.name))];
}

test.each([
  ['downwards', { 'guidance/a': '../chart/b', 'chart/b': '' }, []],
  ['upwards', { 'guidance/a': '', 'chart/b': '../guidance/a' }, ['only-downwards']],
  ['upwards, of a type', { 'engine/a': 'type ../operations/gao/b', 'operations/gao/b': '' }, ['only-downwards']],
  ['sideways', { 'terminology/a': '../cql/b', 'cql/b': '' }, ['only-downwards']],
  ['in a circle of types', { 'cql/a': 'type ./b', 'cql/b': 'type ./c', 'cql/c': 'type ./a' }, ['no-circle']],
  ['from a folder that has no place', { 'utils/a': '../fhir/b', 'fhir/b': '' }, ['belongs-to-a-layer']],
  ['of a job by its call', { 'operations/gao/call': './job', 'operations/gao/job': '' }, ['only-a-worker-loads-a-job']],
  ["of a job's type by its call", { 'operations/gao/call': 'type ./job', 'operations/gao/job': '' }, []],
])('the linter judges an import %s', async (_, tree, rules) => expect(await broken(tree)).toEqual(rules));

test.each([
  [['--version'], []],
  [['init', '--help'], ['init']],
])('cairn %j loads only the commands %j', async (args, commands) => {
  const { stderr } = await runCairn(args, { env: { NODE_DEBUG: 'esm' } });
  expect(stderr).toContain('cli/main.js');
  expect([...new Set(stderr.match(/(?<=cli\/commands\/)[\w-]+(?=\.js)/g))]).toEqual(commands);
});
