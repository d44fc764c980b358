import iconv from 'iconv-lite';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SaxesParser } from 'saxes';
import { create } from 'tar';
import { describe, expect, onTestFinished, test } from 'vitest';
import { runCairn } from '../support/cli.js';
import { serveOnLoopback } from '../support/loopback.js';
import { fhirHeader, libraryOf, moduleOf, outputsOf, parameters, patient, valueSetOf } from '../support/resources.js';
import { cairn as main, folderOf, sharedServer } from '../support/server.js';
import { env, inFolder } from './terminal.js';

const cql = `library Dose version '1'
parameter "weight" Integer default 10
define "dose": if "weight" > 50 then 500
  else "weight" * 10
define "Actions":
  Message({ { actionIdentifier: 'give', title: 'Dose réduite' } }, "weight" < 0, 'w', 'Error', 'Negative weight')
`;
const parameter = [
  { name: 'weight', use: 'in', type: 'integer' },
  { name: 'dose', use: 'out', type: 'integer', max: '1' },
];
const dose = {
  'Dose.cql': cql,
  'module.json': moduleOf('dose', 'Library/Dose', { parameter, metadata: { version: '1' } }),
};
const caseOf = (name, rest) => ({ name, now: '2025-01-01T00:00:00Z', ...rest });
const withCases = (...cases) => folderOf({ ...dose, 'cases/all.json': cases, 'cases/patient.json': patient });
const passing = caseOf('light', { expect: { outputs: { dose: 100 } } });

test('init never overwrites', async () => {
  const folder = folderOf({ 'mine/cases/reminder.yaml': 'mine' });
  expect(await inFolder(folder)('init', 'mine')).toMatchObject({ code: 2, stderr: expect.stringContaining('exists') });
  expect(readFileSync(join(folder, 'mine/cases/reminder.yaml'), 'utf8')).toBe('mine');
  expect(() => readFileSync(join(folder, 'mine/module.json'))).toThrow('ENOENT');
});

describe('check', () => {
  test('places each fault, and compiles nothing twice', async () => {
    const elm = { library: { identifier: { id: 'Old' }, schemaIdentifier: { id: 'urn:hl7-org:elm', version: 'r1' } } };
    const rules = [
      { name: 'typo', use: 'in', type: 'integer' },
      { name: 'flag', use: 'out', type: 'Quantity' },
      { name: 'absent', use: 'out', type: 'string' },
    ];
    const cairn = inFolder(
      folderOf({
        'Old.cql': 'library Old\n\ndefine A: 1 + Nothing\n',
        'Old.json': elm,
        'held.json': libraryOf('held', 'library Held\ndefine B: Nowhere'),
        'Reads.cql': `library Reads\n${fhirHeader}\ninclude CairnText version '1.0.0'\nvalueset V: 'urn:missing'\nparameter limit Integer\ncontext Patient\ndefine flag: exists [Condition]`,
        'module.json': JSON.stringify(moduleOf('m', 'Library/Reads', { parameter: rules }), undefined, 2),
        'orphan.json': moduleOf('orphan', 'Library/Gone'),
        'shape.json': valueSetOf('shape', ['a'], { titel: 'x' }),
        'torn.json': '{\n "resourceType": "ValueSet",\n}',
      }),
    );
    const { code, stdout } = await cairn('check', '.');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^Old.cql:3:15: error: .*Nothing.*\n {2}define A: 1 \+ Nothing\n {16}\^$/m);
    for (const line of [
      /^held.json \(its CQL\):2:11: error: .*Nowhere/m,
      /^Reads.cql:5:13: error: ValueSet urn:missing is not loaded/m,
      /^module.json:\d+:\d+: error: The library has no parameter for the input "typo"/m,
      /no define for the output "absent"/,
      /"flag" is Quantity in the module, but boolean in the library/,
      /parameter "limit" has no default/,
      /The logic reads Condition/,
      /^orphan.json:1:\d+: error: Library Library\/Gone is not loaded/m,
      /^shape.json.*titel/m,
      /^torn.json:3:1: error/m,
    ])
      expect(stdout).toMatch(line);
    expect(JSON.parse((await cairn('check', '.', '--json')).stdout)).toMatchObject({ compiled: 0, errors: 11 });
  });

  test('a folder with nothing in it is not a pass', async () => {
    expect((await inFolder(folderOf())('check', '.')).code).toBe(2);
  });
});

describe('test', () => {
  test('a case passes only by what it expects', async () => {
    const status = { status: 'success' };
    const rows = [
      ['passed', '', { data: ['patient.json'], expect: { actions: ['Dose réduite'], definitions: { dose: 100 } } }],
      ['passed', '', { library: 'Dose', parameters: { weight: 60 }, expect: { definitions: { dose: 500 } } }],
      ['passed', '', { parameters: { weight: -1 }, expect: { status: 'failure', message: 'Negative' } }],
      ['failed', 'Dose.cql:6:3', { parameters: { weight: -1 }, expect: { actions: [] } }],
      ['failed', 'outputs.dose', { expect: { outputs: { dose: 99 } } }],
      ['failed', 'definitions.dose', { expect: { definitions: { dose: null } } }],
      ['failed', 'réduite', { expect: { actions: [{ id: 'give', title: 'Other' }] } }],
      ['failed', 'says', { expect: { says: 'Other' } }],
      ['failed', 'outcome', { expect: { outcome: 'within' } }],
      ['error', 'expects nothing', { expect: {} }],
      ['error', 'expects nothing', { expect: { outputs: {} } }],
      ['error', 'expcet', { expect: status, expcet: {} }],
      ['error', 'titel', { expect: { actions: [{ titel: 'x' }] } }],
      ['error', 'no output', { expect: { outputs: { dos: null } } }],
      ['error', 'no definition', { expect: { definitions: { dos: null } } }],
      ['error', 'no input', { parameters: { wieght: 1 }, expect: status }],
      ['error', 'gone.json', { data: ['gone.json'], expect: status }],
      ['error', 'birthdate', { data: [{ resourceType: 'Patient', birthdate: '2000' }], expect: status }],
    ] as const;
    const folder = withCases(...rows.map(([, , held], index) => caseOf(`<${index}> & "\u0001"`, held)));
    const { code, stdout } = await inFolder(folder)('test', '.', '--json', '--junit', 'out/junit.xml');
    expect(code).toBe(1);
    const { cases } = JSON.parse(stdout);
    expect(cases.map((held) => [held.result, JSON.stringify(held)])).toEqual(
      rows.map(([result, text]) => [result, expect.stringContaining(text)]),
    );
    const junit = readFileSync(join(folder, 'out/junit.xml'), 'utf8');
    new SaxesParser().write(junit).close();
    expect(junit).toContain('<testsuites tests="18" failures="6" errors="9"');
  });

  test('lists the branches not taken, and fails below the minimum', async () => {
    const { code, stdout } = await inFolder(withCases(passing))('test', 'cases/all.json', '--min-coverage', '51');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^Dose.cql:3:38: not taken: .*\nBranches: 1 of 2 taken \(50%\)/);
  });

  test('finding no cases is a failure', async () => {
    expect(await inFolder(folderOf(dose))('test', '.')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('no cases'),
    });
  });

  test('takes files as Windows saves them', async () => {
    const saved = (text, encoding) => iconv.encode(text.replaceAll('\n', '\r\n'), encoding, { addBOM: true });
    const folder = folderOf({
      'Mes règles/DOSE.CQL': saved(cql, 'windows-1252'),
      'Mes règles/MODULE.JSON': saved(JSON.stringify(dose['module.json']), 'utf-8'),
      'Mes règles/Cases/A.YML': saved('name: a\nnow: 2025-01-01 10:00:00\nexpect:\n  says: réduite\n', 'utf-16le'),
    });
    expect((await inFolder(folder)('test', 'Mes règles')).stdout).toBe('1 case: 1 passed, 0 failed.\n');
  });

  test('--watch runs again on a change', async () => {
    const cwd = withCases(passing);
    const child = spawn(process.execPath, [main, 'test', '.', '--watch'], { cwd, env: { ...process.env, ...env } });
    onTestFinished(() => void child.kill('SIGKILL'));
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));
    await expect.poll(() => output, { timeout: 60_000 }).toContain('1 passed');
    writeFileSync(join(cwd, 'Dose.cql'), cql.replace('* 10', '* 11'));
    await expect.poll(() => output, { timeout: 60_000 }).toContain('+ outputs.dose: 110');
    child.kill('SIGINT');
    await once(child, 'close');
  });
});

describe('push', () => {
  const server = sharedServer();
  const push = (files, ...args) => inFolder(folderOf(files))('push', '.', '--server', server.url, ...args);
  const doseOf = async (id) =>
    outputsOf((await server.post(`DecisionSupportServiceModule/${id}/$evaluate`, parameters())).body)[0].valueInteger;

  test('stores all or nothing', async () => {
    const { code, stderr } = await push({ 'a.json': valueSetOf('kept-out', ['a']), 'B.cql': 'library B\ndefine X: Y' });
    expect([code, stderr]).toEqual([1, expect.stringContaining('line 2')]);
    expect((await server.get('ValueSet/kept-out')).status).toBe(404);
  });

  test('a published version cannot change, and a new one goes beside it', async () => {
    expect((await push(dose, '--activate')).code).toBe(0);
    const changed = cql.replace('* 10', '* 11');
    expect((await push({ ...dose, 'Dose.cql': changed }, '--activate')).code).toBe(1);
    const module = moduleOf('dose', 'Library/Dose', { parameter, metadata: { version: '2' } });
    const next = await push({ 'Dose.cql': changed.replace("'1'", "'2'"), 'module.json': module }, '--activate');
    expect(next.code, next.stderr).toBe(0);
    expect([await doseOf('dose'), await doseOf('dose-2')]).toEqual([100, 110]);
  });

  test('sends a package in dependency order, with the credential', async () => {
    const cwd = folderOf({ 'package/a.json': dose['module.json'], 'package/z.cql': cql });
    await create({ cwd, file: join(cwd, 'p.tgz'), gzip: true }, ['package']);
    const seen = [];
    const mock = await serveOnLoopback(async (request, response) => {
      const { type, entry } = JSON.parse(Buffer.concat(await request.toArray()).toString());
      seen.push([type, request.headers.authorization, entry.map((held) => held.request.url)]);
      response.setHeader('content-type', 'application/fhir+json');
      response.end(JSON.stringify({ resourceType: 'Bundle', type: `${type}-response`, entry: entry.map(() => ({})) }));
    });
    onTestFinished(mock.close);
    const settings = { CAIRN_SERVER: mock.origin, CAIRN_TOKEN: 'made-up' };
    expect((await runCairn(['push', 'p.tgz'], { cwd, env: settings })).code).toBe(0);
    expect(seen.filter(([type]) => type === 'transaction')).toEqual([
      [
        'transaction',
        'Bearer made-up',
        ['Library/Dose', 'DecisionSupportServiceModule/dose', 'Library/cairn-cases-dose'],
      ],
    ]);
  });
});
