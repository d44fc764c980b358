import { describe, it } from 'vitest';
import { inspect, press, see, sharedConsole } from './browser.js';

const { open } = sharedConsole();

const isApi = ({ pathname }) => /^\/(fhir|statistics|question-links)\b/.test(pathname);

describe('a view', () => {
  it.each([
    ['/modules', 'the modules', 'Imaging appropriateness'],
    ['/modules/DecisionSupportServiceModule/lab-appropriateness', 'the module', 'lipidIntervalDays'],
    ['/libraries', 'the libraries', 'CairnHbA1c'],
    ['/libraries/CairnHbA1c', 'the library', 'hba1cIntervalDays'],
    ['/decisions', 'the records', 'No recorded decision matches'],
    ['/decisions/statistics', 'the statistics', 'No decision was recorded'],
    ['/questions/unknown', 'the questions', 'This link is unknown or has expired'],
  ])('at %s shows that it is loading, that it failed, and then what there is', async (path, what, content) => {
    let fail;
    const failing = new Promise((resolve) => (fail = resolve));
    const page = await open(path, (tab) => tab.route(isApi, (route) => failing.then(() => route.abort())));
    await see(page.getByRole('main'), 'Loading…');
    fail();
    const alert = page.getByRole('alert').filter({ hasText: `Could not load ${what}` });
    await see(alert, 'The server did not answer.');
    await page.unrouteAll({ behavior: 'wait' });
    await press(alert, 'Try again');
    await see(page, content);
  });

  it('says that there is no such page', async () => {
    const page = await open('/modules/no/such/page');
    await see(page, 'There is nothing at this address.');
    await inspect(page, 'no-such-page');
  });
});
