import { z } from 'zod';
import { LINK_CHANNELS, LINK_PURPOSES } from '../../identity/one-time-link.js';
import { code, count, fields, id, kind, lifeOf, readWith, word, words } from './event-kind.js';

const grant = { role: word, target: z.object({ type: word, id }).nullable() };
const link = {
  purpose: z.enum(LINK_PURPOSES),
  channel: z.enum(LINK_CHANNELS).optional(),
  userId: id.nullish(),
  by: word.optional().describe('Whether the token or the code was used.'),
  code,
};
/** A link in a bulk message has no row, so its events have no entityId. */
const usedLink = { ...link, bulkMessageId: id.optional() };
const importing = {
  counts: z.object({ rows: count, created: count, updated: count, duplicates: count, rejected: count }),
  code,
};

export const identityEvents = {
  ...readWith('accounts:read', {
    'account.created': kind('The account was created.'),
    'account.updated': kind("The account's name or settings were changed.", { fields }),
    'signingKey.rotated': kind('Access tokens are signed with a new key.'),
  }),
  ...readWith('apiKeys:read', {
    'account.kalturaSecretsRenewed': kind("The account's Kaltura secrets were replaced."),
    'apiKey.created': kind('An API key was created.', { scopes: words }),
    'apiKey.revoked': kind('An API key was revoked.'),
    ...lifeOf('appToken', 'A Kaltura app token', { sessionType: word }),
  }),
  ...readWith('apps:read', lifeOf('app', 'An app')),
  ...readWith('users:read', {
    ...lifeOf('user', 'A person'),
    'user.signedIn': kind('A person signed in.', { sessionId: id, method: word }),
    'user.sessionRefreshed': kind('A session got new tokens.', { sessionId: id }),
    'user.signedOut': kind("Some or all of a person's sessions were ended.", { reason: word, sessionIds: words }),
    'user.passwordSet': kind('A person got a new password.'),
    'user.emailVerified': kind('A person proved that the mailbox is theirs.', {
      wiped: z.boolean().describe('Whether credentials from before the proof were removed.'),
    }),
    'secondFactor.enabled': kind('A person set up a second factor.'),
    'secondFactor.disabled': kind("A person's second factor was removed."),
    'secondFactor.proved': kind('A person gave a right code.'),
    'secondFactor.recoveryCodeUsed': kind('A person spent a recovery code.'),
    'secondFactor.recoveryCodesRenewed': kind('A person got new recovery codes.'),
    'link.requested': kind('A one-time link was asked for.', { purpose: link.purpose, channel: z.enum(LINK_CHANNELS) }),
    'link.sent': kind('A one-time link was sent.', link),
    'link.redeemed': kind('A one-time link, or a link in a bulk message, was used.', usedLink),
    'link.revoked': kind('A one-time link was withdrawn.', link),
    'link.expired': kind('A one-time link ran out unused.', link),
    'link.failed': kind('A one-time link could not be sent.', link),
    'link.refused': kind('A link was not sent, or its use was refused.', usedLink),
  }),
  ...readWith('roles:read', {
    'role.created': kind('A custom role was created.', { permissions: words }),
    'role.updated': kind('A custom role was changed.', { permissions: words.optional() }),
    'role.deleted': kind('A custom role was deleted.', { grantsRemoved: count }),
    'user.roleGranted': kind('A person was given a role.', grant),
    'user.roleRevoked': kind('A role was taken from a person.', grant),
  }),
  ...readWith('templates:read', {
    'signInTemplate.updated': kind('The wording of a sign-in mail was changed.', { fields }),
    'signInTemplate.reset': kind('A sign-in mail got its built-in wording back.'),
  }),
  ...readWith('groups:read', {
    ...lifeOf('group', 'A group'),
    'group.membersAdded': kind('People joined a group.', { count }),
    'group.memberRemoved': kind('A person left a group.', { userId: id }),
  }),
  ...readWith('imports:read', {
    'import.created': kind('A file of people was accepted for import.', { groupId: id.nullable() }),
    'import.started': kind('An import began.', importing),
    'import.completed': kind('An import was finished.', importing),
    'import.failed': kind('An import failed.', importing),
    'import.canceled': kind('An import was canceled.', importing),
  }),
};

const refusal = {
  reason: word,
  method: word.optional(),
  path: word.optional(),
  requiredScopes: words.readonly().optional(),
  traceId: id.optional(),
};

/** Refused requests. They appear in the audit log alone. */
export const accessEvents = readWith('audit:read', {
  'access.unauthenticated': kind('A request had no valid credentials.', refusal),
  'access.forbidden': kind('A caller lacked a permission.', refusal),
  'access.locked': kind('A sign-in was locked after too many failures.', refusal),
  'access.rateLimited': kind('A caller went over a rate limit.', { ...refusal, hits: count.optional() }),
  'access.wrongPassword': kind('A wrong password was given.', { failures: count }),
  'access.wrongClientSecret': kind('An OAuth client gave a wrong secret.'),
});
