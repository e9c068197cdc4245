import { z } from 'zod';
import type { Scope } from '../../db/database.js';
import * as stored from '../../db/identity/accounts.js';
import { createApiKey } from '../../db/identity/api-keys.js';
import { renewKalturaSecrets } from '../../db/identity/kaltura-secrets.js';
import { notFound } from '../../domain/engine/problem.js';
import { DEFAULT_ACCOUNT_SETTINGS } from '../../domain/identity/account-settings.js';
import { OAUTH_SCOPES } from '../../domain/sso/oauth-scopes.js';
import { changesBody, emailAddress, EXAMPLE_TIME, name, requestBody, resource, timestamps } from '../http/fields.js';
import { operation } from '../http/operation.js';
import { flavorParamsId } from '../media/asset-resource.js';
import { kalturaSecrets } from './kaltura-credentials.js';

const origin = z
  .string()
  .max(500)
  .overwrite((given) => given.trim().toLowerCase().replace(/\/$/, ''))
  .refine(
    (given) => given === '*' || URL.parse(given)?.origin === given,
    'Give an origin with no path, such as https://admin.example.com.',
  );

const settings = z.strictObject({
  registration: z.boolean().describe('Whether anyone may register with a password.'),
  magicLinkSignUp: z.boolean().describe('Whether a magic link to an unknown address creates the user.'),
  linkLifetimeMinutes: z.number().min(0.25).max(10_080),
  returnToAllowList: z
    .array(z.url({ protocol: /^https?$/ }).max(500))
    .max(100)
    .describe('Origins, or URLs whose path is a prefix.'),
  passwordMinLength: z.int().min(8).max(64),
  passwordMixed: z.boolean().describe('Whether a password needs a capital, a digit and a special character.'),
  oauthSecondFactorScopes: z
    .array(z.enum(OAUTH_SCOPES))
    .max(100)
    .describe('The OAuth scopes that demand a second factor, besides those that always do.'),
  oauthSecondFactorHours: z.int().min(1).max(8760).describe('For how long an app may use such a scope after a code.'),
  trackOpens: z.boolean().describe('Whether bulk mail may note who opens it.'),
  trackClicks: z.boolean().describe('Whether bulk mail may note who follows its links.'),
  moderateContent: z.boolean().describe('Whether a new entry is hidden until a moderator approves it.'),
  moderationRecipients: z
    .array(emailAddress)
    .max(100)
    .describe('Who hears of pending entries and analyses, besides the moderators.'),
  flavorParamsIds: z.array(flavorParamsId).max(20).describe('The flavors that are made of each upload.'),
  eventRetentionDays: z.int().min(1).max(36_500).describe('For how long events and the audit log are kept.'),
  sentEventsUpTo: z
    .int()
    .min(0)
    .max(1_000_000_000)
    .describe('A message to at most so many people records the event delivery.sent for each.'),
  analyticsOrigins: z.array(origin).max(100).describe('The sites that may embed the dashboards, or * for any.'),
});
const accountFields = { id: z.int(), name: z.string(), isDefault: z.boolean(), settings, ...timestamps };
const example = {
  id: 102,
  name: 'Spring Summit',
  isDefault: false,
  settings: DEFAULT_ACCOUNT_SETTINGS,
  createdAt: EXAMPLE_TIME,
  updatedAt: EXAMPLE_TIME,
};
const account = resource('Account', accountFields, example);
const accountParams = z.object({
  id: z
    .string()
    .regex(/^(\d{1,9}|current)$/)
    .describe('The id of your own account, or `current`.'),
});

function requireOwn(scope: Scope, id: string): Scope {
  return id === 'current' || Number(id) === scope.accountId ? scope : notFound('account');
}

export const createAccount = operation({
  method: 'POST',
  path: '/accounts',
  permission: 'accounts:create',
  sensitive: true,
  summary: 'Create an account',
  description:
    'Only the default account may. The answer holds the first key and the Kaltura secrets of the new account, and is the only one that does.',
  body: requestBody({ name }, { name: example.name }),
  status: 201,
  output: resource(
    'NewAccount',
    { ...accountFields, apiKey: z.string(), kaltura: kalturaSecrets },
    { ...example, apiKey: 'cbk_…', kaltura: { partnerId: 102, adminSecret: '5f0c…', userSecret: 'b81e…' } },
  ),
  async handle({ scope, body, dependencies }) {
    await stored.requireDefaultAccount(scope);
    const created = await stored.createAccount(scope, body.name);
    const within = { ...scope, accountId: created.id };
    const key = await createApiKey(within, { name: 'Admin', scopes: ['*'] });
    return { ...created, apiKey: key.secret, kaltura: await renewKalturaSecrets(within, dependencies.secrets) };
  },
});

export const getAccount = operation({
  method: 'GET',
  path: '/accounts/{id}',
  permission: 'accounts:read',
  summary: 'Get your account',
  params: accountParams,
  output: account,
  handle: async ({ scope, params }) => stored.getAccount(requireOwn(scope, params.id)),
});

export const updateAccount = operation({
  method: 'PATCH',
  path: '/accounts/{id}',
  permission: 'accounts:write',
  secondFactor: true,
  summary: 'Change your account',
  params: accountParams,
  body: changesBody(
    { name, settings: settings.partial() },
    { settings: { returnToAllowList: ['https://app.example.com'] } },
  ),
  output: account,
  handle: async ({ scope, params, body }) => stored.updateAccount(requireOwn(scope, params.id), body),
});
