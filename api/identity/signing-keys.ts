import { z } from 'zod';
import { recordEvent } from '../../db/events/event-log.js';
import { requireDefaultAccount } from '../../db/identity/accounts.js';
import { listPublicKeys, retireCurrentKey } from '../../db/identity/signing-keys.js';
import { currentSigningKey } from '../http/access-tokens.js';
import { resource } from '../http/fields.js';
import { operation, probe } from '../http/operation.js';

const keySet = resource(
  'KeySet',
  { keys: z.array(z.record(z.string(), z.unknown())) },
  { keys: [{ kty: 'EC', crv: 'P-256', x: '…', y: '…', kid: '…', alg: 'ES256', use: 'sig' }] },
);

export const getKeySet = probe({
  method: 'GET',
  path: '/.well-known/jwks.json',
  permission: 'none',
  summary: 'Get the public keys of access tokens',
  description: 'Also served at the root.',
  output: keySet,
  handle: async ({ db }) => ({ keys: await listPublicKeys(db) }),
});

export const rotateSigningKey = operation({
  method: 'POST',
  path: '/signing-keys/rotate',
  permission: 'signingKeys:write',
  sensitive: true,
  secondFactor: true,
  summary: 'Sign access tokens with a new key',
  description:
    'The key serves all accounts, so only the default one may. Tokens of the old key work until they expire.',
  output: keySet,
  async handle({ scope, dependencies }) {
    await requireDefaultAccount(scope);
    await retireCurrentKey(scope.db);
    await recordEvent(scope, 'signingKey.rotated', (await currentSigningKey(scope.db, dependencies.secrets)).id);
    return { keys: await listPublicKeys(scope.db) };
  },
});
