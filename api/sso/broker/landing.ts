// Hands a new session to the app.
import { signLandingToken } from '../../../adapters/landing-token.js';
import { getUser } from '../../../db/identity/users.js';
import { randomToken } from '../../../db/opaque-tokens.js';
import type { LoginRoute } from '../../../db/sso/app-subscriptions.js';
import { saveLoginState } from '../../../db/sso/login-states.js';
import { addToTrace } from '../../../db/sso/logins.js';
import { noteSsoSession } from '../../../db/sso/sso-sessions.js';
import {
  DEFAULT_SESSION_SECONDS,
  parsePrivileges,
  SIGN_IN_PRIVILEGE,
} from '../../../domain/identity/kaltura-session.js';
import { CHALLENGE_MINUTES } from '../../../domain/identity/second-factor.js';
import { step } from '../../../domain/sso/login-trace.js';
import { currentSigningKey } from '../../http/access-tokens.js';
import { postTo } from '../../http/browser-answer.js';
import type { Call } from '../../http/operation.js';
import type { Outcome, Path } from '../../http/pages/page.js';
import { issueSession } from '../../identity/kaltura-credentials.js';
import type { SignedIn, SignInCall } from '../../identity/sign-in.js';
import { bindBrowser } from '../browser-binding.js';
import type { LoginInHand } from './login-failure.js';
import { isOwnPage, withQuery } from './login-routes.js';
import type { ProviderSession } from './provider-answers.js';

export const SECOND_FACTOR_PAGE = '/login/sso/second-factor' satisfies Path;

export interface Arrival {
  origURL: string | undefined;
  session: ProviderSession;
}

/** The challenge stays with us, so that nobody can trade it for a session that the broker knows nothing of. */
export type AwaitedCode = Arrival & { challengeToken: string };

/** Another site's session must not also become the browser's at Callboard, where both would spend its refresh token. */
export function signInCallFor(call: Call, { subscription }: LoginRoute): SignInCall {
  return isOwnPage(subscription.appLandingPage, call.dependencies.settings) ? call : { ...call, cookies: undefined };
}

export async function awaitSecondFactor(call: Call, inHand: LoginInHand, awaited: AwaitedCode): Promise<Outcome> {
  const { scope, dependencies, login } = inHand;
  const [token, expiresAt] = [randomToken(), new Date(Date.now() + CHALLENGE_MINUTES * 60_000)];
  await saveLoginState(scope.db, token, {
    loginId: login.id,
    awaits: 'secondFactor',
    browserHash: bindBrowser(call),
    sealedContent: dependencies.secrets.seal(JSON.stringify(awaited)),
    expiresAt,
  });
  await addToTrace(scope, login.id, [step('Asked for the second factor.')], {
    status: 'secondFactorRequired',
    expiresAt,
  });
  return { redirectTo: `${SECOND_FACTOR_PAGE}?state=${token}` };
}

export async function land(
  inHand: LoginInHand,
  route: LoginRoute,
  arrival: Arrival,
  signedIn: SignedIn,
): Promise<Outcome> {
  const { scope, dependencies, login } = inHand;
  const { appLandingPage: page, redirectMethod, appGuid } = route.subscription;
  const { origURL, session } = arrival;
  await noteSsoSession(scope, {
    sessionId: signedIn.sessionId,
    userId: signedIn.user.id,
    authProfileId: route.profile.id,
    appGuid,
    issuer: session.issuer,
    nameId: session.saml?.nameId,
    providerSessionId: session.id,
    sealedLogoutHint: dependencies.secrets.seal(JSON.stringify(session)),
  });
  const landed = step('Signed the user in, and sent them to the landing page.');
  await addToTrace(scope, login.id, [landed], { status: 'succeeded', finishedAt: new Date() });
  if (isOwnPage(page, dependencies.settings)) return { redirectTo: origURL || new URL(page).href };

  const { accessToken, refreshToken } = signedIn.tokens;
  const jwt = await landingToken(inHand, route, arrival, signedIn);
  const ks = route.subscription.issuesKs ? await landingKs(inHand, route, signedIn) : undefined;
  const fields = { accessToken, jwt, ks, origURL };
  // URLs end up in logs and histories, which is no place for a token that lasts a week.
  return redirectMethod === 'HTTP-GET'
    ? { redirectTo: withQuery(page, fields) }
    : postTo(page, { ...fields, refreshToken });
}

const privilegesOf = ({ subscription, profile }: LoginRoute) =>
  subscription.privileges ?? profile.privileges ?? undefined;

/** It names the session that it came with, and ends with that. */
async function landingKs({ scope, dependencies }: LoginInHand, route: LoginRoute, { user, sessionId }: SignedIn) {
  return issueSession(
    { db: scope.db, secrets: dependencies.secrets },
    {
      accountId: scope.accountId,
      type: 'user',
      userName: (await getUser(scope, user.id)).email,
      expiresAt: new Date(Date.now() + DEFAULT_SESSION_SECONDS * 1000),
      privileges: parsePrivileges(`${privilegesOf(route) ?? ''},${SIGN_IN_PRIVILEGE}:${sessionId}`),
    },
  );
}

async function landingToken(
  { scope, dependencies, login }: LoginInHand,
  route: LoginRoute,
  { origURL }: Arrival,
  { sessionId, user: { id } }: SignedIn,
): Promise<string> {
  const user = await getUser(scope, id);
  const claims = {
    iss: dependencies.settings.publicUrl,
    aud: route.subscription.appGuid,
    sub: id,
    jti: login.id,
    sid: sessionId,
    account: scope.accountId,
    authProfileId: route.profile.id,
    externalId: user.externalId ?? undefined,
    email: user.email,
    email_verified: user.emailVerifiedAt !== null,
    given_name: user.firstName ?? undefined,
    family_name: user.lastName ?? undefined,
    privileges: privilegesOf(route),
    origURL,
  };
  return signLandingToken(claims, await currentSigningKey(scope.db, dependencies.secrets));
}
