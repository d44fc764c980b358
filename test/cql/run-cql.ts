import { createHash } from 'node:crypto';
import { compile } from '../../src/cql/compile/compile.js';
import { fhirHelpers } from '../../src/cql/fhir-helpers.js';
import { readHeader } from '../../src/cql/header.js';
import type { CompiledLibrary, SourceLibrary } from '../../src/cql/library.js';
import { loadLogic } from '../../src/cql/logic.js';
import type { Value } from '../../src/cql/value.js';
import { Chart, type ChartEntry } from '../../src/fhir/chart.js';
import { CodeSet, type CodeEntry } from '../../src/fhir/code-set.js';
import type { Resource } from '../../src/fhir/json.js';
import { describeIssue } from '../../src/fhir/outcome.js';

export interface Setup {
  /** The text (CQL or ELM) of the libraries that may be included. FHIRHelpers is always at hand. */
  libraries?: string[];
  modelInfos?: string[];
  /** Resources or Bundle entries. The first Patient is the subject. */
  data?: (Resource | ChartEntry)[];
  /** Value sets and code systems, by URL. */
  codeSets?: Record<string, CodeEntry[] | CodeSet>;
  parameters?: Record<string, Value[]>;
  now?: string;
  /** Those of the resources that are orders being judged. */
  orders?: Resource[];
}

export class CompileFailure extends Error {}

const languageOf = (text: string) => (text.trimStart().startsWith('{') ? 'elm' : 'cql');

export function sourceOf(text: string, libraries: string[] = []): SourceLibrary {
  const includes = readHeader(languageOf(text), text).includes.flatMap(({ name, version, alias }) => {
    const found =
      libraries.find((other) => {
        const header = readHeader(languageOf(other), other);
        return header.name === name && (version === undefined || version === header.version);
      }) ?? (name === 'FHIRHelpers' ? fhirHelpers(version ?? '4.0.1') : undefined);
    return found === undefined ? [] : [[alias, sourceOf(found, libraries)] as const];
  });
  const key = createHash('sha256')
    .update(text + includes.map(([, source]) => source.key).join())
    .digest('hex');
  return { key, language: languageOf(text), text, includes: Object.fromEntries(includes) };
}

/** Throws CompileFailure. */
export function compileCql(text: string, { libraries, modelInfos = [] }: Setup = {}): CompiledLibrary {
  const build = (source: SourceLibrary): CompiledLibrary => {
    const { elm, issues } = compile(source, modelInfos);
    if (elm === undefined) throw new CompileFailure(issues.map(describeIssue).join('\n'));
    const includes = Object.entries(source.includes).map(([alias, included]) => [alias, build(included)]);
    return { key: source.key, elm, includes: Object.fromEntries(includes) };
  };
  return build(sourceOf(text, libraries));
}

export function inputsOf({
  data = [],
  orders,
  codeSets = {},
  parameters = {},
  now = '2024-06-15T12:00:00.000Z',
}: Setup) {
  const entries = data.map((item) => ('resourceType' in item ? { resource: item } : item)) as ChartEntry[];
  const subject = entries.find(({ resource }) => resource.resourceType === 'Patient');
  const chart = new Chart(
    entries,
    {
      patient: subject?.resource,
      references: subject?.fullUrl ? [subject.fullUrl] : [],
    },
    undefined,
    new Set(orders),
  );
  const lookUp = (url: string) => {
    const codes = codeSets[url];
    if (!codes) throw new Error(`${url} is not loaded.`);
    return codes instanceof CodeSet ? codes : new CodeSet(url, codes);
  };
  const terminology = { valueSet: lookUp, codeSystem: lookUp };
  return { chart, terminology, now, parameters: new Map(Object.entries(parameters)) };
}

/** Compiles a library and starts a run of it, by the path that the server takes. */
export function startCql(text: string, setup: Setup = {}) {
  const inputs = inputsOf(setup);
  return { ...loadLogic(compileCql(text, setup)).start(inputs), chart: inputs.chart };
}

/** The value of one expression, which needs no model. */
export const runCql = async (expression: string, setup: Setup = {}) =>
  startCql(`define Result: ${expression}`, setup).evaluate('Result');

/** A value without its kinds, for short expectations. */
export function plain(value: Value): unknown {
  if (value === null) return null;
  if (value.kind === 'List') return value.items.map(plain);
  if (value.kind === 'Tuple') return Object.fromEntries(Object.entries(value.elements).map(([k, v]) => [k, plain(v)]));
  if (value.kind === 'Fhir') return value.json;
  return 'value' in value && value.kind !== 'Quantity' ? value.value : value;
}

export const fhirPreamble = (version = '4.0.1') =>
  `library Test using FHIR version '${version}' include FHIRHelpers version '${version}'`;

/** ELM as older compilers wrote it: no signatures, result types or locators. */
export const untypedElm = (elm: string) =>
  JSON.stringify(JSON.parse(elm), (key, value) => (/^(signature|resultType|locator)/.test(key) ? undefined : value));
