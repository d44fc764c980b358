// Times `cairn backtest` on N and on 10N made-up patients, and reads each run's peak memory.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const { values } = parseArgs({ options: { patients: { type: 'string', default: '500' } } });
const cairn = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

const coded = (system: string, code: string, text: string) => ({ coding: [{ system, code }], text });
const rxNorm = 'http://www.nlm.nih.gov/research/umls/rxnorm';
const drugs = [
  coded(rxNorm, '855332', 'Warfarin Sodium 5 MG Oral Tablet'),
  coded(rxNorm, '197806', 'Ibuprofen 600 MG Oral Tablet'),
  coded(rxNorm, '861007', 'Metformin hydrochloride 500 MG Oral Tablet'),
  coded(rxNorm, '314076', 'Lisinopril 10 MG Oral Tablet'),
];

const timeOf = (day: number) => new Date(Date.UTC(2024, 0, 1 + day, 10)).toISOString();

/** Each type's resources for one patient: how many, and the nth. */
const recipes: Record<string, [number, (patient: number, nth: number) => object]> = {
  Patient: [1, (patient) => ({ gender: patient % 2 ? 'male' : 'female', birthDate: `${1940 + (patient % 50)}-06-15` })],
  MedicationRequest: [
    4,
    (patient, nth) => ({
      status: 'completed',
      intent: 'order',
      authoredOn: timeOf(nth * 60),
      medicationReference: { reference: `Medication/drug-${(patient + nth) % drugs.length}` },
      dispenseRequest: { expectedSupplyDuration: { value: 90, code: 'd' } },
    }),
  ],
  Observation: [
    45,
    (patient, nth) => ({
      status: 'final',
      code:
        nth % 9 ? coded('http://loinc.org', '29463-7', 'Weight') : coded('http://loinc.org', '2160-0', 'Creatinine'),
      effectiveDateTime: timeOf(nth * 5),
      valueQuantity: nth % 9 ? { value: 70, unit: 'kg' } : { value: 0.8 + (patient % 10) / 4, unit: 'mg/dL' },
    }),
  ],
};

/** A patient's resources are as far apart in their file as they can be. */
function writeExport(folder: string, patients: number): void {
  mkdirSync(folder);
  const write = (resourceType: string, resources: object[]) =>
    appendFileSync(
      join(folder, `${resourceType}.ndjson`),
      resources.map((resource) => `${JSON.stringify({ resourceType, ...resource })}\n`).join(''),
    );
  write(
    'Medication',
    drugs.map((code, index) => ({ id: `drug-${index}`, code })),
  );
  for (const [type, [count, make]] of Object.entries(recipes)) {
    for (let nth = 0; nth < count; nth++) {
      const of = (patient: number) => ({
        id: `made-up-${patient}-${nth}`,
        subject: type === 'Patient' ? undefined : { reference: `Patient/made-up-${patient}-0` },
        ...make(patient, nth),
      });
      write(
        type,
        Array.from({ length: patients }, (_, patient) => of(patient)),
      );
    }
  }
}

const sayPeak = `import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.log('\\f' + JSON.stringify(process.resourceUsage())));`;

function measure(folder: string) {
  const start = performance.now();
  const hook = `data:text/javascript,${encodeURIComponent(sayPeak)}`;
  const command = ['--import', hook, cairn, 'backtest', 'medication-appropriateness', folder, '--json'];
  const [json = '', usage = ''] = execFileSync(process.execPath, command, { encoding: 'utf8', stdio: 'pipe' }).split(
    '\f',
  );
  const seconds = Number(((performance.now() - start) / 1000).toFixed(1));
  const { patients, resources, evaluations, statuses } = JSON.parse(json);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(usage);
  return {
    patients,
    resources,
    evaluations,
    failed: statuses.failure,
    seconds,
    cpuSeconds: Number(((userCPUTime + systemCPUTime) / 1e6).toFixed(1)),
    peakMb: Math.round(maxRSS / 1024),
  };
}

const root = mkdtempSync(join(tmpdir(), 'cairn-bench-'));
try {
  // The run on one patient fills the compiler's cache, and shows what starting costs.
  const rows = [1, Number(values.patients), Number(values.patients) * 10].map((patients, index) => {
    const folder = join(root, String(index));
    writeExport(folder, patients);
    return measure(folder);
  });
  console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node.js ${process.version}`);
  console.table(rows);
} finally {
  rmSync(root, { recursive: true, force: true });
}
