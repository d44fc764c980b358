// Runs published rule sets, unchanged, through the server and compares with their authors' expected results.
import { parseArgs } from 'node:util';
import { fhirCommon } from './fhir-common.js';
import { measures } from './measures.js';
import { painSummary } from './pain-summary.js';
import { serveCairn } from './server.js';

export interface Case {
  name: string;
  library: string;
  request: Buffer;
  differences(response: string): string[];
  /** The same request with all its data made the patient's own, if some was not. */
  readdressed?: Buffer;
  /** Why these differences do not show Cairn behind the authors' own engine, if they do not. */
  excuse?: (differences: string[]) => string | undefined;
}

export interface RuleSet {
  name: string;
  content: string[];
  cases: Case[];
}

const text = { type: 'string' } as const;
const { values } = parseArgs({
  options: { ahrq: text, ig: text, cms: text, qicore: text, uscore: text, comparison: text, only: text },
});
const { ahrq, ig, cms: checkout, qicore, uscore, comparison, only } = values;
const modelInfos = [qicore ?? [], uscore ?? []].flat();
const ruleSets = [
  ...(ahrq ? [painSummary(ahrq)] : []),
  ...(ig ? [fhirCommon(ig)] : []),
  ...(checkout && qicore ? [measures({ checkout, modelInfos, comparison, only })] : []),
];
if (ruleSets.length === 0 || Boolean(checkout) !== Boolean(qicore)) {
  console.error(
    'Usage: tsx bench/rule-sets.ts [--ahrq CHECKOUT] [--ig CHECKOUT] [--cms CHECKOUT --qicore MODELINFO [--uscore MODELINFO] [--comparison CSV] [--only PATTERN]]',
  );
  process.exit(2);
}

const own = "Cairn's alone";

for (const { name, content, cases } of ruleSets) {
  const server = await serveCairn(content);
  const misses = new Map<string, number>();
  for (const { name, library, request, readdressed, differences, excuse } of cases) {
    const run = (body: Buffer) =>
      server.post(`/fhir/Library/${library}/$evaluate`, body).then(differences, (error) => [String(error)]);
    const problems = await run(request);
    if (problems.length === 0) continue;
    const isMisaddressed = readdressed && (await run(readdressed)).length === 0;
    const kind = isMisaddressed ? "right once all the data is the patient's own" : (excuse?.(problems) ?? own);
    misses.set(kind, (misses.get(kind) ?? 0) + 1);
    console.log(`${name} (${kind}): ${problems.join('; ')}`);
  }
  await server.stop();
  const passed = [...misses.values()].reduce((rest, count) => rest - count, cases.length);
  console.log(`${name}: ${passed} of ${cases.length} cases give the expected results.`);
  for (const [kind, count] of misses) console.log(`  ${count} misses: ${kind}`);
  if (passed === 0 || misses.has(own)) process.exitCode = 1;
}
