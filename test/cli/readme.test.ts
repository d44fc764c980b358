import { exec } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { cairn, startServer } from '../support/server.js';

const commands = [...readFileSync('README.md', 'utf8').matchAll(/```sh\n([^]*?)```/g)]
  .flatMap(([, block]) => block.replaceAll('\\\n', '').trim().split('\n'))
  .filter((command) => !command.startsWith('npm '));

async function run(command, { url }) {
  const here = command
    .replaceAll('http://127.0.0.1:8080', url)
    .replace('npx cairn', `"${process.execPath}" "${cairn}"`);
  return (await promisify(exec)(here)).stdout;
}

test("the README's commands do what it says, and what they stored survives a restart", async () => {
  const [askAboutCt, putLibrary, putModule, evaluate, offline, ...others] = commands;
  expect(others).toEqual([]);
  const first = await startServer({ ownCompiler: true });
  onTestFinished(() => first.stop());

  const ct = JSON.parse(await run(askAboutCt, first));
  expect(ct).toMatchObject({
    requestId: 'first-try',
    status: 'data-requested',
    action: [{ title: expect.stringContaining('does not need imaging') }],
  });
  expect(JSON.parse(await run(putLibrary, first)).name).toBe('FallRisk');
  expect(JSON.parse(await run(putModule, first)).id).toBe('fall-risk');
  await first.stop();

  const second = await startServer({ data: first.data });
  onTestFinished(() => second.stop());
  expect(JSON.parse(await run(evaluate, second))).toMatchObject({
    status: 'success',
    action: [{ title: 'Ask about falls in the past year' }],
  });
  expect((await second.get(`GuidanceResponse/${ct.id}`)).body).toEqual(ct);
  expect(await run(offline, second)).toMatch(/Because: The patient is \d+ years old[^]*"Is Older" = true/);
});
