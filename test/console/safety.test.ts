import { describe, expect, it } from 'vitest';
import { about, bundle, fhirHeader, libraryOf, moduleOf, patient, valueSetOf } from '../support/resources.js';
import { fileOf, fill, follow, inspect, press, see, sharedConsole, upload } from './browser.js';
import { headInjuryOrder, questionsLinkIn } from './orders.js';

const { server, open } = sharedConsole();

const markup = '<img src=x onerror=alert(1)><script>alert(2)</script>';
const markdown = `${markup} [link](javascript:alert(3)) ![picture](/picture.png) <a href="javascript:alert(4)">anchor</a> **bold**`;

/** The markup is there to be read, and none of it has become an element or a link. */
async function expectInert(page, within = page.getByRole('main')) {
  await see(within, markup);
  expect(await page.locator('body script, [onerror], img:not(header img)').count()).toBe(0);
  const targets = await page.locator('a[href]').evaluateAll((links) => links.map((link) => link.protocol));
  expect(targets.filter((protocol) => !/^https?:$/.test(protocol))).toEqual([]);
}

describe('hostile text', () => {
  it('stays text in a chart, an order, a card, an override, a record and the statistics', async () => {
    const cql = `library Hostile version '1'\n${fhirHeader}\ncontext Patient
      define "${markup}": First([Condition]).code.text.value
      define Actions: { {
        title: "${markup}", description: '${markdown}', indicator: 'warning',
        documentation: { { title: '${markup}', url: 'javascript:alert(5)' } }
      } }`;
    const source = { type: 'citation', document: { url: 'javascript:alert(6)', title: markup } };
    await server.store(libraryOf('hostile', cql, { name: 'Hostile' }));
    await server.store(
      moduleOf('hostile', 'Library/hostile', {
        status: 'active',
        metadata: {
          title: markup,
          version: markup,
          description: markdown,
          publisher: markup,
          relatedResource: [source],
        },
        text: { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml"><script>alert(7)</script></div>' },
        trigger: [{ type: 'named-event', eventName: 'order-sign' }],
      }),
    );
    const chart = bundle('collection', [
      { ...patient, name: [{ text: markup }] },
      about('Condition', 'c1', { code: { text: markup } }),
    ]);

    const page = await open('/');
    await page.getByLabel('Bundle file').setInputFiles(fileOf('chart.json', chart));
    await page.getByRole('heading', { name: markup }).waitFor();
    for (const label of ['Order', 'Reasons', 'Note']) await fill(page, label, markup);
    await press(page, 'Sign');
    const card = page.getByRole('article', { name: markup });
    await press(card, 'Override');
    await card.getByRole('textbox').fill(markup);
    await press(card, 'Confirm override');
    await see(card, 'Feedback recorded.');
    await expectInert(page, card);
    await inspect(page, 'hostile');

    await press(card, 'Why?');
    await expectInert(page, page.getByRole('dialog'));
    await follow(page, 'Open the full record');
    await page
      .getByRole('region', { name: 'Why?' })
      .getByText(/^The logic:/)
      .first()
      .click();
    await expectInert(page, page.getByRole('region', { name: 'Why?' }));

    for (const path of [
      '/decisions',
      '/decisions/statistics',
      '/modules',
      '/modules/DecisionSupportServiceModule/hostile',
    ]) {
      await page.goto(path);
      await page.getByText('Loading…').first().waitFor({ state: 'hidden' });
      await expectInert(page);
    }
    for (const part of ['Sources', 'The resource']) await page.getByText(part, { exact: true }).click();
    await see(page, 'alert(7)');
    await expectInert(page);

    await page.goto('/libraries/hostile');
    await page.getByLabel('Bundle file').setInputFiles(fileOf('chart.json', chart));
    await page.getByRole('option', { name: markup }).waitFor({ state: 'attached' });
    await press(page, 'Run');
    await expectInert(page, page.getByRole('table', { name: 'Values' }));
  });

  it('stays text in a card that the server did not make safe', async () => {
    const url = 'javascript:alert(8)';
    const card = {
      uuid: '1',
      summary: markup,
      detail: markdown,
      indicator: 'critical',
      source: { label: markup, url },
      links: [{ label: markup, url }],
      suggestions: [{ uuid: '2', label: markup, actions: [] }],
      extension: { 'urn:cairn:decision': '3' },
    };
    const page = await open('/', (tab) =>
      tab.route('**/cds-services/lab-*', (route) => route.fulfill({ json: { cards: [card] } })),
    );
    await press(page, 'Sign');
    const shown = page.getByRole('article', { name: markup });
    await expectInert(page, shown);
    expect(await shown.locator('strong').innerText()).toBe('bold');
    expect(await shown.getByRole('link').count()).toBe(0);
  });

  it('stays text in uploads, errors and the questions page', async () => {
    const page = await open('/libraries');
    await upload(
      page,
      fileOf('<img src=x onerror=alert(9)>.cql', `library Bad define A: "${markup}"`),
      fileOf('set.json', valueSetOf('hostile', ['a'], { title: markup })),
    );
    await expectInert(page, page.getByRole('alert'));
    await page.getByRole('tab', { name: 'Value sets' }).click();
    await expectInert(page, page.getByRole('table'));
    await follow(page, 'Mend it in the editor');
    await expectInert(page, page.getByRole('alert').filter({ hasText: 'Not saved' }));

    const order = headInjuryOrder({ name: markup, study: markup });
    await expectInert(await open(questionsLinkIn((await server.post('Order/$evaluate', order)).body)));
  });
});

describe('the content security policy', () => {
  it('allows no inline script and no other host, with a new nonce each time', async () => {
    const [first, second] = await Promise.all(['/', '/decisions/any'].map((path) => server.get(path)));
    const policy = first.headers.get('content-security-policy');
    expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(policy).not.toMatch(/unsafe|\*|https?:|data:/);
    expect(first.text).toContain(`nonce="${/'nonce-(.+?)'/.exec(policy)[1]}"`);
    expect(second.headers.get('content-security-policy')).not.toBe(policy);
  });

  it('serves scripts with and without gzip, and a readable refusal for one that is missing', async () => {
    const script = /src="(.+?)"/.exec((await server.get('/')).text)[1];
    const [zipped, plain] = await Promise.all(
      ['gzip', 'identity'].map((coding) => server.get(script, { 'accept-encoding': coding })),
    );
    expect([zipped, plain].map(({ headers }) => headers.get('content-encoding'))).toEqual(['gzip', null]);
    expect(zipped.text === plain.text).toBe(true);
    expect((await server.get('/assets/absent.js')).body.resourceType).toBe('OperationOutcome');
  });
});
