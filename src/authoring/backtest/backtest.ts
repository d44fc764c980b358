import { jobFile, type Pool } from '../../engine/pool.js';
import { isOnlyReferredTo } from '../../fhir/compartment.js';
import { FhirError, messageOf } from '../../fhir/outcome.js';
import type { Program } from '../../knowledge/program.js';
import { Charts } from './charts.js';
import type evaluateJob from './evaluate-job.js';
import type { Terms } from './evaluate-job.js';
import { ofMessage } from './findings.js';
import { listInput, type Listing } from './input-files.js';
import { piecesOf } from './pieces.js';
import type readJob from './read-job.js';
import type { Outcome, Report } from './report.js';
import { isAmong } from './scope.js';
import { openScratch } from './scratch.js';
import { Tally } from './tally.js';

export const readFile = jobFile<typeof readJob>('./read-job.js', import.meta.url);
const evaluateFile = jobFile<typeof evaluateJob>('./evaluate-job.js', import.meta.url);

export interface Backtest {
  program: Program;
  terms: Terms;
  paths: string[];
  examples: number;
  pool: Pool;
  workers: number;
  onProgress: (unit: 'bytes' | 'patients', done: number, of: number) => void;
}

/** Each job parses the patient's chart again, and starts again if one of its evaluations has to be stopped. */
const ordersInJob = 50;
const mostPassedOver = 100;

/** Reads all of the input into charts on disk, and then evaluates them one by one. */
export async function backtest(run: Backtest): Promise<Report> {
  const { terms, paths, examples, onProgress } = run;
  const listing = await listInput(paths);
  const scratch = openScratch();
  try {
    const [charts, tally] = [new Charts(scratch), new Tally(scratch)];
    const input = await readInput(listing, charts, tally, run);
    const patients = charts.seal();
    if (patients === 0) throw new Error(whyNoPatient(paths, input.resources, tally));
    countStrays(charts, tally, terms);

    let done = 0;
    await inTurns(charts.patients(), run.workers, async (patient) => {
      tally.add(patient, await outcomesOf(patient, charts, run));
      onProgress('patients', ++done, patients);
    });

    const isOnOrders = terms.orderTypes.length > 0;
    return {
      module: terms.module,
      each: isOnOrders ? 'order' : 'patient',
      now: isOnOrders ? undefined : terms.now,
      patients,
      ...tally.counts(examples),
      missingTypes: missingTypes([...charts.types], terms),
      ...input,
      ...tally.problems(),
    };
  } finally {
    scratch.close();
  }
}

/** Keeps each worker busy with one item waiting, and takes no more from the source than that. */
async function inTurns<T>(source: Generator<T> | AsyncGenerator<T>, workers: number, use: (item: T) => Promise<void>) {
  const lane = async () => {
    for await (const item of source) await use(item);
  };
  // A lane that fails closes the source, and the others finish what they have before the database goes.
  const lanes = await Promise.allSettled(Array.from({ length: workers * 2 }, lane));
  for (const settled of lanes) if (settled.status === 'rejected') throw settled.reason;
}

async function readInput({ files, others, problems }: Listing, charts: Charts, tally: Tally, run: Backtest) {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const passedOver = new Set(others);
  let [read, resources] = [0, 0];
  async function* pieces() {
    for (const { path } of files) yield* piecesOf(path, (bytes) => run.onProgress('bytes', (read += bytes), size));
  }

  await inTurns(pieces(), run.workers, async (piece) => {
    if ('message' in piece) return tally.addProblems([piece]);
    const reading = await run.pool.run(readFile, piece, []).catch((error: unknown) => {
      if (!(error instanceof FhirError)) throw error;
      const what = piece.lines ? 'Some lines from here on were' : 'It was';
      tally.addProblems([
        { file: piece.file, line: piece.lines?.first, message: `${what} not read. ${error.message}` },
      ]);
    });
    if (!reading) return;
    charts.add(reading);
    tally.addProblems(reading.problems);
    resources += reading.resources;
    if (reading.passedOver !== undefined) passedOver.add(reading.passedOver);
  });
  tally.addProblems([...problems, ...charts.missingPages()]);
  return {
    files: files.length + others.length - passedOver.size,
    resources,
    passedOverCount: passedOver.size,
    passedOver: [...passedOver].sort().slice(0, mostPassedOver),
  };
}

function whyNoPatient(paths: string[], resources: number, tally: Tally): string {
  const found =
    resources > 0 ? `among the ${resources} resources in` : 'and no other FHIR (.json, .xml, .ndjson, .jsonl, .gz) in';
  const { problems } = tally.problems();
  return [
    `There is no Patient ${found} ${paths.join(', ')}, so nothing was evaluated.`,
    ...problems.slice(0, 10).map(({ file, line, message }) => `${file}${line ? `:${line}` : ''}: ${message}`),
  ].join('\n');
}

/** What is in no chart must not vanish. */
function countStrays(charts: Charts, tally: Tally, { reads, orderTypes }: Terms): void {
  for (const { owner, type, count } of charts.orphans()) {
    const [name, title] = [`no-patient ${type}`, `${type} of a patient whose Patient is not in the input`];
    tally.addMany({ kind: 'skipped', name, title }, count, owner);
  }
  for (const { type, count } of charts.ownerless()) {
    if (!isOnlyReferredTo(type) && isAmong([...reads, ...orderTypes], type))
      tally.addMany({ kind: 'skipped', name: `nameless ${type}`, title: `${type} that names no patient` }, count);
  }
}

function missingTypes(held: string[], { reads, orderTypes, absentTypes }: Terms): string[] {
  const hasOrders = orderTypes.some((type) => isAmong(held, type));
  return [...new Set([...reads, ...(hasOrders ? [] : orderTypes)])].filter(
    (type) => !isAmong([...held, ...absentTypes], type),
  );
}

async function outcomesOf(patient: string, charts: Charts, { program, terms, pool }: Backtest): Promise<Outcome[]> {
  const { orderTypes } = terms;
  const most = orderTypes.length === 0 ? 1 : charts.typesOf(patient).filter((type) => isAmong(orderTypes, type)).length;
  const rows = most === 0 ? [] : charts.chartOf(patient);
  const shares = Array.from({ length: Math.ceil(most / ordersInJob) }, async (_, index) => {
    const first = index * ordersInJob;
    const programs = Array.from({ length: Math.min(ordersInJob, most - first) }, () => program);
    return pool.run(evaluateFile, { terms, rows, first }, programs).catch((error: unknown) => {
      const findings = [ofMessage('failures', messageOf(error))];
      return programs.map((): Outcome => ({ status: 'failure', findings }));
    });
  });
  return (await Promise.all(shares)).flat();
}
