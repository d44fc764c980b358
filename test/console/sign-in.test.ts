import { describe, expect, it } from 'vitest';
import { makeKey, runCairn } from '../support/cli.js';
import { bearer, folderOf } from '../support/server.js';
import { answerAll, follow, inspect, press, see, sharedConsole } from './browser.js';
import { headInjuryOrder, questionsLinkIn } from './orders.js';

const keys = { caller: '', author: '', auditor: '' };

const { server, open } = sharedConsole(async () => {
  const data = folderOf();
  for (const role of Object.keys(keys)) keys[role] = await makeKey(data, role, role);
  return { data };
});

const promptOf = (page) => page.getByRole('dialog', { name: 'Sign in' });

async function signIn(page, key) {
  await promptOf(page).getByLabel('API key or bearer token').fill(key);
  await press(promptOf(page), 'Sign in');
}

const storedIn = (page) => page.evaluate(() => JSON.stringify([sessionStorage, localStorage, document.cookie]));

/** Waits for the words in which the server refuses that role this request. */
async function seeRefusal(within, role, method, path) {
  const { status, body } = await server.request(method, path, undefined, bearer(keys[role]));
  expect(status).toBe(403);
  await see(within.getByRole('alert'), body.issue[0].diagnostics ?? body.issue[0].details.text);
}

describe('signing in', () => {
  it('refuses a wrong key, and with a right one goes on to sign the order', async () => {
    const page = await open('/');
    await press(page, 'Sign');
    await signIn(page, 'cairn_wrong');
    await see(promptOf(page), 'The server did not accept that key or token.');
    expect(await storedIn(page)).not.toContain('cairn_wrong');
    await inspect(page, 'sign-in');

    await signIn(page, keys.caller);
    await press(page.getByRole('article'), /^Order this instead/);
    await see(page, 'Feedback recorded.');
    await press(page, 'Sign');
    await page.getByRole('list', { name: 'Signed orders', exact: true }).waitFor();

    await press(page, 'Why?');
    await seeRefusal(page.getByRole('dialog'), 'caller', 'GET', 'GuidanceResponse/any/$explain');
  });

  it('leaves the order unchecked and unsigned when it is declined', async () => {
    const page = await open('/');
    await press(page, 'Sign');
    await press(promptOf(page), 'Close');
    await see(page, /^Could not check$/);
    await see(page, 'You are not signed in.');
    await page.getByRole('list', { name: 'Unsigned orders' }).waitFor();
  });

  it("shows the server's refusal where a key lacks the role", async () => {
    const page = await open('/decisions');
    await signIn(page, keys.author);
    await seeRefusal(page, 'author', 'GET', 'GuidanceResponse');
    await inspect(page, 'forbidden');
    await follow(page, 'Statistics');
    await see(page, 'Could not load the statistics');
    await seeRefusal(page, 'author', 'GET', '/statistics');
    await follow(page, 'Order desk');
    await press(page, 'Sign');
    await see(page, /^Could not check$/);
    await seeRefusal(page, 'author', 'GET', '/cds-services');
  });

  it('lets an auditor read records and knowledge, and change nothing', async () => {
    const module = 'DecisionSupportServiceModule/lab-appropriateness';
    const page = await open(`/modules/${module}`);
    await signIn(page, keys.auditor);
    await press(page, 'Retire');
    const dialog = page.getByRole('dialog', { name: /^Retire/ });
    await press(dialog, 'Retire');
    await seeRefusal(dialog, 'auditor', 'PUT', module);
    await page.goto('/decisions?patient=nobody');
    await see(page, 'No recorded decision matches');
  });

  it('asks again once the key is revoked', async () => {
    const key = await makeKey(server.data, 'brief', 'auditor');
    const page = await open('/modules');
    await signIn(page, key);
    await see(page, 'Imaging appropriateness');
    await runCairn(['key', 'revoke', 'brief', '--data', server.data]);
    await expect.poll(async () => (await server.get('Library', bearer(key))).status, { timeout: 45_000 }).toBe(401);
    await follow(page, 'Decisions');
    await see(promptOf(page), 'The server did not accept that key or token.');
  });

  it('keeps the key over a reload, and forgets it on signing out', async () => {
    const page = await open('/modules');
    await signIn(page, keys.caller);
    await see(page, 'Imaging appropriateness');
    await page.reload();
    await see(page, 'Imaging appropriateness');
    expect(await storedIn(page)).toContain(keys.caller);

    await press(page, 'Sign out');
    await promptOf(page).getByLabel('API key or bearer token').waitFor();
    expect(await storedIn(page)).not.toContain(keys.caller);
    expect(await page.locator('body').innerText()).not.toMatch(/Imaging appropriateness|did not accept/);
  });

  it('is not needed on the questions page', async () => {
    const { body } = await server.post('Order/$evaluate', headInjuryOrder(), bearer(keys.caller));
    const page = await open(questionsLinkIn(body));
    await answerAll(page, 'No');
    await see(page, 'Your answers are saved.');
  });
});
