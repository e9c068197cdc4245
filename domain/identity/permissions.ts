export const PERMISSIONS = [
  'accounts:read',
  'accounts:write',
  'accounts:create',
  'apiKeys:read',
  'apiKeys:write',
  'signingKeys:write',
  'roles:read',
  'roles:write',
  'apps:read',
  'apps:write',
  'sso:read',
  'sso:write',
  'oauthClients:read',
  'oauthClients:write',
  'users:read',
  'users:write',
  'groups:read',
  'groups:write',
  'imports:read',
  'imports:write',
  'templates:read',
  'templates:write',
  'signInTemplates:write',
  'messages:read',
  'messages:write',
  'emailProviders:read',
  'emailProviders:write',
  'subscriptions:write',
  'announcements:write',
  'notifications:read',
  'notifications:write',
  'media:read',
  'media:upload',
  'media:write',
  'categories:write',
  'moderation:read',
  'moderation:decide',
  'moderation:editMetadata',
  'moderation:editCustomData',
  'moderation:order',
  'moderation:configure',
  'distribution:read',
  'distribution:write',
  'distribution:configure',
  'talks:review',
  'conferences:write',
  'events:read',
  'events:write',
  'webhooks:read',
  'webhooks:write',
  'audit:read',
] as const;

export type Permission = (typeof PERMISSIONS)[number];

/** A scope is one permission, or `*` for all of them, those of later releases included. */
export const KEY_SCOPES = ['*', ...PERMISSIONS] as const;
export type KeyScope = (typeof KEY_SCOPES)[number];

export function holds(held: readonly KeyScope[], wanted: KeyScope): boolean {
  return held.includes('*') || held.includes(wanted);
}
