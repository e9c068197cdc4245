import { z } from 'zod';
import { authorizationUrl, newChecks } from '../../../adapters/oidc/login.js';
import { samlLoginUrl } from '../../../adapters/saml/login.js';
import { inTransaction, type Scope } from '../../../db/database.js';
import { findLoginRoute, listLoginRoutes, type LoginRoute } from '../../../db/sso/app-subscriptions.js';
import { saveLoginState } from '../../../db/sso/login-states.js';
import { openLogin } from '../../../db/sso/logins.js';
import { step } from '../../../domain/sso/login-trace.js';
import { discover } from '../../../domain/sso/profile-discovery.js';
import { browserAnswer } from '../../http/browser-answer.js';
import { may } from '../../http/caller.js';
import {
  emailAddress,
  EXAMPLE_ID,
  EXAMPLE_TIME,
  id,
  integerIdText,
  name,
  requestBody,
  resource,
  text,
  time,
} from '../../http/fields.js';
import { API_ROOT, operation, type Call } from '../../http/operation.js';
import type { Outcome } from '../../http/pages/page.js';
import { bindBrowser, moveForCookie, mustMoveForCookie } from '../browser-binding.js';
import { connectionOf } from './connections.js';
import { origURL } from './fields.js';
import { failLogin } from './login-failure.js';
import { checkDestination, getOpenRoute, isOwnPage, notSubscribed, obstacleTo } from './login-routes.js';
import { openLoginToken, sealLoginToken } from './login-token.js';
import { samlRequestIdOf, type AwaitedAnswer } from './provider-answers.js';

function loginLink({ dependencies }: Call, { app, profile }: LoginRoute, destination: string | undefined) {
  const request = { accountId: app.accountId, appGuid: app.id, authProfileId: profile.id, origURL: destination };
  const { token, expiresAt } = sealLoginToken(dependencies.secrets, request);
  const path = `${API_ROOT}/sso/login?token=${token}`;
  return { token, expiresAt, path, loginUrl: dependencies.settings.publicUrl + path };
}

export const createLoginToken = operation({
  method: 'POST',
  path: '/sso/login-tokens',
  permission: 'sso:read',
  changesNothing: true,
  summary: 'Get a token that begins a login to an app',
  body: requestBody(
    { appGuid: id, authProfileId: id, origURL },
    { appGuid: EXAMPLE_ID, authProfileId: EXAMPLE_ID, origURL: 'https://portal.example.com/agenda' },
  ),
  output: resource(
    'LoginToken',
    { token: z.string(), loginUrl: z.string().describe('Send the browser here.'), expiresAt: time },
    {
      token: '5c1f09ab.q8Xw1mJ0…',
      loginUrl: 'https://callboard.example.com/api/v1/sso/login?token=5c1f09ab.q8Xw1mJ0…',
      expiresAt: EXAMPLE_TIME,
    },
  ),
  refusals: [409],
  async handle(call) {
    const { scope, body, dependencies } = call;
    const route = await getOpenRoute(scope, body);
    await checkDestination(scope, dependencies.settings, route, ['origURL', body.origURL]);
    return loginLink(call, route, body.origURL);
  },
});

/** Such a request gets the redirect only to pass it on, so a cookie would never reach the browser. */
function isFromAppServer({ caller }: Call, { accountId }: Scope): boolean {
  return caller?.accountId === accountId && may(caller, 'sso:read') && !(caller.type === 'user' && caller.byCookie);
}

async function beginLogin(
  call: Call,
  scope: Scope,
  route: LoginRoute,
  given: { origURL?: string | undefined; email?: string | undefined },
): Promise<Outcome> {
  const { dependencies } = call;
  const { app, subscription, profile } = route;
  const byServer = isFromAppServer(call, scope);
  // Callboard's own cookies go only to the browser that began the login, so that one must come by first.
  if (byServer && isOwnPage(subscription.appLandingPage, dependencies.settings))
    return { redirectTo: loginLink(call, route, given.origURL).loginUrl };
  if (!byServer && mustMoveForCookie(call)) return moveForCookie(call, loginLink(call, route, given.origURL).path);

  const expiresAt = new Date(Date.now() + profile.authStrategyConfig.requestIdExpirationPeriodMs);
  const steps = [
    step(`${byServer ? "The app's server" : 'A browser'} began a login to ${app.name} through ${profile.name}.`),
  ];
  const login = await openLogin(scope, { appGuid: app.id, authProfileId: profile.id, expiresAt, steps });
  const obstacle = obstacleTo(route);
  if (obstacle) return failLogin({ scope, dependencies, login }, obstacle);

  const checks = newChecks();
  await saveLoginState(scope.db, checks.state, {
    loginId: login.id,
    awaits: profile.authStrategy,
    browserHash: byServer ? null : bindBrowser(call),
    sealedContent: dependencies.secrets.seal(
      JSON.stringify({ checks, origURL: given.origURL } satisfies AwaitedAnswer),
    ),
    expiresAt,
  });
  const { saml, oidc } = connectionOf(dependencies, profile);
  return {
    redirectTo: saml
      ? await samlLoginUrl(saml, { requestId: samlRequestIdOf(login), relayState: checks.state })
      : await authorizationUrl(oidc, checks, given.email ? { login_hint: given.email } : {}),
  };
}

function startWithToken(call: Call, token: string): Promise<Outcome> {
  const request = openLoginToken(call.dependencies.secrets, token);
  return inTransaction({ ...call.scope, accountId: request.accountId }, async (scope) => {
    const route = await findLoginRoute(scope, request);
    if (!route) throw notSubscribed();
    return beginLogin(call, scope, route, request);
  });
}

const BEGINS_LOGIN = { permission: 'public', status: 302, output: browserAnswer } as const;
const BY_POST = {
  method: 'POST',
  takesForm: true,
  ownTransactions: true,
  description: "From a browser, or from the app's server with `sso:read`, which then passes the redirect on.",
} as const;
const tokenFields = { token: text(8000).min(1) };

export const startLogin = operation({
  ...BEGINS_LOGIN,
  method: 'GET',
  path: '/sso/login',
  frequent: true,
  summary: 'Send a browser to its provider',
  query: z.object(tokenFields),
  handle: (call) => startWithToken(call, call.query.token),
});

export const startLoginByPost = operation({
  ...BEGINS_LOGIN,
  ...BY_POST,
  path: '/sso/login',
  frequent: true,
  summary: 'Send a browser to its provider, by POST',
  body: requestBody(tokenFields, { token: '5c1f09ab.q8Xw1mJ0…' }),
  handle: (call) => startWithToken(call, call.body.token),
});

/** A form sends the inputs that were left empty too. */
const unlessEmpty = <Value extends z.ZodType>(value: Value) =>
  z.preprocess((given: z.input<Value>) => (given === '' ? undefined : given), value.optional()).optional();

const clueFields = {
  appType: unlessEmpty(name).describe("With neither this nor appGuid, the login is to Callboard's own pages."),
  appGuid: unlessEmpty(id),
  email: unlessEmpty(emailAddress),
  organizationId: unlessEmpty(name),
  authProfileId: unlessEmpty(id),
  origURL: unlessEmpty(origURL),
  account: unlessEmpty(integerIdText).describe('For a browser, which cannot send X-Account.'),
};

function startByDiscovery(call: Call, clues: z.output<z.ZodObject<typeof clueFields>>): Promise<Outcome> {
  const { settings } = call.dependencies;
  const namesApp = Boolean(clues.appGuid ?? clues.appType);
  return inTransaction({ ...call.scope, accountId: clues.account ?? call.scope.accountId }, async (scope) => {
    const candidates = (await listLoginRoutes(scope, clues)).filter(
      (route) => !obstacleTo(route) && (namesApp || isOwnPage(route.subscription.appLandingPage, settings)),
    );
    const route = discover(candidates, clues);
    await checkDestination(scope, settings, route, ['origURL', clues.origURL]);
    return beginLogin(call, scope, route, clues);
  });
}

export const discoverLogin = operation({
  ...BEGINS_LOGIN,
  method: 'GET',
  path: '/sso/discover',
  inCallersAccount: true,
  summary: "Find a person's provider, and send their browser there",
  query: z.object(clueFields),
  refusals: [409],
  handle: (call) => startByDiscovery(call, call.query),
});

export const discoverLoginByPost = operation({
  ...BEGINS_LOGIN,
  ...BY_POST,
  path: '/sso/discover',
  inCallersAccount: true,
  summary: "Find a person's provider, and send their browser there, by POST",
  body: requestBody(clueFields, { appType: 'portal', email: 'ana@example.com' }),
  refusals: [409],
  handle: (call) => startByDiscovery(call, call.body),
});
