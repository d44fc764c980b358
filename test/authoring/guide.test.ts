import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cairn, folderOf, startServer } from '../support/server.js';
import { env } from './terminal.js';

const guide = readFileSync(new URL('../../docs/authoring.md', import.meta.url), 'utf8');

test.runIf(process.platform !== 'win32')(
  "the guide's commands end in a published module",
  async () => {
    const bin = folderOf({ cairn: `#!/bin/sh\nexec "${process.execPath}" "${cairn}" "$@"\n` });
    chmodSync(join(bin, 'cairn'), 0o755);
    const cwd = folderOf();
    const printed = [];
    let server;

    for (const [, kind, block] of guide.matchAll(/^```(sh|text)\n([^]*?)^```$/gm)) {
      if (kind === 'text') expect(printed.at(-1).replace(/\n+/g, '\n')).toBe(block);
      else if (block === 'cairn serve\n') {
        // The one departure from the text: a free port in place of 8080.
        server = await startServer();
        onTestFinished(() => server.stop());
      } else {
        if (!server) expect(block).not.toMatch(/push|curl/);
        const { status, stdout, stderr } = spawnSync(
          'sh',
          ['-ec', block.replaceAll('http://127.0.0.1:8080', server?.url)],
          {
            cwd,
            encoding: 'utf8',
            env: {
              ...process.env,
              ...env,
              PATH: bin + delimiter + process.env.PATH,
              CAIRN_SERVER: server?.url,
              no_proxy: '*',
            },
          },
        );
        expect(status, stdout + stderr).toBe(block.includes('# fails') ? 1 : 0);
        printed.push(stdout);
      }
    }

    const [tried, published] = printed.slice(-2).map((text) => JSON.parse(text.slice(text.indexOf('{'))));
    expect(tried).toMatchObject({ status: 'data-requested', action: [{ title: 'An HbA1c test is due.' }] });
    expect(published.services.map(({ id }) => id)).toContain('hba1c-reminder');
    expect(readFileSync(join(cwd, 'results.xml'), 'utf8')).toContain('<testsuites tests="3" failures="0" errors="0"');
  },
  240_000,
);
