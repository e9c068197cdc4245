import { holds, PERMISSIONS, type Permission } from '../identity/permissions.js';
import type { Grant } from '../identity/roles.js';

/** What everyone may do with what is their own, so that no role has a permission for it. */
const PERSONAL_SCOPES = {
  'profile:read': 'See your name, email address, profile, roles and mail subscriptions',
  'profile:write': 'Change your name, profile and mail subscriptions',
  'inbox:read': 'Read your messages and notifications',
  'inbox:write': 'Send messages in your name, and manage your inbox',
  'talks:own': 'Submit talks in your name, change them, answer offers, and follow talks',
};

/** A permission that is not listed is closed to apps. None is listed by which an app could get itself a credential. */
const DELEGABLE_PERMISSIONS = {
  'accounts:read': 'See the settings of the account',
  'roles:read': 'See who has which role',
  'apps:read': 'See the sites and events of the account',
  'apps:write': 'Create, change and delete sites and events',
  'users:read': 'See people, with their email addresses',
  'users:write': 'Add people, and change their profiles',
  'groups:read': 'See groups',
  'groups:write': 'Create, change and delete groups, and choose their members',
  'imports:read': 'See imports of people',
  'templates:read': 'See email templates',
  'templates:write': 'Create, change and delete email templates',
  'messages:read': 'See bulk messages, and who got them',
  'messages:write': 'Send bulk messages',
  'emailProviders:read': 'See email providers and sender domains',
  'subscriptions:write': 'Subscribe and unsubscribe people',
  'announcements:write': 'Make announcements',
  'notifications:read': 'See which notifications were sent, and to whom',
  'notifications:write': 'Send notifications',
  'media:read': 'See the media that you can see, and report it to the moderators',
  'media:upload': 'Upload media, change your own, and see what is published',
  'media:write': "See, change and delete anyone's media",
  'categories:write': 'Create, change and delete categories',
  'moderation:read': 'See the moderation queue, its media and its analyses',
  'moderation:decide': 'Approve and reject media',
  'moderation:editMetadata': 'Change the titles and descriptions of media',
  'moderation:editCustomData': 'Change the custom data of media',
  'moderation:order': 'Order analyses of media',
  'moderation:configure': 'Change the rules of moderation',
  'distribution:read': 'See what is distributed to partners',
  'distribution:write': 'Send media to partners, and take it back',
  'distribution:configure': 'Set up partners and feeds',
  'analytics:read': 'See the analytics, with who watched what',
  'talks:review': 'See and rate the talks that were submitted',
  'conferences:write': 'Run conferences: decide on talks, schedule them, and write to their speakers',
  'events:read': 'See what has happened in the account',
  'events:write': 'Post events, which can set off webhooks and automations',
  'audit:read': 'Read the audit log, with IP addresses',
} satisfies Partial<Record<Permission, string>>;

/** Each scope, in the words of the consent page. */
export const SCOPE_WORDS = { ...PERSONAL_SCOPES, ...DELEGABLE_PERMISSIONS };
export type OAuthScope = keyof typeof SCOPE_WORDS;
export const OAUTH_SCOPES = Object.keys(SCOPE_WORDS) as [OAuthScope, ...OAuthScope[]];

export const isOAuthScope = (name: string): name is OAuthScope => Object.hasOwn(SCOPE_WORDS, name);

/** Reads the `scope` parameter, which is a list with spaces between. */
export const scopeNamesIn = (parameter = ''): string[] => [...new Set(parameter.split(' ').filter(Boolean))];

export const commonScopes = (scopes: readonly OAuthScope[], others: readonly string[]) =>
  scopes.filter((scope) => others.includes(scope));

export const permissionsAmong = (scopes: readonly string[]) => PERMISSIONS.filter((name) => scopes.includes(name));

/** The part of a person's roles that the scopes cover. Every check of a permission then holds for both. */
export function narrowGrants(grants: readonly Grant[], scopes: readonly OAuthScope[]): Grant[] {
  const covered = permissionsAmong(scopes);
  return grants.map((grant) => ({ ...grant, permissions: covered.filter((name) => holds(grant.permissions, name)) }));
}

export interface SecondFactorPolicy {
  /** The scopes that demand a second factor, besides those that always do. */
  oauthSecondFactorScopes: OAuthScope[];
  /** For how long an app may use such a scope after the person gave a code. */
  oauthSecondFactorHours: number;
}

export const ALWAYS_PROTECTED: readonly OAuthScope[] = [
  'users:write',
  'moderation:configure',
  'distribution:configure',
  'audit:read',
];

export function demandsSecondFactor(scope: OAuthScope, policy: SecondFactorPolicy): boolean {
  return ALWAYS_PROTECTED.includes(scope) || policy.oauthSecondFactorScopes.includes(scope);
}

/** Those of the scopes that a proof of the second factor at that time, or none, does not satisfy now. */
export function unprovedScopes(scopes: readonly OAuthScope[], provedAt: Date | null, policy: SecondFactorPolicy) {
  const isProved = provedAt !== null && Date.now() - provedAt.getTime() < policy.oauthSecondFactorHours * 3_600_000;
  return isProved ? [] : scopes.filter((scope) => demandsSecondFactor(scope, policy));
}
