import { z } from 'zod';
import { serviceProviderMetadata } from '../../../adapters/saml/metadata.js';
import { inTransaction } from '../../../db/database.js';
import { hashOf } from '../../../db/opaque-tokens.js';
import * as stored from '../../../db/sso/auth-profiles.js';
import { notFound, Problem } from '../../../domain/engine/problem.js';
import { AUTH_STRATEGIES, isSaml, PROVIDER_TYPES } from '../../../domain/sso/auth-profile.js';
import { changesBody, id, idParams, integerIdText, requestBody } from '../../http/fields.js';
import { fileAnswer } from '../../http/file-answer.js';
import { checkIdempotencyKey, IDEMPOTENCY_HEADER, once } from '../../http/idempotency.js';
import { by, listed, listOf, listQuery } from '../../http/lists.js';
import { operation } from '../../http/operation.js';
import { requireControlOf } from './authority.js';
import { connectionOf } from './connections.js';
import { status } from './fields.js';
import { connectionColumns, newKeyColumns, profileFields, requireGroupMode } from './profile-input.js';
import { authProfile, EXAMPLE_CONFIG, EXAMPLE_PROFILE, presentProfile } from './profile-resource.js';
import { readPublishedConfig } from './provider-setup.js';
import { requireCertificates } from './strategy-config.js';

/** Parts the connection as it was given from the fields that are stored as they are. */
function splitInput<Body extends Partial<z.output<z.ZodObject<typeof profileFields>>>>(body: Body) {
  const { authStrategyConfig: given, allowPlaceholderCertificate, ...rest } = body;
  const { metadataXml, metadataUrl, discoveryUrl, ...fields } = rest;
  if (!allowPlaceholderCertificate) requireCertificates(given);
  return { given, fields };
}

export const createAuthProfile = operation({
  method: 'POST',
  path: '/auth-profiles',
  permission: 'sso:write',
  secondFactor: true,
  ownTransactions: true,
  summary: 'Connect an identity provider',
  description: 'What authStrategyConfig gives stands over what metadata or discovery finds.',
  body: requestBody(profileFields, {
    ...EXAMPLE_PROFILE,
    authStrategyConfig: { ...EXAMPLE_CONFIG, clientSecret: 'from-the-provider' },
  }),
  status: 201,
  output: authProfile,
  async handle(call) {
    const { body, dependencies } = call;
    const { secrets, outbound } = dependencies;
    const { authStrategy } = body;
    const { given, fields } = splitInput(body);
    const key = checkIdempotencyKey(call.header(IDEMPOTENCY_HEADER));
    requireControlOf(call.caller, body);
    requireGroupMode(body);
    const published = await readPublishedConfig(outbound, authStrategy, body, given ?? {});
    const connection = await connectionColumns(secrets, { authStrategy, published, given });

    return inTransaction(call.scope, async (scope) => {
      const create = async () => (await stored.createAuthProfile(scope, { ...fields, ...connection })).id;
      const request = ['/auth-profiles', body];
      const created = key ? String((await once({ scope, secrets, key, request }, create)).body) : await create();
      return presentProfile(dependencies, await stored.getAuthProfile(scope, created));
    });
  },
});

export const listAuthProfiles = operation({
  method: 'GET',
  path: '/auth-profiles',
  permission: 'sso:read',
  summary: 'List auth profiles',
  query: listQuery(stored.authProfileListing, '-createdAt', {
    name: by.text,
    providerType: by.anyOf(z.enum(PROVIDER_TYPES)),
    authStrategy: by.anyOf(z.enum(AUTH_STRATEGIES)),
    status: by.anyOf(status),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(authProfile),
  handle: async (call) =>
    listed(call, await stored.listAuthProfiles(call.scope, call.query), (row) =>
      presentProfile(call.dependencies, row),
    ),
});

export const getAuthProfile = operation({
  method: 'GET',
  path: '/auth-profiles/{id}',
  permission: 'sso:read',
  summary: 'Get an auth profile',
  params: idParams,
  output: authProfile,
  handle: async ({ scope, params, dependencies }) =>
    presentProfile(dependencies, await stored.getAuthProfile(scope, params.id)),
});

export const updateAuthProfile = operation({
  method: 'PATCH',
  path: '/auth-profiles/{id}',
  permission: 'sso:write',
  secondFactor: true,
  ownTransactions: true,
  summary: 'Change an auth profile',
  description: "Another strategy, provider, clientId or userIdAttribute drops the profile's links to users.",
  params: idParams,
  body: changesBody(profileFields, { createNewUser: false }),
  output: authProfile,
  async handle({ scope: outside, caller, params, body, dependencies }) {
    const { given, fields } = splitInput(body);
    const seen = await stored.getAuthProfile(outside, params.id);
    requireControlOf(caller, seen, body);
    const { authStrategy = seen.authStrategy } = body;
    const idpIssuer = isSaml(seen.authStrategyConfig) ? seen.authStrategyConfig.idpIssuer : undefined;
    const published = await readPublishedConfig(dependencies.outbound, authStrategy, body, { idpIssuer, ...given });

    return inTransaction(outside, async (scope) => {
      const profile = await stored.getAuthProfile(scope, params.id, 'update');
      requireControlOf(caller, profile);
      requireGroupMode({ ...profile, ...fields });
      const change = { authStrategy, stored: profile, published, given };
      const changes = { ...fields, ...(await connectionColumns(dependencies.secrets, change)) };
      return presentProfile(dependencies, await stored.updateAuthProfile(scope, profile, changes, Object.keys(body)));
    });
  },
});

export const deleteAuthProfile = operation({
  method: 'DELETE',
  path: '/auth-profiles/{id}',
  permission: 'sso:write',
  secondFactor: true,
  summary: 'Delete an auth profile',
  description: 'No subscription may list it. Its users stay.',
  params: idParams,
  refusals: [409],
  async handle({ scope, caller, params }) {
    const profile = await stored.getAuthProfile(scope, params.id, 'update');
    requireControlOf(caller, profile);
    await stored.deleteAuthProfile(scope, profile);
  },
});

export const generateAuthProfileKeys = operation({
  method: 'POST',
  path: '/auth-profiles/{id}/keys',
  permission: 'sso:write',
  secondFactor: true,
  summary: 'Generate the keys that sign SAML requests and decrypt assertions',
  description: "They replace any that the profile has, so give the provider the profile's metadata again.",
  params: idParams,
  output: authProfile,
  refusals: [409],
  async handle({ scope, caller, params, dependencies }) {
    const profile = await stored.getAuthProfile(scope, params.id, 'update');
    requireControlOf(caller, profile);
    if (profile.authStrategy !== 'saml')
      throw new Problem('conflict', 'wrongStrategy', 'Only a SAML profile has keys. This one has a client secret.');
    const keys = await newKeyColumns(dependencies.secrets);
    return presentProfile(dependencies, await stored.updateAuthProfile(scope, profile, keys, ['spCertificate']));
  },
});

export const getSamlMetadata = operation({
  method: 'GET',
  path: '/sso/saml/metadata/{accountId}/{id}',
  permission: 'public',
  summary: "Get Callboard's SAML metadata for one profile",
  params: z.object({ accountId: integerIdText, id }),
  output: fileAnswer('application/xml'),
  async handle({ scope, params, dependencies }) {
    const { saml } = connectionOf(dependencies, await stored.getAuthProfile(scope, params.id));
    const content = serviceProviderMetadata(saml ?? notFound('SAML profile'));
    return { content, contentType: 'application/xml; charset=utf-8', version: hashOf(content) };
  },
});
