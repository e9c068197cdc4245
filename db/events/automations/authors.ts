import type { Author, AuthorRef } from '../../../domain/events/automations/run.js';
import type { Scope } from '../../database.js';
import { getApiKey } from '../../identity/api-keys.js';
import { readGrantsOf } from '../../identity/role-grants.js';
import { findUser } from '../../identity/users.js';

/** What an author may do right now. Nothing if they could not make a request themselves. */
export async function findAuthor(scope: Scope, ref: AuthorRef): Promise<Author | undefined> {
  const { authorType, authorId, provedSecondFactor } = ref;
  const author = { authorType, authorId, provedSecondFactor, expiresAt: null };
  if (authorType === 'user') {
    const user = await findUser(scope, authorId);
    if (user?.status !== 'active' || !user.emailVerifiedAt) return undefined;
    return { ...author, grants: await readGrantsOf(scope, authorId) };
  }
  const { scopes, revokedAt, expiresAt } = await getApiKey(scope, authorId);
  if (revokedAt || (expiresAt && expiresAt <= new Date())) return undefined;
  return { ...author, expiresAt, grants: [{ role: 'key', permissions: scopes, target: null }] };
}
