import { once } from 'node:events';
import { createServer } from 'node:http';
import { enrol } from '../support/authenticator.js';
import { describeWithBrowser, follow, withPage } from '../support/browser.js';
import { PASSWORD, signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { ANA, linkSteps, otherThan } from '../support/sign-in-links.js';
import { signInMail } from '../support/sign-in-mail.js';

const platform = usePlatform();
const { addUser, setAccount } = linkSteps(platform);
const mailed = (path) => signInMail(platform.relay, ANA, { path });
const headingOf = (page) => page.locator('h1').textContent();
const withoutScripts = (work) =>
  withPage(async (page) => work(await page.context().browser().newPage({ javaScriptEnabled: false })));

function openLogin(page, query = {}) {
  return page.goto(
    `${platform.url}/login?${new URLSearchParams({ account: platform.api.accountId, ...query }).toString()}`,
  );
}

async function submit(page, name, values = {}) {
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label).fill(value);
  await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).click()]);
}

describeWithBrowser('with scripts off', () => {
  test('someone registers, verifies, signs out, resets the password and signs in', () =>
    withoutScripts(async (page) => {
      await openLogin(page);
      await follow(page, 'Create an account');
      await submit(page, 'Create account', { 'Email address': ANA, 'First name': '<b>Ana</b>', Password: 'short' });
      expect(await page.getByRole('alert').textContent()).toMatch(/at least \d+ characters/);
      expect(await page.getByLabel('Password').getAttribute('aria-invalid')).toBe('true');
      await submit(page, 'Create account', { Password: PASSWORD });
      expect(await page.locator('main').textContent()).toMatch(/<b>Ana<\/b>[^]*not verified yet/);

      await submit(page, 'Send the link again');
      await page.goto((await mailed('/verify-email')).url);
      await submit(page, 'Verify my address');
      await follow(page, 'Continue');
      expect(await page.locator('main').textContent()).not.toContain('not verified');
      await submit(page, 'Sign out');
      expect(await page.getByRole('status').textContent()).toBe('You are signed out.');

      await follow(page, 'Use a password');
      await follow(page, 'Forgot your password?');
      await submit(page, 'Email me a link', { 'Email address': ANA });
      await page.goto((await mailed('/reset-password')).url);
      await submit(page, 'Save password', { 'New password': 'short' });
      await submit(page, 'Save password', { 'New password': 'quite another password' });
      await follow(page, 'Sign in');
      await submit(page, 'Sign in', { 'Email address': ANA, Password: PASSWORD });
      expect(await page.getByRole('alert').textContent()).toMatch(/wrong/);
      await submit(page, 'Sign in', { Password: 'quite another password' });
      expect(await headingOf(page)).toBe('You are signed in');
    }));

  test('a mailed code and a second factor lead to an allowed address on another origin', async () => {
    const app = createServer((request, response) => response.end(request.url)).listen(0, '127.0.0.1');
    await once(app, 'listening');
    const origin = `http://127.0.0.1:${(app.address() as any).port}`;
    await setAccount({ returnToAllowList: [origin] });
    const factor = await enrol(await signUp(platform, ANA, []));

    await withoutScripts(async (page) => {
      await openLogin(page, { returnTo: `${origin}/runs?cursor=k%2B9&q=a%26b` });
      await submit(page, 'Email me a link', { 'Email address': ' Ana@X.TEST' });
      const { code } = await mailed('/token');
      await submit(page, 'Sign in', { 'Six-digit code': otherThan(code) });
      expect(await page.getByRole('alert').count()).toBe(1);
      await submit(page, 'Sign in', { 'Six-digit code': code });
      await submit(page, 'Sign in', { Code: factor.wrongCode });
      expect(await page.getByRole('alert').textContent()).toContain('Tries left: 4.');
      expect((await page.context().cookies()).map(({ name }) => name)).toEqual(['callboard_link']);
      await submit(page, 'Sign in', { Code: factor.nextCode });
      expect(await page.locator('body').textContent()).toBe('/runs?cursor=k%2B9&q=a%26b');
    }).finally(() => app.close());
  });

  test('a link needs one click', () =>
    withoutScripts(async (page) => {
      await addUser();
      await openLogin(page);
      await submit(page, 'Email me a link', { 'Email address': ANA });
      await page.goto((await mailed('/token')).url);
      await submit(page, 'Sign in');
      expect(await headingOf(page)).toBe('You are signed in');
    }));
});

describeWithBrowser('with scripts on', () => {
  test('a scanner gets no session, and the browser that asked then gets in without a click', () =>
    withPage(async (page) => {
      await addUser();
      await openLogin(page);
      await submit(page, 'Email me a link', { 'Email address': ANA });
      const { url } = await mailed('/token');

      const scanner = await page.context().browser().newPage();
      await scanner.goto(url);
      expect([await headingOf(scanner), await scanner.locator('script').count()]).toEqual(['Finish signing in', 0]);
      expect(await scanner.context().cookies()).toEqual([]);
      // Nor does the cookie of another request help.
      await openLogin(scanner);
      await submit(scanner, 'Email me a link', { 'Email address': ANA });
      await scanner.goto(url);
      expect([await headingOf(scanner), await scanner.locator('script').count()]).toEqual(['Finish signing in', 0]);

      await page.goto(url, { waitUntil: 'commit' });
      await page.getByRole('heading', { name: 'You are signed in' }).waitFor();
      expect(await page.locator('main').textContent()).toContain(ANA);
    }));

  test('the pages fit a narrow phone, break no policy, and put the focus on an error', () =>
    withPage(async (page) => {
      const complaints: string[] = [];
      page.on('console', (message) => complaints.push(message.text()));
      await page.setViewportSize({ width: 320, height: 640 });
      for (const path of [
        '/login',
        '/login/code',
        '/login/password',
        '/forgot-password',
        '/verify-email',
        '/register',
      ]) {
        await page.goto(platform.url + path);
        expect([path, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([path, 320]);
      }
      expect(complaints.filter((text) => /policy|failed/i.test(text))).toEqual([]);
      await submit(page, 'Create account', { 'Email address': 'ana', Password: PASSWORD });
      await page.locator('[role=alert]:focus').waitFor();
      await follow(page, /email address/);
      expect(await page.evaluate('document.activeElement.name')).toBe('email');
    }));
});
