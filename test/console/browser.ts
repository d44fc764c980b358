import axe from 'axe-core';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { sharedServer } from '../support/server.js';

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH || candidates.find(existsSync);
  if (!found) throw new Error('These tests need Chromium: put it on the PATH, or name it in CHROMIUM_PATH.');
  return found;
}

const args = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const viewports = { desktop: { width: 1366, height: 860 }, tablet: { width: 820, height: 1100 } };

/** One server and one browser for the tests of a file. */
export function sharedConsole(options?) {
  const server = sharedServer(options);
  let browser: Browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath: findChromium(), args })));
  afterAll(() => browser?.close());

  /** A new tab. Its test fails on an uncaught error, a dialog, a breach of the policy, or a request to another host. */
  async function open(path: string, prepare?: (page: Page) => Promise<unknown>): Promise<Page> {
    const page = await browser.newPage({
      baseURL: server.url,
      viewport: viewports.desktop,
      locale: 'en-US',
      reducedMotion: 'reduce',
    });
    page.setDefaultTimeout(45_000);
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(`Uncaught: ${error.message}`));
    page.on('dialog', (dialog) => (faults.push(`Dialog: ${dialog.message()}`), dialog.dismiss()));
    page.on('console', (message) => /Content Security Policy/i.test(message.text()) && faults.push(message.text()));
    page.on(
      'request',
      (request) => new URL(request.url()).origin !== server.url && faults.push(`Request: ${request.url()}`),
    );
    onTestFinished(async ({ task }) => {
      if (task.result?.state === 'fail') console.log(await page.locator('body').innerText());
      await page.close();
      expect(faults).toEqual([]);
    });
    await prepare?.(page);
    await page.goto(path);
    return page;
  }
  return { server, open };
}

/** Waits until the text is shown. */
export const see = (within: Page | Locator, text: string | RegExp) =>
  within.getByText(text).filter({ visible: true }).first().waitFor();

export const press = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('button', { name, exact: true }).first().click();

export const follow = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('link', { name, exact: true }).first().click();

export const fileOf = (name: string, content) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content)),
});

/**
 * Checks the view with axe-core, and that nothing spills over the side of a desktop or a tablet.
 * With CAIRN_SCREENSHOTS set to a folder, it also saves a picture at each width.
 */
export async function inspect(page: Page, name: string): Promise<void> {
  const foremost = page.getByRole('main').or(page.getByRole('dialog')).last();
  await foremost.getByText('Loading…').first().waitFor({ state: 'hidden' });
  for (const size of ['tablet', 'desktop'] as const) {
    await page.setViewportSize(viewports[size]);
    // A spinner behind a dialog never ends.
    await page.waitForFunction(() =>
      document
        .getAnimations()
        .every(({ playState, effect }) => playState !== 'running' || effect.getTiming().iterations === Infinity),
    );
    await expect
      .poll(() => page.evaluate(() => document.documentElement.scrollWidth - innerWidth), { timeout: 5000 })
      .toBeLessThanOrEqual(0);
    const folder = process.env.CAIRN_SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${name}-${size}.png`), fullPage: true, caret: 'initial' });
  }
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(
    "axe.run({ resultTypes: ['violations'], preload: false })",
  );
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(
    serious.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${name}, ${id}: ${html} ${failureSummary}`),
    ),
  ).toEqual([]);
}

export async function choosePatient(page: Page, name: string): Promise<void> {
  await page.getByLabel('Patient', { exact: true }).selectOption(`made-up-${name}`);
}

export async function fill(page: Page, label: string, text: string): Promise<void> {
  await page.getByRole('textbox', { name: label, exact: true }).fill(text);
  await page.keyboard.press('Tab');
}

export async function upload(page: Page, ...files): Promise<void> {
  await page.getByLabel('Files to upload').setInputFiles(files);
}

/** Gives the same answer to every yes-or-no question that is shown. */
export async function answerAll(page: Page, answer: 'Yes' | 'No'): Promise<void> {
  const form = page.getByRole('form', { name: 'Questions' });
  await form.waitFor();
  for (const radio of await form.getByRole('radio', { name: answer, exact: true }).all()) await radio.check();
  await press(form, 'Answer and check again');
}
