import { invalidToken } from '../../adapters/jwt.js';
import type { Database } from '../../db/database.js';
import { findUsableKey } from '../../db/identity/api-keys.js';
import { readSessionStanding } from '../../db/identity/session-standing.js';
import { Problem } from '../../domain/engine/problem.js';
import { accessTokenReader } from './access-tokens.js';
import type { Caller } from './caller.js';

/** Finds out who is calling, or gives the refusal for whoever needs to know. */
export type Authenticate = (authorization: string | undefined, accessCookie?: string) => Promise<Caller | Problem>;

export const bearerOf = (authorization = '') => /^Bearer +(\S+)$/i.exec(authorization)?.[1];

export function authenticator(db: Database, issuer: string): Authenticate {
  const readAccessToken = accessTokenReader(db, issuer);

  async function byToken(token: string, byCookie: boolean): Promise<Caller> {
    const { userId, sessionId, accountId, issuedAt, expiresAt } = await readAccessToken(token);
    const standing = await readSessionStanding(db, sessionId);
    if (!standing) throw invalidToken();
    // Until the mailbox is proved, this may be a stranger who registered the address of someone who was given a role.
    const grants = standing.emailVerified ? standing.grants : [];
    return {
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
