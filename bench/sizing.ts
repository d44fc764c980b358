// The figures of docs/deployment.md. Needs Linux and PostgreSQL's programs. Run `npm run build` first.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { openStore, withStore } from '../dist/store/store.js';
import { query, startPostgres } from '../test/support/postgres.js';
import { cairn, launchCairn, residentMegabytes, temporaryFolder } from './server.js';
import { median, throughput } from './timing.js';
import { evaluateImaging, imagingRequest } from './workload.js';

const request = imagingRequest();

/** Of a process or a thread, with the children that it has reaped. The kernel counts in hundredths of a second. */
function cpuMs(path: string, withChildren = false): number {
  const fields = readFileSync(`/proc/${path}/stat`, 'utf8').split(') ')[1].split(' ');
  return 10 * fields.slice(11, withChildren ? 15 : 13).reduce((sum, ticks) => sum + Number(ticks), 0);
}

function familyCpuMs(pid: number): number {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return children.reduce((sum, child) => sum + cpuMs(child), cpuMs(String(pid), true));
}

/** How much each gauge rises for each of `count` decisions. */
async function perDecision(
  count: number,
  gauges: Record<string, () => number | Promise<number>>,
  load: () => Promise<number>,
) {
  const read = () => Promise.all(Object.values(gauges).map((gauge) => gauge()));
  const [before, rate, after] = [await read(), await load(), await read()];
  const rises = Object.keys(gauges).map((name, index) => [
    name,
    +((after[index] - before[index]) / count).toPrecision(3),
  ]);
  return { perSecond: Math.round(rate), ...Object.fromEntries(rises) };
}

async function measurePostgres() {
  const postgres = await startPostgres();
  const databaseUrl = await postgres.newDatabase();
  const size = (expression: string) => async () => Number((await query(databaseUrl, `select ${expression} as n`))[0].n);
  const database = {
    postgresCpuMs: () => familyCpuMs(postgres.pid()),
    storedBytes: size("pg_total_relation_size('decision')"),
    walBytes: size("pg_current_wal_lsn() - '0/0'"),
  };
  const [a, b] = [await launchCairn('--database-url', databaseUrl), await launchCairn('--database-url', databaseUrl)];

  const delays = [];
  for (let n = 0; n < 30; n++) {
    await a.send('PUT', `/fhir/ValueSet/v${n}`, JSON.stringify({ resourceType: 'ValueSet', status: 'draft' }));
    const acknowledged = performance.now();
    while ((await b.send('GET', `/fhir/ValueSet/v${n}`)).status !== 200);
    delays.push(performance.now() - acknowledged);
  }
  console.log('An upload reaches the other node', { slowestMs: Math.round(Math.max(...delays)) });
  await b.stop();

  const serve = (count: number) => throughput(() => evaluateImaging(a, request), count, 16);
  await serve(5000);
  const node = { nodeCpuMs: () => cpuMs(String(a.pid)), mainThreadCpuMs: () => cpuMs(`${a.pid}/task/${a.pid}`) };
  console.log('One node', await perDecision(20_000, { ...node, ...database }, () => serve(20_000)));
  await a.stop();

  // As many nodes would write, with no evaluating to take the machine's time.
  const writers = await Promise.all(Array.from({ length: 4 }, () => openStore({ databaseUrl })));
  const [sample] = await writers[0].decisions.page({}, 1);
  const write = async (store) => {
    for (let n = 0; n < 2500; n++) await store.decisions.write(copiesOf(sample, 10));
  };
  const writeAll = async () => 100_000 * (await throughput(() => Promise.all(writers.map(write)), 1, 1));
  console.log('PostgreSQL alone', await perDecision(100_000, database, writeAll));
  const began = performance.now();
  const erased = await writers[0].decisions.erase({ to: new Date().toISOString() });
  console.log('Erasing', { perSecond: Math.round((1000 * erased) / (performance.now() - began)) });
  await Promise.all(writers.map((store) => store.close()));
  await postgres.remove();
}

const copiesOf = (decision, length: number) =>
  Array.from({ length }, () => {
    return { ...decision, id: randomUUID(), patient: `Patient/${randomUUID()}`, written: new Date().toISOString() };
  });

async function measureSqlite() {
  const data = temporaryFolder();
  const first = await launchCairn('--data', data);
  await evaluateImaging(first, request);
  await first.stop();
  await withStore({ data }, async ({ decisions }) => {
    const [sample] = await decisions.page({}, 1);
    for (let n = 0; n < 100; n++) await decisions.write(copiesOf(sample, n === 0 ? 999 : 1000));
  });

  const starts = [];
  for (let n = 0; n < 5; n++) {
    const began = performance.now();
    const server = await launchCairn('--data', data);
    starts.push(performance.now() - began);
    await server.stop();
  }
  console.log('A restart, on 100,000 records', { readyMs: Math.round(median(starts)) });

  const began = performance.now();
  const replay = spawn(process.execPath, [cairn, 'replay', 'imaging-appropriateness', '--data', data], {
    stdio: 'inherit',
  });
  const sizes = [];
  const watch = setInterval(() => sizes.push(Math.round(residentMegabytes(replay.pid))), 15_000);
  const [code] = await once(replay, 'exit');
  clearInterval(watch);
  if (code !== 0) throw new Error('The replay failed.');
  console.log('Replaying them', { seconds: Math.round((performance.now() - began) / 1000), megabytes: sizes.join() });
}

await measurePostgres();
await measureSqlite();
