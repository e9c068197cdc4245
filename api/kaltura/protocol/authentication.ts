import { validate as isUuid, v5 } from 'uuid';
import type { Scope } from '../../../db/database.js';
import { findUsableAppToken } from '../../../db/identity/app-tokens.js';
import { findRole } from '../../../db/identity/custom-roles.js';
import { spendKalturaAction } from '../../../db/identity/kaltura-sessions.js';
import { isSessionAlive } from '../../../db/identity/sessions.js';
import { findUserKnownAs } from '../../../db/identity/users.js';
import { Problem } from '../../../domain/engine/problem.js';
import {
  invalidSession,
  isWidgetSession,
  listPrivileges,
  permissionsOf,
  PLAYBACK_ROLE,
  SIGN_IN_PRIVILEGE,
  type KalturaSession,
} from '../../../domain/identity/kaltura-session.js';
import { permits, readPrivileges } from '../../../domain/identity/privileges.js';
import type { KalturaCaller } from '../../http/caller.js';
import type { ApiDependencies } from '../../http/dependencies.js';
import type { AuthenticateKs } from '../../http/gate.js';
import { openSession } from '../../identity/kaltura-credentials.js';

const CALLER_NAMESPACE = '6f1f6c0e-8a54-4d0b-9d55-3c1b7e2a9f40';

/** Who a KS stands for at this moment. For a widget session that is nobody, and `caller` is the refusal. */
export async function identify(dependencies: ApiDependencies, ks: string) {
  const session = await openSession(dependencies, ks);
  const scope: Scope = { db: dependencies.db, accountId: session.accountId, actor: { type: 'system' } };
  const appTokenId = session.privileges.get('apptoken');
  if (appTokenId !== undefined && !(await findUsableAppToken(scope, appTokenId)))
    throw invalidSession('comes from an app token that was deleted or has expired');
  const caller = isWidgetSession(session)
    ? new Problem('forbidden', 'forbidden', 'A widget session may not do this. Use a user or admin session.')
    : await callerOf(scope, session);
  return { session, caller };
}

type Identified = Awaited<ReturnType<typeof identify>>;

/** Counts one action against the session's privileges, and refuses it unless they allow it. */
export async function admitAction({ db }: ApiDependencies, { session }: Identified, use: { ip: string; path: string }) {
  const restrictions = readPrivileges(listPrivileges(session.privileges));
  if (typeof restrictions === 'string')
    throw invalidSession(`has a privilege that cannot be read: ${restrictions.slice(0, -1)}`);
  const { ip, paths, actionsLimit } = restrictions;
  if (!permits({ ip }, use)) throw invalidSession('is restricted to another IP address');
  const allowed = paths?.map((path) => path.toLowerCase().replace(/^\/kaltura(?=\/)/, ''));
  if (!permits({ paths: allowed }, { ...use, path: use.path.toLowerCase() }))
    throw invalidSession('is restricted to other paths');
  if (actionsLimit && !(await spendKalturaAction(db, session, actionsLimit)))
    throw invalidSession('has used up its actions');
}

/** For the operations of /api/v1 that widgets call. */
export function ksAuthenticator(dependencies: ApiDependencies): AuthenticateKs {
  return async (ks, { ip = '', baseUrl, path }) => {
    try {
      const identified = await identify(dependencies, ks);
      await admitAction(dependencies, identified, { ip, path: baseUrl + path });
      return identified.caller;
    } catch (error) {
      if (error instanceof Problem) return error;
      throw error;
    }
  };
}

async function callerOf(scope: Scope, session: KalturaSession): Promise<KalturaCaller> {
  const { accountId, type, userName } = session;
  const user = userName ? await findUserKnownAs(scope, userName) : undefined;
  if (user?.status === 'blocked')
    throw new Problem('unauthenticated', 'userBlocked', 'The user of this KS is blocked.');
  const sessionId = session.privileges.get(SIGN_IN_PRIVILEGE);
  if (
    sessionId !== undefined &&
    !(user && isUuid(sessionId) && (await isSessionAlive(scope, { sessionId, userId: user.id }, {})))
  )
    throw invalidSession('came with a sign-in that has ended');
  const permissions = permissionsOf(session, await permissionsOfRole(scope, session.privileges.get('setrole')));
  return {
    type: 'kalturaSession',
    id: user?.id ?? v5(`${accountId} ${userName ? `named ${userName}` : type}`, CALLER_NAMESPACE),
    userId: user?.id,
    userName,
    accountId,
    grants: [{ role: type, permissions, target: null }],
  };
}

async function permissionsOfRole(scope: Scope, name: string | undefined) {
  if (name === undefined) return undefined;
  const role = name === PLAYBACK_ROLE ? { permissions: [] } : await findRole(scope, name);
  if (role) return role.permissions;
  throw new Problem('unauthenticated', 'unknownRoleId', 'The privilege setrole names no role of this account.');
}
