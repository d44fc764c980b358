import { beforeAll, describe, expect, test } from 'vitest';
import type { Elm } from '../../src/cql/elm/elm.js';
import type { CompiledLibrary } from '../../src/cql/library.js';
import { loadLogic } from '../../src/cql/logic.js';
import { readActions } from '../../src/guidance/actions.js';
import { toJson } from '../../src/guidance/fhir-value.js';
import { lintActions } from '../../src/guidance/lint-actions.js';
import { compileCql, fhirPreamble, inputsOf, untypedElm } from '../cql/run-cql.js';

const inWords = (compiled: CompiledLibrary, outputs?: string[]) =>
  lintActions(compiled, outputs).map(({ severity, code, message }) => `${severity} ${code}: ${message}`);

describe('the name', () => {
  test.each([
    ['define "actions": 1', /^error.*mean "Actions"/],
    ['define "Action": 1', /^error.*mean "Actions"/],
    ['define "Actions ": 1', /^error.*mean "Actions"/],
    ['define "Actoins": 1', /^error.*mean "Actions"/],
    ['define "DataRequired": 1', /^error.*mean "Data Required"/],
    ['define "Data Requests": 1', /^error.*mean "Data Requested"/],
    ['define function "Actions"(): 1', /^error.*is a function/],
  ])('%s is a near miss', (text, said) => expect(inWords(compileCql(text))).toEqual([expect.stringMatching(said)]));

  test.each([
    `define "Action": 1 define "Actions": null`,
    `define "Action": 1 define "due": "Action" = 1`,
    `define "Reactions": 1 define "Options": 2`,
    `define private "Actions": { title: 'a' }`,
  ])('%s is sound', (text) => expect(inWords(compileCql(text))).toEqual([]));

  test('of an output is sound', () => expect(inWords(compileCql('define "action": 1'), ['action'])).toEqual([]));
});

const cards = `library Cards
define function Card(title String, level String): { title: title, indicator: level }
define function Noted(note String): { title: 'a', note: note }`;

const preamble = `${fhirPreamble()} include Cards context Patient
define Yes: true
define Rules: { { applies: true, text: 'a', level: 'info' }, { applies: false, text: 'b', level: 'none' } }
define Slips: { { text: 'a', level: 'info' }, { text: 'b', level: 'Warning' } }
define Level: if Yes then 'info' else 'none'`;

/** A mistake, what is said of it, and its correct twin. */
const rows: [mistake: string, said: RegExp, twin: string][] = [
  [`{ { title: 'a', descripton: 'b' } }`, /mean "description"/, `{ { title: 'a', descripton: null } }`],
  [`{ summary: 'a' }`, /elements are: actionIdentifier/, `{ title: 'a', detail: {} }`],
  [
    `if Yes then { { type: 'cancel' } } else null`,
    /create, update, remove/,
    `if Yes then { { type: 'remove' } } else null`,
  ],
  [`{ indicator: if Yes then 'warn' else 'info' }`, /'warn'/, `{ indicator: 'warn' + 'ing' }`],
  [
    `case when Yes then { Title: 'a' } else null end`,
    /mean "title"/,
    `case when Yes then { title: 'a' } else null end`,
  ],
  [`{ { title: 'a' } } union { { titel: 'b' } }`, /mean "title"/, `{ { title: 'a' } } union { { label: 'b' } }`],
  [`flatten { { { tile: 'a' } } }`, /mean "title"/, `flatten { { { title: 'a' } } }`],
  [`{ { { title: 'a' } } }`, /flatten/, `{ { title: 'a' } as Any, null }`],
  [`Rules R where R.applies return { text: R.text }`, /"text"/, `Rules R where R.applies return { title: R.text }`],
  [`Slips R return { indicator: R.level }`, /mean 'warning'/, `Rules R where R.applies return { indicator: R.level }`],
  [`{ indicator: 'none' }`, /'none'/, `if Level = 'none' then null else { indicator: Level }`],
  [`Cards.Card('a', 'high')`, /'high'/, `Cards.Card('high', 'info')`],
  [`Cards.Noted('b')`, /"note"/, `Cards.Noted(null)`],
  [`{ action: { { action: { type: 'delete' } } } }`, /'delete'/, `{ action: { { action: { type: 'remove' } } } }`],
  [`{ link: { label: 'a', URL: 'b' } }`, /"link".*mean "url"/, `{ link: { label: 'a', url: 'b' } }`],
  [`{ link: { { url: 'b' } } }`, /needs the element "label"/, `{ link: { { label: 'a', url: 'b', type: 'smart' } } }`],
  [`{ link: 'http://example.org' }`, /tuple of: label/, `{ documentation: 'http://example.org' }`],
  [
    `{ relatedAction: { actionIdentifier: 'a', relationship: 'later' } }`,
    /before, after/,
    `{ relatedAction: { actionIdentifier: 'a', relationship: 'after', offset: 1 day } }`,
  ],
  [`{ title: 5 }`, /Integer.*ToString/, `{ title: ToString(5), description: Today() }`],
  [`{ title: { 'a', 'b' } }`, /is a list/, `{ title: First({ 'a', 'b' }) }`],
  [`{ title: Concept { display: 'a' } }`, /Concept/, `{ concept: Concept { display: 'a' } }`],
  [`{ title: First(Patient.name) }`, /HumanName/, `{ title: First(Patient.name).family }`],
  [`{ precheckBehavior: true }`, /yes, no/, `{ precheckBehavior: 'yes' }`],
  [`{ resource: 'Patient/1' }`, /resource or a Reference/, `{ resource: { reference: 'Patient/1' } }`],
  [`{ overrideReason: { 'Not now' } }`, /String/, `{ overrideReason: { Code { code: 'later' } }, resource: Patient }`],
  [`Yes`, /Boolean.*Give tuples/, `null`],
  [`if Yes then { 'Stop it' } else null`, /String.*Give tuples/, `List<String> {}`],
  [`[Patient]`, /FHIR.Patient/, `{ FHIR.RequestGroup.Action { title: string { value: 'a' } } }`],
];

describe('the tuples', () => {
  let all: CompiledLibrary;
  beforeAll(() => {
    const lines = rows.flatMap(([mistake, , twin], at) => [`define M${at}: ${mistake}`, `define T${at}: ${twin}`]);
    all = compileCql([preamble, ...lines].join('\n'), { libraries: [cards] });
  }, 60_000);

  /** One compilation serves every row: the definition at hand is renamed. */
  function asActions(name: string): CompiledLibrary {
    const { library } = JSON.parse(all.elm) as { library: Elm };
    const def = (library.statements?.def ?? [])
      .filter((statement) => statement.name === name || !/^[MT]\d/.test(statement.name))
      .map((statement) => (statement.name === name ? { ...statement, name: 'Actions' } : statement));
    return { ...all, elm: JSON.stringify({ library: { ...library, statements: { def } } }) };
  }

  async function run(name: string) {
    const data = [{ resourceType: 'Patient', id: '1', name: [{ family: 'Doe' }] }];
    return readActions(toJson(await loadLogic(asActions(name)).start(inputsOf({ data })).evaluate('Actions')));
  }

  test.each(rows.map((row, at) => [...row, at] as const))('%s', async (_mistake, said, _twin, at) => {
    expect(inWords(asActions(`M${at}`))).toEqual([expect.stringMatching(`^error structure: .*${said.source}`)]);
    await expect(run(`M${at}`)).rejects.toThrow('an action that cannot be read');
    expect(inWords(asActions(`T${at}`))).toEqual([]);
    await expect(run(`T${at}`)).resolves.toBeInstanceOf(Array);
  });

  test('of ELM without types or locators are followed too', () => {
    const compiled = asActions('M0');
    expect(lintActions({ ...compiled, elm: untypedElm(compiled.elm) })).toMatchObject([{ element: 'Test, "Actions"' }]);
  });
});

test('a fault is placed where it is written', () => {
  const compiled = compileCql(`library Main include Cards\ndefine Actions: Cards.Card('a', 'high')`, {
    libraries: [cards],
  });
  expect(lintActions(compiled)).toMatchObject([{ position: { library: 'Main', line: 2, column: 33 } }]);
});

test('a code that a name may give, with no condition to rule it out, is a warning', () => {
  const compiled = compileCql(`define L: if true then 'info' else 'high' define Actions: { indicator: L }`);
  expect(inWords(compiled)).toEqual([expect.stringMatching(/^warning.*'high'/)]);
});

test('functions that each call the next twice are followed only so far', () => {
  const chain = Array.from(
    { length: 40 },
    (_, at) => `define function F${at + 1}(x String): Coalesce(F${at}(x), F${at}(x))`,
  );
  const text = `define function F0(x String): { titel: x } ${chain.join(' ')} define Actions: F40('a')`;
  expect(inWords(compileCql(text))).toEqual([expect.stringContaining('"titel"')]);
});
