import cqlfhir from 'cql-exec-fhir';
import { Code, DateTime, Executor, Library, ValueSet } from 'cql-execution';
import { FhirElement } from '../dist/cql/data/element.js';
import { fhirModel } from '../dist/cql/data/model.js';
import type { CompiledLibrary } from '../dist/cql/library.js';
import { loadLogic } from '../dist/cql/logic.js';
import { isTuple } from '../dist/cql/nodes/structures.js';
import { toValue } from '../dist/cql/results.js';
import type { CodeEntry } from '../dist/fhir/code-set.js';
import { entriesOf } from '../dist/guidance/value-parameters.js';
import type { Program } from '../dist/knowledge/program.js';
import { resultsIn, type Results } from './library-call.js';

function stockLibrary({ elm, includes }: CompiledLibrary): Library {
  const json = JSON.parse(elm);
  const aliasOf = (path: string) =>
    json.library.includes.def.find((one: { path: string }) => one.path === path).localIdentifier;
  return new Library(json, { resolve: (path: string) => stockLibrary(includes[aliasOf(path)]) });
}

/** cql-execution with cql-exec-fhir as they come, on the same ELM and value sets, with all that can be reused prepared once. */
export function stockPair({ logic, vocabulary }: Program, expression: string, now: string) {
  if (!logic) throw new Error('The library does not compile.');
  const version = loadLogic(logic).fhirVersion ?? '4.0.1';
  const valueSets = new Map<string, ValueSet>();
  for (const [key, held] of vocabulary) {
    if (typeof held === 'string') continue;
    const codes = (JSON.parse(held.codes) as CodeEntry[]).map(
      ({ code, system, version }) => new Code(code, system, version),
    );
    valueSets.set(key, new ValueSet(held.url, undefined, codes));
  }
  const findValueSet = (id: string, version?: string) =>
    valueSets.get(`ValueSet ${id}${version ? `|${version}` : ''}`) ?? null;
  const executor = new Executor(stockLibrary(logic), { findValueSet, findValueSetsByOid: () => [] });
  const patients = cqlfhir.PatientSource[`FHIRv${version.replaceAll('.', '')}`]();

  async function evaluate(request: Buffer): Promise<unknown> {
    patients.reset();
    patients.loadBundles([JSON.parse(request.toString()).parameter[0].resource]);
    const { patientResults } = await executor.exec_expression(expression, patients, DateTime.parse(now) as DateTime);
    return Object.values<Record<string, unknown>>(patientResults)[0]?.[expression];
  }

  /** Swaps cql-exec-fhir's objects for ours, so that both results can be written the same way. */
  function comparable(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(comparable);
    if (isTuple(value)) return Object.fromEntries(Object.entries(value).map(([name, one]) => [name, comparable(one)]));
    const { _json: json, _typeInfo: info } = (value ?? {}) as {
      _json?: { value: never };
      _typeInfo?: { name: string };
    };
    const type = info && fhirModel(version).type(info.name.replace('FHIR.', ''));
    return type ? new FhirElement(type, type.primitive ? json?.value : json, { offset: 0 }) : value;
  }

  return {
    respond: async (request: Buffer) => Buffer.from(JSON.stringify((await evaluate(request)) ?? null)),
    results: async (request: Buffer): Promise<Results> =>
      resultsIn(JSON.parse(JSON.stringify(entriesOf(expression, toValue(comparable(await evaluate(request))))))),
  };
}
