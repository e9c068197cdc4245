// Every way of signing in leads back to the consent page, in an account other than the default one.
import { connectApp, oidcProfileOf } from '../support/broker.js';
import { describeWithBrowser, follow, press, withPage } from '../support/browser.js';
import { expectProblem } from '../support/http-client.js';
import { startLoopbackHttp } from '../support/loopback-http.js';
import { parametersOf, registerApp } from '../support/oauth-app.js';
import { startOidcProvider } from '../support/oidc-provider.js';
import { PASSWORD, visitorOf } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { signInMail } from '../support/sign-in-mail.js';
import { KIM } from '../support/social-logins.js';
import { useSocialProviders } from '../support/social-servers.js';

const social = await useSocialProviders();
const platform = usePlatform({ settings: social.settings });
const site = await startLoopbackHttp(() => ({ body: 'The app' }));
afterAll(() => site.close());

async function openMail(page, path, count = 1) {
  await page.goto((await signInMail(platform.relay, KIM, { path, count })).url, { waitUntil: 'commit' });
}

async function continueWith(page, label) {
  await follow(page, `Continue with ${label}`);
  await press(page, 'Allow');
}

async function verifyByMail(page, count = 1) {
  await openMail(page, '/verify-email', count);
  await press(page, 'Verify my address');
  await follow(page, 'Continue');
}

/** The app sends Kim to the sign-in page, and has her token once `signIn` has led to the consent page. */
const expectConsentAfter = (signIn) =>
  withPage(async (page) => {
    const app = await registerApp(platform.api, { redirectUris: [`${site.url}/callback`] });
    await page.goto(app.authorizeUrl());
    await signIn(page);
    await page.getByRole('heading', { name: 'Allow Planner' }).waitFor();
    await press(page, 'Allow');
    await page.waitForURL(`${site.url}/callback?**`);
    const tokens = app.actingWith(await app.exchange(parametersOf(page.url()).code));
    expect(await tokens.get('/auth/me')).toMatchObject({ email: KIM, accountId: platform.api.accountId });
  });

describeWithBrowser('an app gets its consent', () => {
  test('after a magic link', () =>
    expectConsentAfter(async (page) => {
      await platform.api.post('/users', { email: KIM });
      await press(page, 'Email me a link', { 'Email address': KIM });
      await page.getByRole('heading', { name: 'Check your email' }).waitFor();
      await openMail(page, '/token');
    }));

  test('after a social login', () => expectConsentAfter((page) => continueWith(page, 'Apple')));

  test('after single sign-on', async () => {
    const client = { redirect_uris: [`${platform.url}/api/v1/sso/oidc/callback`] };
    const idp = await startOidcProvider({ host: 'localhost', accounts: { kim: { email: KIM } }, client });
    try {
      await connectApp(platform.api, oidcProfileOf(idp), { appLandingPage: `${platform.url}/signed-in` });
      await expectConsentAfter(async (page) => {
        await follow(page, 'Use single sign-on');
        await press(page, 'Continue', { 'Email address': KIM });
        await press(page, 'Continue', { Login: 'kim' });
      });
    } finally {
      await idp.close();
    }
  });

  test('after registering, and verifying the address', () =>
    expectConsentAfter(async (page) => {
      await follow(page, 'Create an account');
      await press(page, 'Create account', { 'Email address': KIM, Password: PASSWORD });
      await page.getByText('First verify your address').waitFor();
      await verifyByMail(page);
    }));

  test.each([1, 2])('after a provider that does not vouch, and the verification link of mail %d', (count) =>
    expectConsentAfter(async (page) => {
      await continueWith(page, 'Facebook');
      await signInMail(platform.relay, KIM);
      await page.getByText('First verify your address').waitFor();
      if (count === 2) await press(page, 'Send the link again');
      await verifyByMail(page, count);
    }),
  );

  test('after a forgotten password', () =>
    expectConsentAfter(async (page) => {
      await platform.api.post('/users', { email: KIM });
      await follow(page, 'Use a password');
      await follow(page, 'Forgot your password?');
      await press(page, 'Email me a link', { 'Email address': KIM });
      await openMail(page, '/reset-password');
      await press(page, 'Save password', { 'New password': PASSWORD });
      await follow(page, 'Sign in');
      await press(page, 'Sign in', { 'Email address': KIM, Password: PASSWORD });
    }));

  test('from an invited person who tries Google first, which works once they have used a link', () =>
    expectConsentAfter(async (page) => {
      await platform.api.post('/users', { email: KIM });
      await continueWith(page, 'Google');
      await press(page, `Email a link to ${KIM}`);
      await page.getByRole('heading', { name: 'Check your email' }).waitFor();
      await openMail(page, '/token');
      await follow(page, 'Sign in as someone else');
      await continueWith(page, 'Google');
    }));
});

test.each(['forgot-password', 'resend-verification'])(
  '%s takes no returnTo that is off the allow-list',
  async (path) => {
    const refused = await visitorOf(platform.api)(path, { email: KIM, returnTo: 'https://other.test/' });
    expectProblem(refused, 400, 'RETURN_TO_NOT_ALLOWED');
  },
);
