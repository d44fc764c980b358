// The six measures of docs/performance.md. Run `npm run build` first.
import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Engine } from '../dist/engine/engine.js';
import { defaultLimits } from '../dist/engine/limits.js';
import { Chart } from '../dist/fhir/chart.js';
import { Consultation } from '../dist/guidance/consultation.js';
import { loadProgram } from '../dist/guidance/loaded-program.js';
import type { Program } from '../dist/knowledge/program.js';
import { evaluateFile } from '../dist/operations/evaluate/call.js';
import { evaluateLibrary } from '../dist/operations/library/call.js';
import { libraryRequest, resultsOf, type Bundle } from './library-call.js';
import { serveCairn, serveEcho, temporaryFolder } from './server.js';
import { stockPair } from './stock.js';
import { sideBySide, throughput } from './timing.js';
import { evaluateImaging, generatePatient, imagingRequest, multiplied, writeContent } from './workload.js';

const { values: options } = parseArgs({
  options: {
    content: { type: 'string', multiple: true },
    library: { type: 'string', default: 'BenchSummary' },
    expression: { type: 'string', default: 'Summary' },
    patient: { type: 'string' },
    now: { type: 'string', default: '2019-06-01T00:00:00.000Z' },
    rounds: { type: 'string', default: '9' },
    evaluations: { type: 'string', default: '50000' },
  },
});
const { library, expression, now } = options;

const rows = ['| Measure | Figure | Target | Met |', '| --- | --- | --- | --- |'];

function report(measure: string, figure: string, target: string, met: boolean) {
  rows.push(`| ${measure} | ${figure} | ${target} | ${met ? 'yes' : '**no**'} |`);
}

const ratio = (a: number, b: number, unit = 'ms') =>
  `${(a / b).toFixed(1)}x, ${a.toFixed(1)} to ${b.toFixed(1)} ${unit}`;

/** The heap that a parsed request and its finished evaluation hold. Taken in this thread, where we can collect garbage. */
async function megabytesHeld(program: Program, request: Buffer): Promise<number> {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  const heap = () => (collect(), process.memoryUsage().heapUsed / 2 ** 20);
  const { logic, vocabulary } = loadProgram(program);
  const evaluate = async () => {
    const { entry } = JSON.parse(request.toString()).parameter[0].resource as Bundle;
    const subject = entry.find(({ resource }) => resource.resourceType === 'Patient');
    const chart = new Chart(entry, { patient: subject?.resource, references: [subject?.fullUrl ?? ''] });
    const run = logic?.start({ chart, terminology: new Consultation(vocabulary), now, parameters: new Map() });
    return [run, await run?.evaluate(expression)];
  };
  const held = [await evaluate()];
  const before = heap();
  while (held.length <= 5) held.push(await evaluate());
  return (heap() - before) / (held.length - 1);
}

async function measureLibrary(content: string[], patient: Bundle) {
  const engine = await Engine.open(
    {
      ...defaultLimits,
      content,
      timeZone: 'UTC',
      allowFhirServer: [],
      keepData: 'read',
      workers: 1,
    },
    evaluateFile,
  );
  const server = await serveCairn(content);
  try {
    const artifact = engine.find('Library', library);
    const program = await engine.program(artifact);
    const stock = stockPair(program, expression, now);
    const request = libraryRequest(patient, [expression], now);
    const tenfold = libraryRequest(multiplied(patient, 10), [expression], now);
    const inProcess = (bytes: Buffer) =>
      evaluateLibrary(
        engine,
        artifact,
        engine.call({ bytes, format: 'json', limits: defaultLimits }, { format: 'json' }),
      );
    const overHttp = () => server.post(`/fhir/Library/${library}/$evaluate`, request);

    const expected = await stock.results(request);
    deepStrictEqual(resultsOf(await inProcess(request)), expected);
    deepStrictEqual(resultsOf(await overHttp()), expected);
    console.log(
      `${library}, ${patient.entry.length} resources, ${request.length} bytes: results equal the stock pair's.`,
    );

    const [text, tenfoldText] = [request.toString(), tenfold.toString()];
    const ms = await sideBySide(
      {
        stock: () => stock.respond(request),
        parse: () => JSON.parse(text),
        cairn: async () => Buffer.from(await inProcess(request)),
        http: overHttp,
        parseTenfold: () => JSON.parse(tenfoldText),
        tenfold: async () => Buffer.from(await inProcess(tenfold)),
      },
      Number(options.rounds),
    );
    report('Stock pair to Cairn, in process', ratio(ms.stock, ms.cairn), '50x or more', ms.stock >= 50 * ms.cairn);
    report('Cairn in process to JSON.parse', ratio(ms.cairn, ms.parse), 'at most 3x', ms.cairn <= 3 * ms.parse);
    report('Stock pair to Cairn over HTTP', ratio(ms.stock, ms.http), '40x or more', ms.stock >= 40 * ms.http);
    report('Ten times the resources, time', ratio(ms.tenfold, ms.cairn), 'at most 12x', ms.tenfold <= 12 * ms.cairn);
    rows.push(`| The same for JSON.parse alone | ${ratio(ms.parseTenfold, ms.parse)} | | |`);
    const [once, tenTimes] = [await megabytesHeld(program, request), await megabytesHeld(program, tenfold)];
    report('Ten times the resources, memory', ratio(tenTimes, once, 'MB'), 'at most 12x', tenTimes <= 12 * once);
  } finally {
    await Promise.all([engine.close(), server.stop()]);
  }
}

async function measureServing(evaluations: number) {
  const [cairn, echo] = [await serveCairn([]), await serveEcho()];
  try {
    const request = imagingRequest();
    const evaluate = () => evaluateImaging(cairn, request);
    const [connections, turns] = [16, 10];
    const [rates, resident] = [[] as [number, number][], [] as number[]];
    await evaluate();
    for (let turn = 0; turn < turns; turn++) {
      const echoed = await throughput(() => echo.post('/', request), evaluations / turns, connections);
      rates.push([await throughput(evaluate, evaluations / turns, connections), echoed]);
      resident.push(cairn.residentMegabytes());
    }
    const [ours, theirs] = rates.toSorted(([a, b], [c, d]) => a / b - c / d)[turns / 2] ?? [NaN, NaN];
    const share = `${(ours / theirs).toFixed(3)}, ${ours.toFixed(0)} to ${theirs.toFixed(0)} a second`;
    report('Imaging module to an echo route', share, '0.1 or more', ours >= theirs / 10);
    const [middle = NaN, last = NaN] = [resident[turns / 2 - 1], resident.at(-1)];
    const sizes = `${resident.map((size) => size.toFixed(0)).join(', ')} MB`;
    const level = Math.max(...resident) < 600 && last < middle * 1.1;
    report(`Resident memory over ${evaluations} evaluations`, sizes, 'under 600 MB, and within 10% of halfway', level);
  } finally {
    await Promise.all([cairn.stop(), echo.stop()]);
  }
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
const generated = temporaryFolder();
writeContent(generated);
const patient = options.patient ? (JSON.parse(readFileSync(options.patient, 'utf8')) as Bundle) : generatePatient(now);
if (Number(options.rounds) > 0) await measureLibrary(options.content ?? [generated], patient);
if (Number(options.evaluations) > 0) await measureServing(Number(options.evaluations));
console.log(`\n${rows.join('\n')}`);
