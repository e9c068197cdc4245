import { describeWithBrowser, withPage } from '../support/browser.js';
import { startDev } from '../support/dev-instance.js';
import { eventually } from '../support/eventually.js';

describeWithBrowser('callboard dev', () => {
  let dev;
  beforeAll(async () => {
    dev = await startDev();
  });

  test('a newcomer asks for a link, opens it from the inbox and is signed in', () =>
    withPage(async (first) => {
      // A context that can have several tabs.
      const browser = await first.context().browser().newContext();
      const page = await browser.newPage();
      await page.goto(`${dev.url}/login`);
      await page.getByLabel('Email address').fill('mira@example.test');
      await page.keyboard.press('Enter');
      await page.getByRole('heading', { name: 'Check your email' }).waitFor();

      // The inbox's page misses a mail that arrives while it is loading.
      await eventually(async () => expect(await (await fetch(`${dev.inboxUrl}/api/email`)).json()).toHaveLength(1));
      await page.goto(dev.inboxUrl);
      await page.getByText('mira@example.test').first().click();
      const [tab] = await Promise.all([
        browser.waitForEvent('page'),
        page.frameLocator('iframe').first().locator('a[href*="/token?i="]').first().click(),
      ]);
      await tab.getByRole('heading', { name: 'You are signed in' }).waitFor();
      const me = await browser.request.get(`${dev.url}/api/v1/auth/me`);
      expect(await me.json()).toMatchObject({ email: 'mira@example.test', isEmailVerified: true });
    }));
});
