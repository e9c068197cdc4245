import { invalidToken } from '../../adapters/jwt.js';
import type { Database } from '../../db/database.js';
import { findUsableKey } from '../../db/identity/api-keys.js';
import { readSessionStanding, type SessionStanding } from '../../db/identity/session-standing.js';
import { Problem } from '../../domain/engine/problem.js';
import { commonScopes, narrowGrants, unprovedScopes } from '../../domain/sso/oauth-scopes.js';
import { accessTokenReader } from './access-tokens.js';
import type { Caller, UserCaller } from './caller.js';

/** Finds out who is calling, or gives the refusal for whoever needs to know. */
export type Authenticate = (authorization: string | undefined, accessCookie?: string) => Promise<Caller | Problem>;

export const bearerOf = (authorization = '') => /^Bearer +(\S+)$/i.exec(authorization)?.[1];

/** A KS is Base64 of either kind. An access token has dots, and a key its prefix. */
export const ksIn = (authorization = '') => /^(?:Bearer|KS) +(?!cb[a-z]_)([\w+/=-]{40,})$/i.exec(authorization)?.[1];

/** The caller as an app: with the scopes that both its token and its session have, and no more of the person's roles. */
function asApp(person: UserCaller, app: NonNullable<SessionStanding['app']>, ofToken: string[] = []): UserCaller {
  const scopes = commonScopes(app.scopes, ofToken);
  const unproved = unprovedScopes(scopes, app.hasSecondFactor ? person.secondFactorAt : null, app.policy);
  const usable = scopes.filter((scope) => !unproved.includes(scope));
  const delegation = { clientId: app.clientId, scopes, unproved };
  return { ...person, grants: narrowGrants(person.grants, usable), delegation };
}

export function authenticator(db: Database, issuer: string): Authenticate {
  const readAccessToken = accessTokenReader(db, issuer);

  async function byToken(token: string, byCookie: boolean): Promise<Caller> {
    const { userId, sessionId, accountId, issuedAt, expiresAt, app } = await readAccessToken(token);
    const standing = await readSessionStanding(db, sessionId);
    if (!standing || (standing.app && byCookie)) throw invalidToken();
    // Until the mailbox is proved, this may be a stranger who registered the address of someone who was given a role.
    const grants = standing.emailVerified ? standing.grants : [];
    const person: UserCaller = {
      ...standing,
      grants,
      type: 'user',
      id: userId,
      userId,
      sessionId,
      accountId,
      byCookie,
      token: { issuedAt, expiresAt },
    };
    return standing.app ? asApp(person, standing.app, app?.scopes) : person;
  }

  async function byHeader(authorization: string): Promise<Caller> {
    const credential = bearerOf(authorization);
    if (credential?.includes('.')) return byToken(credential, false);
    const key = credential === undefined ? undefined : await findUsableKey(db, credential);
    if (key) return { ...key, type: 'apiKey', grants: [{ role: 'key', permissions: key.scopes, target: null }] };
    throw new Problem(
      'unauthenticated',
      'invalidCredentials',
      'The key is unknown, revoked or expired, or is not sent as "Bearer <key>".',
    );
  }

  return async (authorization, accessCookie) => {
    try {
      if (authorization) return await byHeader(authorization);
      if (accessCookie) return await byToken(accessCookie, true);
      return new Problem(
        'unauthenticated',
        'authenticationRequired',
        'Send an access token or an API key in the header Authorization: Bearer <token>.',
      );
    } catch (error) {
      if (error instanceof Problem) return error;
      throw error;
    }
  };
}
