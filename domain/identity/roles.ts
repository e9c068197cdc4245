import { Problem } from '../engine/problem.js';
import { holds, type KeyScope } from './permissions.js';

/** In order of rank. They are code and not rows, so that they take in the permissions of later releases. */
export const BUILT_IN_ROLES: ReadonlyMap<string, { description: string; permissions: KeyScope[] }> = new Map([
  ['admin', { description: 'May do everything.', permissions: ['*'] }],
  [
    'organizer',
    {
      description: 'Runs events: their people, groups, messages, media and programme.',
      permissions: [
        'accounts:read',
        'apps:read',
        'apps:write',
        'users:read',
        'groups:read',
        'groups:write',
        'imports:read',
        'imports:write',
        'templates:read',
        'templates:write',
        'messages:read',
        'messages:write',
        'emailProviders:read',
        'subscriptions:write',
        'announcements:write',
        'notifications:read',
        'notifications:write',
        'media:read',
        'media:upload',
        'media:write',
        'categories:write',
        'moderation:read',
        'distribution:read',
        'distribution:write',
        'analytics:read',
        'talks:review',
        'conferences:write',
        'events:read',
        'automations:read',
        'automations:write',
        'automations:run',
        'roles:read',
      ],
    },
  ],
  [
    'editor',
    {
      description: 'Writes content.',
      permissions: [
        'apps:read',
        'groups:read',
        'templates:read',
        'templates:write',
        'messages:read',
        'announcements:write',
        'media:read',
        'media:upload',
        'media:write',
      ],
    },
  ],
  [
    'moderator',
    {
      description: 'Watches over what people do.',
      permissions: [
        'apps:read',
        'users:read',
        'events:read',
        'media:read',
        'moderation:read',
        'moderation:decide',
        'moderation:editMetadata',
        'moderation:editCustomData',
        'moderation:order',
      ],
    },
  ],
  ['reviewer', { description: 'Judges what others submit.', permissions: ['apps:read', 'talks:review'] }],
  ['contributor', { description: 'Uploads media, and edits their own.', permissions: ['media:upload'] }],
  ['user', { description: 'Everyone who signs in. Sees and changes only their own profile.', permissions: [] }],
]);

export const TARGET_TYPES = ['conference', 'category', 'group'] as const;

/** The one object for which a role is granted. */
export interface Target {
  type: (typeof TARGET_TYPES)[number];
  id: string;
}

/** A role that somebody has, for the whole account unless it has a target. */
export interface Grant {
  role: string;
  permissions: readonly KeyScope[];
  target: Target | null;
}

/** What the grants allow throughout the account, and on the target if one is given. */
export function permissionsFor(grants: readonly Grant[], target?: Target | null): KeyScope[] {
  const applying = grants.filter(
    (grant) => !grant.target || (grant.target.type === target?.type && grant.target.id === target.id),
  );
  return [...new Set(applying.flatMap((grant) => grant.permissions))];
}

/** What the grants allow throughout the account, or on at least one object of a type. */
export function permissionsOnAny(grants: readonly Grant[], type: Target['type']): KeyScope[] {
  return grants.filter(({ target }) => !target || target.type === type).flatMap((grant) => grant.permissions);
}

/** Nobody gives, takes away or takes over more than they hold themselves. */
export function requireHeld(held: readonly Grant[], wanted: readonly KeyScope[], target?: Target | null): void {
  const own = permissionsFor(held, target);
  const lacking = wanted.filter((permission) => !holds(own, permission));
  if (lacking.length === 0) return;
  throw new Problem(
    'forbidden',
    'scopeNotHeld',
    `That involves permissions which you do not hold: ${lacking.join(', ')}.`,
  );
}

/** The names of the roles that hold for the whole account, highest first. */
export function roleNames(grants: readonly Grant[]): string[] {
  const names = new Set([...grants.filter((grant) => !grant.target).map((grant) => grant.role), 'user']);
  const builtIn = [...BUILT_IN_ROLES.keys()].filter((name) => names.has(name));
  return builtIn.toSpliced(-1, 0, ...[...names].filter((name) => !BUILT_IN_ROLES.has(name)).toSorted());
}
