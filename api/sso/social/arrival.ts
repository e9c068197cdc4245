// The second half of a login: from the provider's answer to a session, a link, or a code for a front end.
import { invalidToken } from '../../../adapters/jwt.js';
import { finishAuthorization, type CallbackParameters } from '../../../adapters/oidc/login.js';
import type { SocialProvider } from '../../../adapters/social/social-provider.js';
import { inTransaction, type Scope } from '../../../db/database.js';
import { recordEvent } from '../../../db/events/event-log.js';
import { findAccountId } from '../../../db/identity/accounts.js';
import { asUser, isSessionAlive } from '../../../db/identity/sessions.js';
import { accountNamedBy, openStage, spendStage, type Errand } from '../../../db/sso/social-logins.js';
import { linkPerson, userFor } from '../../../db/sso/social-users.js';
import { Problem, wireCode } from '../../../domain/engine/problem.js';
import type { SocialName, SocialPerson } from '../../../domain/sso/social-login.js';
import type { Call } from '../../http/operation.js';
import { urlOf, type Outcome } from '../../http/pages/page.js';
import { afterSignIn } from '../../identity/pages/second-factor-page.js';
import { finishSignIn } from '../../identity/sign-in.js';
import { browserOf } from '../browser-binding.js';
import { connectionOf, providerNamed } from './providers.js';
import { refusalPage } from './refusal-page.js';

/** OAuth's own word, then that of Apple and LinkedIn, then another of LinkedIn's. */
const CANCELLED = ['access_denied', 'user_cancelled_authorize', 'user_cancelled_login'];

export async function arrive(call: Call, name: SocialName, answer: CallbackParameters): Promise<Outcome> {
  const provider = providerNamed(call.dependencies, name);
  const outcome = await takeAnswer(call, provider, answer);
  // A browser carries a fragment through every redirect that has none of its own.
  const mustClear = provider.leavesFragment && 'redirectTo' in outcome && !outcome.redirectTo.includes('#');
  return mustClear ? { redirectTo: `${outcome.redirectTo}#` } : outcome;
}

async function takeAnswer(call: Call, provider: SocialProvider, answer: CallbackParameters): Promise<Outcome> {
  const { dependencies } = call;
  const { outbound, secrets } = dependencies;
  const { name } = provider;
  const state = answer.state ?? '';
  const claim = { stage: 'atProvider', token: state, holder: browserOf(call), provider: name } as const;
  const login = await spendStage(call.scope.db, secrets, claim);
  if (!login) return refuseState(call, name, state);

  const scope = { ...call.scope, accountId: login.accountId };
  const { nonce, codeVerifier, ...errand } = login.content;
  let email: string | undefined;
  try {
    if (CANCELLED.includes(answer.error ?? ''))
      throw new Problem('unauthenticated', 'loginCancelled', 'It was cancelled at the provider, so nothing was done.');
    const connection = await connectionOf(dependencies, provider);
    const authorization = await finishAuthorization(outbound, connection, answer, { state, nonce, codeVerifier });
    const identified = await provider.identify(authorization, { outbound, answer });
    email = identified.email;
    const outcome = await inTransaction(scope, (inside) => conclude(call, inside, errand, identified));
    dependencies.outbox.nudge();
    return outcome;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    dependencies.log.info({ provider: name, code: error.code, reason: error.message }, 'A social login failed');
    return refuse(call, scope, errand, error, email);
  }
}

async function conclude(call: Call, scope: Scope, errand: Errand, person: SocialPerson): Promise<Outcome> {
  const { provider, linkFor, frontEnd, returnTo } = errand;
  if (frontEnd) {
    const code = await openStage(scope, call.dependencies.secrets, {
      stage: 'handedOver',
      holder: linkFor?.sessionId ?? frontEnd.codeChallenge,
      content: { ...errand, person },
    });
    return backTo(frontEnd, { code });
  }
  const visit = { account: String(scope.accountId), returnTo: undefined, form: {} };
  if (!linkFor) return afterSignIn(visit, await signInAs(call, scope, errand, person));

  if (!(await isSessionAlive(scope, linkFor, { lockUser: true }))) throw invalidToken();
  await linkPerson(asUser(scope, { ...scope, userId: linkFor.userId }), linkFor.userId, provider, person);
  return { redirectTo: returnTo ?? urlOf(visit, '/signed-in') };
}

export async function signInAs(call: Call, scope: Scope, { provider, returnTo }: Errand, person: SocialPerson) {
  const userId = await userFor(scope, call.dependencies.secrets, provider, person, returnTo);
  return finishSignIn(call, scope, { userId, method: provider, returnTo });
}

/** The way back must lead to the login's own account, or the person would register in the default one. */
async function refuseState(call: Call, provider: SocialName, state: string): Promise<Outcome> {
  const named = accountNamedBy(state);
  const accountId = (named && (await findAccountId(call.scope.db, named))) || call.scope.accountId;
  const { publicUrl } = call.dependencies.settings;
  const message = `This sign-in has expired, is finished, or began in another browser or under another host name. Start again at ${publicUrl}.`;
  return refuse(
    call,
    { ...call.scope, accountId },
    { provider },
    new Problem('unauthenticated', 'invalidState', message),
  );
}

/** A front end is told in its address, a person on a page that leads back, and a program as by any operation. */
async function refuse(call: Call, scope: Scope, errand: Errand, problem: Problem, email?: string): Promise<Outcome> {
  const { provider, frontEnd } = errand;
  await recordEvent(scope, 'socialLogin.refused', null, { provider, code: problem.code, reason: problem.message });
  if (frontEnd) return backTo(frontEnd, { error: wireCode(problem.code), error_description: problem.message });
  if (call.header('Accept')?.includes('text/html')) return refusalPage(scope.accountId, errand, problem, email);
  throw problem;
}

/** Adds to the query, and leaves the rest of the address as it was given. */
function backTo({ redirectUri, state }: NonNullable<Errand['frontEnd']>, fields: Record<string, string>): Outcome {
  const [address = '', fragment = ''] = redirectUri.split(/(#.*)/);
  const added = new URLSearchParams({ ...fields, ...(state !== undefined && { state }) }).toString();
  return { redirectTo: `${address}${address.includes('?') ? '&' : '?'}${added}${fragment}` };
}
