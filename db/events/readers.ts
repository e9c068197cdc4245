import type { KeyScope } from '../../domain/identity/permissions.js';
import { permissionsFor } from '../../domain/identity/roles.js';
import type { Scope } from '../database.js';
import { getApiKey } from '../identity/api-keys.js';
import { readGrantsOf } from '../identity/role-grants.js';
import { findUser } from '../identity/users.js';

/** Somebody who goes on being given events after their request. */
export interface Reader {
  type: 'user' | 'apiKey';
  id: string;
}

/** What they may do throughout the account right now. Nothing, if they could not make a request. */
export async function currentPermissionsOf(scope: Scope, { type, id }: Reader): Promise<KeyScope[]> {
  if (type === 'apiKey') {
    const { scopes, revokedAt, expiresAt } = await getApiKey(scope, id);
    return revokedAt || (expiresAt && expiresAt <= new Date()) ? [] : scopes;
  }
  const user = await findUser(scope, id);
  return user?.status === 'active' && user.emailVerifiedAt ? permissionsFor(await readGrantsOf(scope, id)) : [];
}
