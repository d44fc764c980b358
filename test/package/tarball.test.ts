import { rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { list } from 'tar';
import { beforeAll, describe, expect, it } from 'vitest';
import { folderOf } from '../support/server.js';
import { install } from './install.js';
import { itWorksIn } from './installed.js';
import { checkout, copyOfCheckout } from './repository.js';
import { run } from './shell.js';

let clone: string;
let tarball: string;

beforeAll(async () => {
  clone = await copyOfCheckout();
  symlinkSync(join(checkout, 'node_modules'), join(clone, 'node_modules'));
  const printed = await run(clone, ['npm', 'pack']);
  tarball = join(clone, printed.trim().split('\n').at(-1));
});

describe('the tarball', () => {
  it('holds the licences, and no sources, tests or leftovers of the build', () => {
    const files = [];
    list({ sync: true, file: tarball, onReadEntry: ({ path }) => files.push(path.replace('package/', '')) });
    expect(files).toEqual(expect.arrayContaining(['LICENSE', 'dist/console/licenses.md']));
    const wanted = /^((dist|docs|examples|libraries|modules)\/|(LICENSE|README\.md|package\.json)$)/;
    const leftover = /\.(map|tsbuildinfo)$|(?<!\.d)\.tsx?$/;
    expect(files.filter((file) => !wanted.test(file) || leftover.test(file))).toEqual([]);
    expect(statSync(tarball).size).toBeLessThan(3_000_000);
  });
});

describe('a built clone', () => {
  it('runs as `npx cairn`, without building again', async () => {
    const builtAt = () => statSync(join(clone, 'dist/console/index.html')).mtimeMs;
    const before = builtAt();
    // npx sets this only the first time, and a later build may write the file anew.
    expect(statSync(join(clone, 'dist/cli/main.js')).mode & 0o100).not.toBe(0);
    const args = ['evaluate', 'fall-risk', 'examples/older-patient.json', '--content', 'examples/fall-risk'];
    const printed = await run(clone, ['npx', '--offline', 'cairn', ...args], { npm_config_cache: folderOf() });
    expect(printed).toMatch(/^Status: .*\n+Actions/);
    expect(builtAt()).toBe(before);
  });
});

describe('installed from the tarball', () => {
  let project: string;
  beforeAll(async () => void (project = await install(tarball)));
  itWorksIn(() => project);

  it("names the remedy if SQLite's install script was skipped", async () => {
    rmSync(join(project, 'node_modules/better-sqlite3/build'), { recursive: true });
    const started = run(project, ['npx', '--no', 'cairn', 'serve', '--port', '0']);
    await expect(started).rejects.toThrow('npm rebuild better-sqlite3');
  });
});
