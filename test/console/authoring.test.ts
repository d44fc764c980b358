import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { create } from 'tar';
import { describe, expect, it } from 'vitest';
import { fhirHeader, libraryOf, moduleOf, valueSetOf } from '../support/resources.js';
import { folderOf } from '../support/server.js';
import { choosePatient, fileOf, follow, inspect, press, see, sharedConsole, upload } from './browser.js';

const { server, open } = sharedConsole();

const statusOf = async (path) => {
  const { body } = await server.get(path);
  return (body.moduleMetadata ?? body).status;
};

const cqlAt = async (id) => (await server.get(`Library/${id}`, { accept: 'text/cql' })).text;

async function confirm(page, verb) {
  await press(page, verb);
  await press(page.getByRole('dialog'), verb);
}

async function append(page, text) {
  await page.getByLabel('CQL source').click();
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.insertText(text);
}

describe('libraries', () => {
  it('takes a library with an error, marks it, and runs and publishes it once it is mended', async () => {
    const cql = `library Kidney version '1.0.0'\n${fhirHeader}\ncontext Patient\ndefine Results: [Observation]\ndefine Total: Count(Resluts)\n`;
    const page = await open('/libraries');
    await upload(page, fileOf('Kidney.cql', cql));
    await see(page, 'Kidney.cql was not stored');
    await inspect(page, 'libraries');
    await follow(page, 'Mend it in the editor');
    expect(await page.locator('.cm-lintRange-error').first().innerText()).toBe('Resluts');
    await inspect(page, 'library-error');

    await press(page, 'Line 6, column 21');
    await page.keyboard.insertText('Results');
    await press(page, 'Save as a draft');
    await page.waitForURL('**/libraries/Kidney');
    await press(page, 'Run');
    expect(await page.getByRole('row', { name: /^Total/ }).innerText()).toMatch(/Total\s+3$/);
    await see(page.getByRole('row', { name: /^Results/ }), 'HDL cholesterol');
    await inspect(page, 'library-run');

    expect(await statusOf('Library/Kidney')).toBe('draft');
    await confirm(page, 'Publish');
    await see(page, /^Active$/);
    expect(await statusOf('Library/Kidney')).toBe('active');
    expect(await cqlAt('Kidney')).toBe(cql.replace('Resluts', 'Results'));
  });

  it('saves a change to a library in use as a new version, compares it, and measures its impact', async () => {
    const page = await open('/');
    await choosePatient(page, 'farid');
    await press(page, 'Sign');
    await see(page, '1 card needs your response');
    const original = await cqlAt('CairnHbA1c');

    await page.goto('/libraries/CairnHbA1c');
    await page.getByText('default 90').click();
    await page.keyboard.press('End');
    await page.keyboard.press('Backspace');
    await page.keyboard.press('Backspace');
    await page.keyboard.insertText('20');
    await page.keyboard.press('ControlOrMeta+S');
    await page.getByRole('button', { name: 'Save the new version' }).waitFor();
    await inspect(page, 'library-new-version');
    await press(page, 'Save the new version');
    await page.waitForURL('**/libraries/CairnHbA1c-1.0.1');
    expect(await cqlAt('CairnHbA1c')).toBe(original);

    await page.getByRole('tab', { name: 'Compare' }).click();
    await see(page.locator('.cm-deletedChunk'), 'default 90');
    await inspect(page, 'library-compare');
    await page.getByRole('tab', { name: 'Impact' }).click();
    await press(page, 'Measure the impact');
    await see(page, /Lose guidance\s*1/);
    await inspect(page, 'library-impact');
  });

  it("keeps a draft's metadata, and overwrites neither unsaved text nor someone else's save", async () => {
    const library = libraryOf('shared', "library Shared version '1'\ndefine A: 1", { name: 'Shared', title: 'Kept' });
    await server.store(library);
    const page = await open('/libraries/shared');
    await append(page, '\ndefine B: 2');
    await follow(page, 'Modules');
    await press(page, 'Keep editing');
    await press(page, 'Save as a draft');
    await see(page, /· Saved$|^Saved$/);
    expect((await server.get('Library/shared')).body.title).toBe('Kept');

    await server.store({ ...library, title: 'Theirs' });
    await append(page, '\ndefine C: 3');
    await press(page, 'Save as a draft');
    await see(page.getByRole('alert'), 'Not saved');
    expect((await server.get('Library/shared')).body.title).toBe('Theirs');
  });

  it('takes libraries in any order, value sets in each form, and a package', async () => {
    const longName = `package/ValueSet-${'long-'.repeat(25)}.json`;
    const folder = folderOf({
      'package/package.json': { name: 'example.rules' },
      'package/Library-packed.json': libraryOf('packed', 'library Packed define A: 1'),
      [longName]: valueSetOf('packed', ['a']),
    });
    create({ sync: true, gzip: true, cwd: folder, file: join(folder, 'rules.tgz') }, ['package']);
    const archive = readFileSync(join(folder, 'rules.tgz'));

    const page = await open('/libraries');
    await upload(
      page,
      fileOf('Top.cql', 'library Top include Base define A: Base.B'),
      fileOf('Base.cql', '// library Other\nlibrary Base define B: 1'),
      fileOf('one.json', valueSetOf('from-json', ['a'])),
      fileOf(
        'two.xml',
        '<ValueSet xmlns="http://hl7.org/fhir"><id value="from-xml"/><status value="draft"/></ValueSet>',
      ),
      fileOf('from-csv.csv', 'system,code\nhttp://example.org/codes,a\n'),
      fileOf('rules.tgz', archive),
      fileOf('cut.tgz', archive.subarray(0, 100)),
    );
    await see(page, 'cut.tgz was not stored');
    const paths = [
      'Library/Top',
      'Library/Base',
      'Library/packed',
      ...['from-json', 'from-xml', 'from-csv', 'packed'].map((id) => `ValueSet/${id}`),
    ];
    for (const path of paths) expect((await server.get(path)).status, path).toBe(200);
    await page.getByRole('tab', { name: 'Value sets' }).click();
    await page.getByLabel('Search value sets').fill('from-');
    await see(page, /^3 of \d+$/);
    await inspect(page, 'value-sets');
  });

  it('stops unpacking a package at 512 MB', async () => {
    const megabytes = Array(513).fill(Buffer.alloc(2 ** 20));
    const archive = await buffer(Readable.from(megabytes).pipe(createGzip({ level: 1 })));
    const page = await open('/libraries');
    await upload(page, fileOf('huge.tgz', archive));
    await see(page.getByRole('alert'), 'The package unpacks to more than 512 MB.');
  });

  it('publishes a draft that was saved twice without leaving the page', async () => {
    await server.store(libraryOf('twice', "library Twice version '1'\ndefine A: 1", { name: 'Twice', title: 'Kept' }));
    const page = await open('/libraries/twice');
    for (const name of ['B', 'C']) {
      await append(page, `\ndefine ${name}: 2`);
      await press(page, 'Save as a draft');
      await see(page, /· Saved$|^Saved$/);
    }
    await confirm(page, 'Publish');
    await see(page, /^Active$/);
    expect(await statusOf('Library/twice')).toBe('active');
    expect(await cqlAt('twice')).toContain('define C');
  });
});

describe('modules', () => {
  it('finds a module, and shows what it needs', async () => {
    const page = await open('/modules');
    await see(page, 'Imaging appropriateness');
    await inspect(page, 'modules');
    await page.getByLabel('Search modules').fill('no such thing');
    await see(page, 'No modules match.');
    await page.getByLabel('Search modules').fill('lipid');
    await page.getByRole('table').getByRole('link').click();
    await see(page, 'order-sign, order-select');
    await see(page.getByRole('region', { name: 'Parameters' }), 'lipidIntervalDays');
    await see(page.getByRole('region', { name: 'Data requirements' }), 'Observation');
    await see(page.getByRole('region', { name: 'Checks' }), 'Findings: 0');
    await inspect(page, 'module');
  });

  it('activates a module, whose failure the desk then reports, and retires it', async () => {
    await server.storeCql(
      'Broken',
      `library Broken define Actions: Message({ { title: 'x' } }, true, 'x', 'Error', 'The rule broke')`,
    );
    await server.store(
      moduleOf('broken', 'Library/Broken', { trigger: [{ type: 'named-event', eventName: 'order-sign' }] }),
    );
    const page = await open('/modules/DecisionSupportServiceModule/broken');
    await confirm(page, 'Activate');
    await page.getByRole('button', { name: 'Retire' }).waitFor();
    await follow(page, 'Order desk');
    await press(page, 'Sign');
    await see(page, 'Could not check everything');
    await see(page, 'The rule broke');

    await page.goBack();
    await confirm(page, 'Retire');
    await page.getByRole('button', { name: 'Activate' }).waitFor();
    expect(await statusOf('DecisionSupportServiceModule/broken')).toBe('inactive');
  });
});
