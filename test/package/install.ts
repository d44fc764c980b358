import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { create } from 'tar';
import { folderOf } from '../support/server.js';
import { run } from './shell.js';

const require = createRequire(import.meta.url);
const versionOf = (name) => require(`${name}/package.json`).version;

/**
 * SQLite takes minutes to compile. Its install script looks in a local folder before it downloads or compiles, so
 * that folder gets the checkout's own binary, under the name of a published one. The script itself still runs.
 */
function prebuiltSqlite(): string {
  const { platform, arch, versions } = process;
  const libc = platform === 'linux' && !process.report.getReport()['header'].glibcVersionRuntime ? 'musl' : '';
  const name = `better-sqlite3-v${versionOf('better-sqlite3')}-node-v${versions.modules}-${platform}${libc}-${arch}`;
  const [folder, cwd] = [folderOf(), dirname(require.resolve('better-sqlite3/package.json'))];
  create({ sync: true, gzip: true, cwd, file: join(folder, `${name}.tar.gz`) }, ['build/Release/better_sqlite3.node']);
  return folder;
}

/** Installs Cairn in a new project, beside the types of Node.js that any TypeScript project has. */
export async function install(source: string): Promise<string> {
  // The binary fits only its own version.
  const overrides = { 'better-sqlite3': versionOf('better-sqlite3') };
  const project = folderOf({ 'package.json': { private: true, type: 'module', overrides } });
  await run(project, ['npm', 'install', source, `@types/node@${versionOf('@types/node')}`], {
    npm_config_better_sqlite3_local_prebuilds: prebuiltSqlite(),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
  });
  return project;
}
