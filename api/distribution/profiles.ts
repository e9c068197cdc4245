import { z } from 'zod';
import { CONNECTORS, traitsOf } from '../../adapters/connectors/index.js';
import { openPartner } from '../../adapters/connectors/partner.js';
import { inTransaction } from '../../db/database.js';
import { partnerRecords } from '../../db/distribution/delivery-records.js';
import * as hostKeys from '../../db/distribution/host-keys.js';
import * as stored from '../../db/distribution/profiles.js';
import { PROVIDER_TYPES } from '../../domain/distribution/profile.js';
import { RemoteFault } from '../../domain/distribution/remote-fault.js';
import { Problem } from '../../domain/engine/problem.js';
import {
  changesBody,
  EXAMPLE_ID,
  EXAMPLE_TIME,
  idParams,
  integerIdParams,
  integerIdText,
  reason,
  requestBody,
  resource,
  text,
  time,
} from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { by, listed, listOf, listQuery, pageOf } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { CALLBACK_PATH, profileOfState, redirectUriOf } from './authorization-state.js';
import { feedFields } from './feed-resource.js';
import { toolsFor } from './partner-tools.js';
import { checkProfile, restyleFeed, settingsToStore } from './profile-input.js';
import {
  fieldConfig,
  presentProfile,
  profile,
  profileFields,
  profileStatus,
  providerType,
} from './profile-resource.js';

export const listProviders = operation({
  method: 'GET',
  path: '/distribution/providers',
  permission: 'distribution:read',
  summary: 'List the kinds of partner',
  query: listQuery({ sortable: { type: null } }, 'type', { type: by.anyOf(providerType) }),
  output: listOf(
    resource(
      'DistributionProvider',
      {
        type: providerType,
        name: z.string(),
        schedulesSunrise: z.boolean().describe('The partner keeps to sunrise itself, so an entry is sent at once.'),
        reports: z.boolean(),
        fields: z.array(fieldConfig),
        secrets: z.array(z.string()).readonly(),
        settingsSchema: z.record(z.string(), z.unknown()).describe('JSON Schema.'),
      },
      {
        type: 'ftp',
        name: 'FTP',
        schedulesSunrise: false,
        reports: false,
        fields: [],
        secrets: ['password'],
        settingsSchema: { type: 'object' },
      },
    ),
  ),
  async handle(call) {
    const wanted = PROVIDER_TYPES.filter((type) => call.query.type?.includes(type) ?? true);
    return listed(call, pageOf(wanted, call.query, String), (type) => {
      const { name, fields = [], secrets, settings } = CONNECTORS[type];
      return {
        type,
        name,
        fields,
        secrets,
        ...traitsOf(type),
        settingsSchema: z.toJSONSchema(settings, { io: 'input' }),
      };
    });
  },
});

export const createDistributionProfile = operation({
  method: 'POST',
  path: '/distribution/profiles',
  permission: 'distribution:configure',
  summary: 'Create a profile for a partner',
  description: 'Saving connects to nothing. Use /test for that.',
  body: requestBody(
    { ...z.object(profileFields).partial().shape, name: profileFields.name, providerType },
    {
      name: 'Archive',
      providerType: 'ftp',
      status: 'enabled',
      submitEnabled: 'automatic',
      settings: { protocol: 'sftp', host: 'sftp.example.com', username: 'callboard', password: 'secret' },
    },
  ),
  status: 201,
  output: profile,
  async handle(call) {
    const { scope, body } = call;
    const created = await stored.createProfile(scope, {
      ...body,
      ...(await settingsToStore(call, body.providerType, body.settings ?? {})),
    });
    await checkProfile(call, created);
    return presentProfile(call, created);
  },
});

export const listDistributionProfiles = operation({
  method: 'GET',
  path: '/distribution/profiles',
  permission: 'distribution:read',
  summary: 'List profiles',
  query: listQuery(stored.profileListing, '-createdAt', {
    id: by.anyOf(integerIdText),
    name: by.text,
    status: by.anyOf(profileStatus),
    providerType: by.anyOf(providerType),
    needsAuthorization: by.flag,
    ...by.creation,
    ...by.update,
  }),
  output: listOf(profile),
  handle: async (call) =>
    listed(call, await stored.listProfiles(call.scope, call.query), (found) => presentProfile(call, found)),
});

export const getDistributionProfile = operation({
  method: 'GET',
  path: '/distribution/profiles/{id}',
  permission: 'distribution:read',
  summary: 'Get a profile',
  params: integerIdParams,
  output: profile,
  handle: async (call) => presentProfile(call, await stored.getProfile(call.scope, call.params.id)),
});

export const updateDistributionProfile = operation({
  method: 'PATCH',
  path: '/distribution/profiles/{id}',
  permission: 'distribution:configure',
  summary: 'Change, enable or disable a profile',
  description: 'Settings that are left out stay. While a profile is disabled, its distributions wait.',
  params: integerIdParams,
  body: changesBody(
    {
      ...profileFields,
      feedXslt: feedFields.xslt.describe("Sets or removes the stylesheet of a syndication profile's feed."),
    },
    { status: 'disabled' },
  ),
  output: profile,
  async handle(call) {
    const { scope, params } = call;
    const { feedXslt, ...body } = call.body;
    const before = await stored.getProfile(scope, params.id, 'no key update');
    const settings = body.settings && {
      ...(await settingsToStore(call, before.providerType, body.settings, before)),
      needsAuthorization: false,
    };
    const after = await stored.updateProfile(scope, before.id, { ...body, ...settings });
    await checkProfile(call, after);
    if (feedXslt !== undefined) await restyleFeed(call, after, feedXslt);
    return presentProfile(call, after);
  },
});

export const deleteDistributionProfile = operation({
  method: 'DELETE',
  path: '/distribution/profiles/{id}',
  permission: 'distribution:configure',
  summary: 'Delete a profile and the records of its distributions',
  description: 'The partner keeps what it has.',
  params: integerIdParams,
  handle: ({ scope, params }) => stored.deleteProfile(scope, params.id, traitsOf),
});

export const testDistributionProfile = operation({
  method: 'POST',
  path: '/distribution/profiles/{id}/test',
  permission: 'distribution:configure',
  sensitive: true,
  summary: 'Test the connection to the partner',
  params: integerIdParams,
  output: resource(
    'ConnectionTest',
    { ok: z.boolean(), error: reason(z.string()).nullable() },
    { ok: false, error: { code: 'loginRefused', message: 'The server refused the login of callboard.' } },
  ),
  async handle(call) {
    const { scope, params, dependencies } = call;
    const records = await partnerRecords(
      scope,
      await stored.getProfile(scope, params.id),
      dependencies.settings.publicUrl,
    );
    const { connector, partner, withoutSecrets } = openPartner(records, toolsFor(call));
    try {
      await connector.testConnection(partner);
    } catch (error) {
      if (partner.signal.aborted)
        return { ok: false, error: { code: 'timedOut', message: 'The partner did not answer in time.' } };
      if (!(error instanceof RemoteFault || error instanceof Problem)) throw error;
      return { ok: false, error: { code: error.code, message: withoutSecrets(error.message) } };
    }
    if (records.profile.needsAuthorization) await stored.updateProfile(scope, params.id, { needsAuthorization: false });
    return { ok: true, error: null };
  },
});

/** The one GET that changes something, as OAuth demands. Its state serves once. */
export const completeProfileAuthorization = operation({
  method: 'GET',
  path: CALLBACK_PATH,
  permission: 'public',
  sensitive: true,
  summary: 'Where YouTube and Facebook send a person who has given consent',
  description: "Register this address as the OAuth client's redirect URI.",
  query: z.object({ state: text(2000), code: text(4000).optional(), error: text(500).optional() }),
  output: fileAnswer('text/plain'),
  async handle(call) {
    const { query, dependencies } = call;
    const found = await profileOfState(call.scope, query.state, dependencies);
    if (!query.code)
      throw new Problem('invalid', 'consentRefused', `No consent was given (${query.error ?? 'no reason'}).`);
    const scope = { ...call.scope, accountId: found.accountId };
    const { connector, partner, withoutSecrets } = openPartner(
      await partnerRecords(scope, found, dependencies.settings.publicUrl),
      toolsFor(call),
    );
    try {
      await connector.authorization?.complete(partner, { redirectUri: redirectUriOf(dependencies), code: query.code });
    } catch (error) {
      throw error instanceof RemoteFault
        ? new Problem('invalid', 'authorizationFailed', withoutSecrets(error.message))
        : error;
    }
    await inTransaction(scope, (tx) => stored.updateProfile(tx, found.id, { needsAuthorization: false }));
    dependencies.outbox.nudge();
    const content = `The profile "${found.name}" is authorised for ${connector.name}. You can close this window.\n`;
    return { content, contentType: 'text/plain; charset=utf-8', version: 'authorised' };
  },
});

export const listHostKeys = operation({
  method: 'GET',
  path: '/distribution/host-keys',
  permission: 'distribution:read',
  summary: 'List the SSH host keys that are pinned',
  query: listQuery(hostKeys.hostKeyListing, 'host', { host: by.text }),
  output: listOf(
    resource(
      'HostKey',
      { id: z.uuid(), accountId: z.int(), host: z.string(), port: z.int(), fingerprint: z.string(), createdAt: time },
      {
        id: EXAMPLE_ID,
        accountId: 101,
        host: 'sftp.example.com',
        port: 22,
        fingerprint: 'SHA256:…',
        createdAt: EXAMPLE_TIME,
      },
    ),
  ),
  handle: async (call) => listed(call, await hostKeys.listHostKeys(call.scope, call.query)),
});

export const deleteHostKey = operation({
  method: 'DELETE',
  path: '/distribution/host-keys/{id}',
  permission: 'distribution:configure',
  summary: 'Forget a pinned host key, so that the next one offered is pinned',
  params: idParams,
  handle: ({ scope, params }) => hostKeys.deleteHostKey(scope, params.id),
});
