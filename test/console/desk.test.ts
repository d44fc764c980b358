import { describe, expect, it } from 'vitest';
import { bundle } from '../support/resources.js';
import { answerAll, choosePatient, fileOf, fill, follow, inspect, press, see, sharedConsole } from './browser.js';
import { headInjuryOrder, questionsLinkIn } from './orders.js';

const { server, open } = sharedConsole();

const guidanceOf = (page) => page.getByRole('region', { name: 'Guidance' });

const actionsOf = async (module) => (await server.get(`/statistics?module=${module}`)).body.modules[0].actions;

describe('the order desk', () => {
  it('replaces an order with the suggestion, sends feedback, and then signs in silence', async () => {
    const page = await open('/');
    await see(page, 'Nothing has been checked yet');
    await inspect(page, 'desk-empty');
    await press(page, 'Sign');
    const card = page.getByRole('article');
    await see(card, 'Warning');
    await see(card, /Appropriateness \d of 9/);
    await see(card, 'Source:');
    await inspect(page, 'desk-card');

    await press(card, /^Order this instead/);
    await see(card, 'Feedback recorded.');
    const unsigned = await page.getByRole('list', { name: 'Unsigned orders' }).innerText();
    expect(unsigned).toMatch(/^MR/);
    expect(unsigned).not.toContain('Head CT');
    expect(await actionsOf('imaging-appropriateness')).toMatchObject([{ fired: 1, accepted: 1, overridden: 0 }]);

    await press(page, 'Sign');
    await see(page, 'Checked, nothing to report');
    await page.getByRole('list', { name: 'Signed orders', exact: true }).waitFor();
    await press(page, 'Request and response');
    await page.getByRole('dialog').getByText('Request', { exact: true }).first().click();
    await see(page.getByRole('dialog'), '"hook": "order-sign"');
    await inspect(page, 'desk-request');
  });

  it('signs only once each card is overridden with a reason, and explains from the chart', async () => {
    const page = await open('/');
    await choosePatient(page, 'boris');
    await press(page, 'Sign');
    await see(page, '2 cards need your response');
    const [first, second] = await page.getByRole('article').all();
    await see(first, 'Critical');

    await press(first, 'Why?');
    await see(page.getByRole('dialog'), 'Creatinine');
    await see(page.getByRole('dialog'), 'Warfarin 5 mg tablet');
    await inspect(page, 'desk-why');
    await page.keyboard.press('Escape');

    await press(first, 'Override');
    expect(await first.getByRole('button', { name: 'Confirm override' }).isDisabled()).toBe(true);
    await first.getByLabel('The benefit outweighs the risk').check();
    await inspect(page, 'desk-override');
    await press(first, 'Confirm override');
    await see(page, 'Not signed yet.');
    await press(second, 'Override');
    await second.getByRole('textbox').fill('Two days only');
    await press(second, 'Confirm override');
    await page.getByRole('list', { name: 'Signed orders', exact: true }).waitFor();

    await Promise.all([first, second].map((card) => see(card, 'Feedback recorded.')));
    const actions = await actionsOf('medication-appropriateness');
    expect(actions.map(({ overridden }) => overridden)).toEqual([1, 1]);
    expect(actions.flatMap(({ reasons }) => reasons.map(({ code }) => code))).toContain('benefit-outweighs-risk');
    await press(page, 'Start a new order');
    await see(page.getByRole('region', { name: 'Boris Sample' }), 'Ibuprofen');
  });

  it('asks a question in place, and evaluates again with the answer', async () => {
    const page = await open('/');
    await choosePatient(page, 'chidi');
    await press(page, 'Sign');
    await see(page, 'Incomplete');
    await inspect(page, 'desk-questions');
    await answerAll(page, 'No');
    await see(page, 'Outside guidelines');
    await press(page, 'Cancel this order');
    await see(page, 'No order is left to sign.');
  });

  it('checks an order again once it is given a further reason', async () => {
    const page = await open('/');
    await choosePatient(page, 'dana');
    await press(page, 'Sign');
    await see(page, 'Outside guidelines');
    await press(page, /^Change Lumbar MRI/);
    await page.getByRole('textbox', { name: 'Reasons' }).fill('cauda');
    await page.getByRole('option', { name: 'Cauda equina syndrome' }).click();
    await page.keyboard.press('Tab');
    await press(page, 'Sign');
    await see(page, 'Within guidelines');
    await see(page, 'for Low back pain, Cauda equina syndrome');
    await inspect(page, 'desk-signed');
  });

  it('turns a reminder into an unsigned order', async () => {
    const page = await open('/');
    await choosePatient(page, 'farid');
    await fill(page, 'Order', '');
    await press(page, 'Check for reminders');
    const card = page.getByRole('article').filter({ hasText: /zoster/i });
    await card.waitFor();
    await inspect(page, 'desk-reminders');
    await press(card, 'Accept');
    await see(page.getByRole('list', { name: 'Unsigned orders' }), /zoster/i);
    await press(page, 'Sign');
    await page.getByRole('list', { name: 'Signed orders', exact: true }).waitFor();
  });

  it.each([
    ['elif', 'Incomplete'],
    ['farid', 'Outside guidelines'],
  ])("raises a card for %s's order", async (name, outcome) => {
    const page = await open('/');
    await choosePatient(page, name);
    await press(page, 'Sign');
    await see(page, '1 card needs your response');
    await see(page, outcome);
  });

  it('can be worked by keyboard, and tells an order that no guideline covers from one that was not checked', async () => {
    const page = await open('/');
    await page.getByRole('textbox', { name: 'Order', exact: true }).focus();
    await page.keyboard.press('ControlOrMeta+A');
    await page.keyboard.type('Lumbar radiographs');
    await page.keyboard.press('Enter');
    await see(page, 'No guideline here covers: Lumbar radiographs.');
    expect(await page.locator(':focus').innerText()).toContain('Checked, nothing to report');

    const other = await open('/');
    await other.getByRole('textbox', { name: 'Order', exact: true }).fill('Hearing test');
    await other.keyboard.press('Enter');
    await see(other, '(Hearing test) was not checked');
    expect(await guidanceOf(other).innerText()).not.toContain('nothing to report');
  });

  it('never shows a failed check as silence', async () => {
    const failing = '**/cds-services/imaging-appropriateness';
    const page = await open('/', (tab) =>
      tab.route(failing, (route) => route.fulfill({ status: 502, body: 'Bad gateway' })),
    );
    await press(page, 'Sign');
    await see(page, 'Could not check everything');
    await see(page, 'Imaging appropriateness gave no answer');
    expect(await guidanceOf(page).innerText()).not.toContain('nothing to report');
    await page.getByRole('list', { name: 'Unsigned orders' }).waitFor();
    await inspect(page, 'desk-failed');
    await page.unroute(failing);
    await press(page, 'Check again');
    await see(page, '1 card needs your response');
  });

  it('takes a loaded Bundle to be partial until told that it is the whole chart', async () => {
    const page = await open('/');
    await page.getByLabel('Bundle file').setInputFiles(fileOf('empty.json', bundle('collection', [])));
    await see(page, 'A chart needs one Patient, and empty.json has 0.');
    const entry = [
      {
        fullUrl: 'urn:uuid:1',
        resource: { resourceType: 'Patient', name: [{ text: 'Hana Madeup' }], birthDate: '1980-01-01' },
      },
      {
        resource: {
          resourceType: 'AllergyIntolerance',
          patient: { reference: 'urn:uuid:1' },
          code: { text: 'Penicillin' },
        },
      },
    ];
    await page.getByLabel('Bundle file').setInputFiles(fileOf('chart.json', bundle('collection', [], { entry })));
    await page.getByRole('heading', { name: 'Hana Madeup' }).waitFor();
    await page.getByText('Medication', { exact: true }).click();
    await fill(page, 'Order', 'Acetaminophen 500 mg tablet');
    await page.getByLabel('Dose in mg').fill('500');
    await press(page, 'Sign');
    await see(page.getByRole('article'), 'Not checked');
    await see(page, 'Could not check everything');
    await press(page, 'Sign without the check');
    await press(page, 'Start a new order');

    await page.getByRole('switch').check();
    await page.getByText('Medication', { exact: true }).click();
    await fill(page, 'Order', 'Amoxicillin');
    await press(page, 'Sign');
    await see(page.getByRole('article'), 'Critical');
    expect(await guidanceOf(page).innerText()).not.toContain('Not checked');
  });
});

describe('decisions', () => {
  it('lists, filters, explains and replays records', async () => {
    const page = await open('/');
    await choosePatient(page, 'farid');
    await press(page, 'Sign');
    await see(page, '1 card needs your response');
    await follow(page, 'Decisions');
    await page.getByRole('table').waitFor();
    await inspect(page, 'decisions');
    await page.getByLabel('Patient id').fill('nobody');
    await see(page, 'No recorded decision matches');
    await page.goto('/decisions?patient=made-up-farid&module=lab-appropriateness');
    await page.getByRole('table').getByRole('link').first().click();
    await see(page.getByRole('region', { name: 'Why?' }), '9.4 %');
    await press(page, 'Replay');
    await see(page, 'The replay gave the same result');
    await inspect(page, 'decision');

    await page.goto('/decisions/statistics?module=lab-appropriateness');
    await page.locator('.recharts-bar-rectangle path').first().waitFor();
    await page.goto('/decisions/statistics');
    await see(page, 'Reasons for overriding');
    await inspect(page, 'statistics');
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'CSV')]);
    expect(download.suggestedFilename()).toBe('cairn-statistics.csv');
  });

  it('says so when a record is not there', async () => {
    await see(await open('/decisions/absent'), 'Could not load the decision');
  });

  it('verifies a signed result, and refuses one that was changed', async () => {
    const { text } = await server.post('Order/$evaluate', headInjuryOrder());
    const page = await open('/decisions/verify');
    await page.getByRole('textbox').fill(text);
    await press(page, 'Verify');
    await see(page, 'The signature is valid');
    await inspect(page, 'verify');
    await page.getByRole('textbox').fill(text.replaceAll('"incomplete"', '"within"'));
    await press(page, 'Verify');
    await see(page, 'Not valid');
  });
});

describe('the questions page', () => {
  it('takes the answers, which the next evaluation of the order then uses', async () => {
    const order = headInjuryOrder({ name: 'Ivo Dummy' });
    const page = await open(questionsLinkIn((await server.post('Order/$evaluate', order)).body));
    await see(page, 'Ivo Dummy');
    expect(await page.getByRole('link').count()).toBe(0);
    await inspect(page, 'questions');
    await page.getByRole('radio', { name: 'No', exact: true }).first().check();
    await press(page, 'Answer and check again');
    await see(page, 'Further questions');
    await answerAll(page, 'No');
    await see(page, 'Outside guidelines');
    await inspect(page, 'questions-result');
    const { parameter } = (await server.post('Order/$evaluate', order)).body;
    expect(parameter.find(({ name }) => name === 'result').resource.code.coding[0].code).toBe('outside');
  });

  it('says that a link has expired', async () => {
    await see(await open('/questions/unknown'), 'This link is unknown or has expired');
  });
});
