// A Kaltura session (KS) is a signed string, with no row of its own. It is the credential under /kaltura alone.
import { Problem } from '../engine/problem.js';
import { holds, PERMISSIONS, type KeyScope } from './permissions.js';

export const SESSION_TYPES = ['user', 'admin'] as const;
export type SessionType = (typeof SESSION_TYPES)[number];

export const APP_TOKEN_HASHES = ['md5', 'sha1', 'sha256', 'sha512'] as const;

export const DEFAULT_SESSION_SECONDS = 86_400;
export const MAX_SESSION_SECONDS = 10 * 365 * 86_400;

/** By their names in lower case. One that has no value has the empty text. */
export type Privileges = ReadonlyMap<string, string>;

export interface KalturaSession {
  accountId: number;
  type: SessionType;
  /** As the account's own system names the person, who need not be a user here. Empty for nobody. */
  userName: string;
  expiresAt: Date;
  privileges: Privileges;
}

/** Of a name that comes twice, the last value holds. */
export function parsePrivileges(list: string): Privileges {
  const pairs = list.split(',').map((privilege): [string, string] => {
    const [name = '', value = ''] = privilege.split(/:(.*)/s).map((part) => part.trim());
    return name === '*' ? ['all', '*'] : [name.toLowerCase(), value];
  });
  return new Map(pairs.filter(([name]) => name !== ''));
}

export const listPrivileges = (privileges: Privileges): string =>
  [...privileges].map(([name, value]) => (value === '' ? name : `${name}:${value}`)).join(',');

/** Holds the id of the session of ours with which a KS was handed out. */
export const SIGN_IN_PRIVILEGE = 'signin';

export const WIDGET_PRIVILEGES = parsePrivileges('view:*,widget:1');

/** Anybody can get one, so it is worth no more than having no credentials. */
export const isWidgetSession = ({ privileges }: KalturaSession) => privileges.has('widget');

/** Kaltura's role for players, which allows nothing that a permission here is needed for. */
export const PLAYBACK_ROLE = 'PLAYBACK_BASE_ROLE';

/** No privilege adds to this. The role of `setrole` takes away what it does not have. */
export function permissionsOf({ type, userName }: KalturaSession, ofRole: readonly KeyScope[] = ['*']): KeyScope[] {
  const ofType: KeyScope[] = type === 'admin' ? ['*'] : userName === '' ? [] : ['media:upload'];
  return ofRole.includes('*') ? ofType : PERMISSIONS.filter((name) => holds(ofType, name) && holds(ofRole, name));
}

export const invalidSession = (why: string) => new Problem('unauthenticated', 'invalidKs', `The KS ${why}.`);
