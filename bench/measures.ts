import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { Resource } from '../dist/fhir/json.js';
import { bundleOf, libraryRequest, resultsOf, type Results } from './library-call.js';
import type { Case, RuleSet } from './rule-sets.js';

interface Population {
  code: { coding: { code: string }[] };
  criteria: { expression: string };
  count: number;
}

interface Group {
  id: string;
  extension?: { valueCodeableConcept?: { coding: { code: string }[] } }[];
  population: Population[];
}

type Grouped = Resource & { group: Group[]; period: { start: string; end: string } };

const read = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8')) as Grouped;

/** An observation is a function of each member, and not a population that can be counted. */
const populationsOf = ({ population }: Group) =>
  new Map(
    population
      .map((one) => [one.code.coding[0]?.code ?? '', one] as const)
      .filter(([code]) => !code.endsWith('-observation')),
  );

const isRatio = ({ extension = [] }: Group) =>
  extension.some(({ valueCodeableConcept }) => valueCodeableConcept?.coding[0]?.code === 'ratio');

/** Each population is drawn from others, as HL7's Quality Measure guide lays down under "Calculation semantics". */
function membersOf(group: Group, results: Results): Record<string, unknown[]> {
  const criteria = populationsOf(group);
  const meeting = (code: string) =>
    (results[criteria.get(code)?.criteria.expression ?? ''] ?? [])
      .filter(Boolean)
      .map((one) => (one as Resource).id ?? one);
  const among = (members: unknown[], code: string) => members.filter((one) => meeting(code).includes(one));
  const without = (members: unknown[], others: unknown[]) => members.filter((one) => !others.includes(one));
  const initial = meeting('initial-population');
  const denominator = among(initial, 'denominator');
  const excluded = among(denominator, 'denominator-exclusion');
  const remaining = without(denominator, excluded);
  const numerator = among(isRatio(group) ? initial : remaining, 'numerator');
  const measured = among(initial, 'measure-population');
  return {
    'initial-population': initial,
    denominator,
    'denominator-exclusion': excluded,
    numerator,
    'numerator-exclusion': among(numerator, 'numerator-exclusion'),
    'denominator-exception': among(without(remaining, numerator), 'denominator-exception'),
    'measure-population': measured,
    'measure-population-exclusion': among(measured, 'measure-population-exclusion'),
  };
}

function differencesOf(measure: Grouped, report: Grouped, results: Results): string[] {
  return report.group.flatMap((expected, at) => {
    const members = membersOf(measure.group[at] as Group, results);
    return [...populationsOf(expected)]
      .filter(([code, { count }]) => members[code]?.length !== count)
      .map(([code, { count }]) => `group ${at + 1} ${code} has ${members[code]?.length}, not ${count}`);
  });
}

/** Some cases have a claim or a condition of another patient's, which Cairn leaves out. Undefined if this has none. */
function readdressed(resources: Resource[]): Resource[] | undefined {
  const text = JSON.stringify(resources);
  const { id } = resources.find(({ resourceType }) => resourceType === 'Patient') ?? {};
  const mended = text.replace(/"Patient\/[^"]+"/g, `"Patient/${id}"`);
  return mended === text ? undefined : (JSON.parse(mended) as Resource[]);
}

function caseOf(library: string, measure: Grouped, folder: string): Omit<Case, 'name'> {
  const resources = readdirSync(folder).map((file) => read(folder, file));
  const report = resources.find(({ resourceType }) => resourceType === 'MeasureReport');
  if (!report) throw new Error(`${folder} has no MeasureReport.`);
  const valuePeriod = { start: `${report.period.start}T00:00:00.000Z`, end: `${report.period.end}T23:59:59.999Z` };
  const data = resources.filter((resource) => resource !== report);
  const populations = measure.group.flatMap((group) => [...populationsOf(group).values()]);
  const expressions = [...new Set(populations.map(({ criteria }) => criteria.expression))];
  const requestFor = (sent: Resource[]) =>
    libraryRequest(bundleOf(sent), expressions, valuePeriod.end, [{ name: 'Measurement Period', valuePeriod }]);
  const mended = readdressed(data);
  return {
    library,
    request: requestFor(data),
    readdressed: mended && requestFor(mended),
    differences: (response) => differencesOf(measure, report, resultsOf(response)),
  };
}

/**
 * What the maintainers' own run, from their `output_results.csv`, makes of a case's differences.
 * It has no rows for a denominator's exclusions and exceptions.
 */
function maintainersRun(file: string) {
  const rows = parse<Record<string, string>>(readFileSync(file), { columns: true });
  const missed = new Set(
    rows.filter(({ result }) => result !== 'PASS').map((row) => `${row.measure_name}/${row.guid}`),
  );
  return (name: string): Case['excuse'] =>
    (differences) => {
      if (missed.has(name)) return "missed by the maintainers' run too";
      const isUnreported = differences.every((difference) => /denominator-exc/.test(difference));
      return isUnreported ? "only in populations that the maintainers' run does not report" : undefined;
    };
}

export interface Sources {
  checkout: string;
  modelInfos: string[];
  comparison?: string;
  only?: string;
}

/** CMS's quality measures, from a checkout of cqframework/dqm-content-qicore-2025. */
export function measures({ checkout, modelInfos, comparison, only = '' }: Sources): RuleSet {
  const input = join(checkout, 'input');
  const excuseOf = comparison === undefined ? undefined : maintainersRun(comparison);
  const definitionOf = (library: string) => join(input, 'resources/measure', `${library}.json`);
  const cases = readdirSync(join(input, 'tests/measure'))
    .filter((library) => new RegExp(only).test(library) && existsSync(definitionOf(library)))
    .flatMap((library) => {
      const measure = read(definitionOf(library));
      const folder = join(input, 'tests/measure', library);
      return readdirSync(folder, { withFileTypes: true })
        .filter((entry) => entry.isDirectory())
        .map(({ name }) => ({
          name: `${library}/${name}`,
          excuse: excuseOf?.(`${library}/${name}`),
          ...caseOf(library, measure, join(folder, name)),
        }));
    });
  const content = [join(input, 'cql'), join(input, 'vocabulary/valueset/external'), ...modelInfos];
  return { name: 'CMS measures', content, cases };
}
