import { Problem } from '../../domain/engine/problem.js';
import { holds, type Permission } from '../../domain/identity/permissions.js';
import { permissionsFor, type Grant, type Target } from '../../domain/identity/roles.js';
import type { OAuthScope } from '../../domain/sso/oauth-scopes.js';

interface Identified {
  /** Of the key, or of the user. */
  id: string;
  accountId: number;
  /** A key's scopes count as one grant for the whole account. */
  grants: readonly Grant[];
}

interface KeyCaller extends Identified {
  type: 'apiKey';
  expiresAt: Date | null;
}

/** What a person has allowed the app that calls for them. */
export interface Delegation {
  clientId: string;
  scopes: OAuthScope[];
  /** Those of the scopes that count for nothing until a second factor is proved. */
  unproved: OAuthScope[];
}

export interface UserCaller extends Identified {
  type: 'user';
  userId: string;
  sessionId: string;
  emailVerified: boolean;
  secondFactorAt: Date | null;
  privileges: string | null;
  token: { issuedAt: Date; expiresAt: Date };
  /** A browser sends cookies by itself, so such a request may have been made by another site. */
  byCookie: boolean;
  /** Present if an app is calling. `grants` then holds only what its scopes cover. */
  delegation?: Delegation;
}

/** Calls through Kaltura's protocol. Its `id` is the user's, or else one that follows from the name in the KS. */
export interface KalturaCaller extends Identified {
  type: 'kalturaSession';
  userId: string | undefined;
  /** As the KS has it. Empty for nobody. */
  userName: string;
}

export type Caller = KeyCaller | UserCaller | KalturaCaller;

export function may(caller: Caller | undefined, permission: Permission, target?: Target): boolean {
  if (!caller || (caller.type === 'user' && !caller.emailVerified)) return false;
  return holds(permissionsFor(caller.grants, target), permission);
}

export function emailNotVerified(): Problem {
  return new Problem(
    'forbidden',
    'emailNotVerified',
    'Verify your email address first, with the link that was sent to it.',
  );
}
