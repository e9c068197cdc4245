// The providers are on localhost and Callboard on 127.0.0.1, which to a browser are two sites.
import { enrol } from '../support/authenticator.js';
import { describeWithBrowser, press, withPage } from '../support/browser.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { KIM, socialSteps } from '../support/social-logins.js';
import { useSocialProviders } from '../support/social-servers.js';

const social = await useSocialProviders();
const platform = usePlatform({ worker: false, settings: social.settings });
const { providersOf } = socialSteps(platform);
const see = (page, name) => page.getByRole('heading', { name }).waitFor();
const textOf = (page) => page.locator('main').textContent();

async function continueWith(page, label, { path = '/login', decision = 'Allow' } = {}) {
  await page.goto(`${platform.url}${path}?account=${platform.api.accountId}`);
  await page.getByRole('link', { name: `Continue with ${label}` }).click();
  await press(page, decision);
}

describeWithBrowser('social login in a browser', () => {
  test('someone cancels, registers with Google, links GitHub and unlinks Google', () =>
    withPage(async (page) => {
      await continueWith(page, 'Google', { decision: 'Cancel' });
      await see(page, 'You are not signed in with Google');
      await continueWith(page, 'Google', { path: '/register' });
      await see(page, 'You are signed in');
      expect(await textOf(page)).toMatch(/Kim Lee[^]*Google is linked, as kim@example\.test/);

      await press(page, 'Link GitHub');
      await press(page, 'Allow');
      await page.getByRole('button', { name: 'Unlink GitHub' }).waitFor();
      await press(page, 'Unlink Google');
      await page.getByRole('button', { name: 'Link Google', exact: true }).waitFor();
      expect(await providersOf((await platform.api.get('/users')).items[0])).toEqual(['github']);
    }));

  test("Apple's cross-site POST comes without cookies, and the login completes", () =>
    withPage(async (page) => {
      const posts: any[] = [];
      page.on('request', (request) => request.url().endsWith('/apple/callback') && posts.push(request));
      await continueWith(page, 'Apple');
      await see(page, 'You are signed in');
      expect(await textOf(page)).toContain('Kim Lee');
      const cookies = await Promise.all(posts.map((request) => request.headerValue('cookie')));
      expect(cookies).toEqual([null, expect.stringContaining('callboard_browser=')]);
    }));

  test("a login that begins under another host name than PUBLIC_URL's completes", () =>
    withPage(async (page) => {
      const elsewhere = platform.url.replace('127.0.0.1', 'localhost');
      await page.goto(`${elsewhere}/api/v1/auth/github?account=${platform.api.accountId}`);
      await press(page, 'Allow');
      await see(page, 'You are signed in');
      expect(new URL(page.url()).origin).toBe(platform.url);
    }));

  test.each([
    ['/signed-in', ''],
    ['/signed-in#top', '#top'],
  ])("Facebook's fragment does not reach %s", (returnTo, hash) =>
    withPage(async (page) => {
      const query = new URLSearchParams({ account: platform.api.accountId, returnTo });
      await page.goto(`${platform.url}/api/v1/auth/facebook?${query.toString()}`);
      await press(page, 'Allow');
      await see(page, 'You are signed in');
      expect(new URL(page.url()).hash).toBe(hash);
    }),
  );

  test('the last way in stays, and the page says why', () =>
    withPage(async (page) => {
      await continueWith(page, 'Facebook');
      await press(page, 'Unlink Facebook');
      expect(await page.getByRole('alert').textContent()).toContain('This is your only way to sign in');
    }));

  test('a second factor is asked for at the login, and again for a link once its proof is old', () =>
    withPage(async (page) => {
      const kim = await signUp(platform, KIM, []);
      const { recoveryCodes, wrongCode } = await enrol(kim);
      await continueWith(page, 'LinkedIn');
      await page.getByLabel('Code').fill(recoveryCodes[0]);
      expect((await page.context().cookies()).map(({ name }) => name)).toEqual(['callboard_browser']);
      await press(page, 'Sign in');
      await see(page, 'You are signed in');

      await platform.sql`update sessions set second_factor_at = now() - interval '1 hour' where user_id = ${kim.id}`;
      await press(page, 'Link Apple');
      await page.getByLabel('Code').fill(wrongCode);
      await press(page, 'Confirm');
      await page.getByText('That code is wrong').waitFor();
      await page.getByLabel('Code').fill(recoveryCodes[1]);
      await press(page, 'Confirm');
      await press(page, 'Allow');
      await see(page, 'You are signed in');
      expect(await providersOf(kim)).toEqual(['linkedin', 'apple']);
    }));
});
