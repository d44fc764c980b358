import { runCairn } from '../support/cli.js';
import { folderOf } from '../support/server.js';

/** One cache for a file's tests, and none of the settings of whoever runs them. */
export const env = { CAIRN_CACHE: folderOf(), CAIRN_TOKEN: '', FORCE_COLOR: '', NO_COLOR: '', CI: 'true' };

export const inFolder =
  (cwd) =>
  (...args) =>
    runCairn(args, { cwd, env });
