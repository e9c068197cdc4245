import { count, id, kind, lifeOf, readWith, word, words } from './event-kind.js';

const provider = word.describe('A social provider, or the id of an auth profile.');

export const ssoEvents = {
  ...readWith('sso:read', {
    ...lifeOf('authProfile', 'An auth profile'),
    ...lifeOf('appSubscription', "An app's subscription to auth profiles"),
    'socialLogin.refused': kind('A social login was refused.', { provider, code: word, reason: word }),
  }),
  ...readWith('users:read', {
    'user.identityLinked': kind('An outside identity was linked to a person.', { provider }),
    'user.identityUnlinked': kind('An outside identity was unlinked from a person.', { provider }),
    'user.groupsSynced': kind("A person's groups were brought in line with their identity provider.", {
      authProfileId: id,
      added: count,
      removed: count,
      skipped: count,
    }),
    'user.appAuthorized': kind('A person let an OAuth app act for them.', { clientId: id, scopes: words }),
    'user.appTokensIssued': kind('An OAuth app got tokens for a person.', {
      clientId: id,
      sessionId: id,
      scopes: words,
    }),
    'user.appRevoked': kind('An OAuth app lost its access to a person.', { clientId: id, reason: word }),
  }),
  ...readWith('oauthClients:read', {
    ...lifeOf('oauthClient', 'An OAuth client', { type: word, scopes: words }),
    'oauthClient.secretRotated': kind('An OAuth client got a new secret.', { overlapMinutes: count }),
  }),
};
