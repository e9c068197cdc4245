import { z } from 'zod';
import type { Scope } from '../../../db/database.js';
import { findApp } from '../../../db/identity/apps.js';
import * as stored from '../../../db/sso/app-subscriptions.js';
import { findAuthProfile } from '../../../db/sso/auth-profiles.js';
import { invalidField } from '../../../domain/engine/problem.js';
import { requireHeld } from '../../../domain/identity/roles.js';
import { asSubject } from '../../../domain/sso/claims.js';
import { LIST_STATUSES } from '../../../domain/sso/permission-list.js';
import type { Caller } from '../../http/caller.js';
import {
  changesBody,
  EXAMPLE_ID,
  EXAMPLE_ROW,
  id,
  idParams,
  name,
  requestBody,
  resource,
  row,
  text,
} from '../../http/fields.js';
import { by, listed, listOf, listQuery } from '../../http/lists.js';
import { operation } from '../../http/operation.js';
import { requireControlOf } from './authority.js';
import { distinct, privileges, secureUrl, status } from './fields.js';

const redirectMethod = z.enum(['HTTP-POST', 'HTTP-GET']);
const listStatus = z.enum(LIST_STATUSES);
const entryText = text(500).trim().min(1);
const permissionList = z
  .array(
    z.union(
      [entryText.overwrite(asSubject), z.strictObject({ attribute: entryText, value: entryText })],
      'Give an address, an @domain or an id, or else an attribute with its value.',
    ),
  )
  .max(10_000);

const editable = {
  name,
  appGuid: id,
  authProfileIds: z.array(id).min(1).max(100).overwrite(distinct),
  status: status.optional(),
  appLandingPage: secureUrl.describe("Gets the session and a JWT. A page of Callboard's own gets its cookies."),
  appErrorPage: secureUrl.describe('Gets `error` and `traceId` in its query.'),
  redirectMethod: redirectMethod.optional().describe('By default HTTP-POST. HTTP-GET gives no refresh token.'),
  privileges: privileges.describe("Stands for the profile's, unless it is null or empty."),
  userGroupsSyncAll: z.boolean().nullish().describe("Stands for the profile's, unless it is null."),
  issuesKs: z.boolean().optional().describe('The landing page also gets a Kaltura user session, as `ks`.'),
  permissionList: permissionList.optional(),
  permissionListStatus: listStatus.optional().describe('What the entries that name people do.'),
  attributePermissionListStatus: listStatus.optional().describe('What those that name attributes do.'),
};
const example = {
  name: 'Portal sign-in',
  appGuid: EXAMPLE_ID,
  authProfileIds: [EXAMPLE_ID],
  appLandingPage: 'https://portal.example.com/signed-in',
  appErrorPage: 'https://portal.example.com/sign-in-failed',
};

const appSubscription = resource(
  'AppSubscription',
  {
    ...row,
    name: z.string(),
    status,
    version: z.int(),
    appGuid: z.uuid(),
    authProfileIds: z.array(z.uuid()),
    appLandingPage: z.string(),
    appErrorPage: z.string(),
    redirectMethod,
    privileges: z.string().nullable(),
    userGroupsSyncAll: z.boolean().nullable(),
    issuesKs: z.boolean(),
    permissionList,
    permissionListStatus: listStatus,
    attributePermissionListStatus: listStatus,
  },
  {
    ...EXAMPLE_ROW,
    ...example,
    status: 'enabled',
    version: 1,
    redirectMethod: 'HTTP-POST',
    privileges: null,
    userGroupsSyncAll: null,
    issuesKs: false,
    permissionList: ['@example.com', { attribute: 'department', value: 'Sales' }],
    permissionListStatus: 'whitelist',
    attributePermissionListStatus: 'blacklist',
  },
);

async function requireEnabledApp(scope: Scope, appGuid: string): Promise<void> {
  const app = await findApp(scope, appGuid);
  if (!app) throw invalidField('appGuid', 'unknownApp', 'No app has this id.');
  if (app.status !== 'enabled') throw invalidField('appGuid', 'appDisabled', 'This app is disabled. Enable it first.');
}

/** None of them can be deleted, or become an admin profile, until the transaction ends. */
async function holdProfiles(scope: Scope, caller: Caller, ids: string[]): Promise<void> {
  for (const profileId of ids) {
    const profile = await findAuthProfile(scope, profileId, 'share');
    if (!profile) throw invalidField('authProfileIds', 'unknownAuthProfile', `No profile has the id ${profileId}.`);
    requireControlOf(caller, profile);
  }
}

/** A user's KS may upload, whatever roles the user has. */
function requireMayIssue(caller: Caller, { issuesKs }: { issuesKs?: boolean | undefined }): void {
  if (issuesKs) requireHeld(caller.grants, ['media:upload']);
}

export const createAppSubscription = operation({
  method: 'POST',
  path: '/app-subscriptions',
  permission: 'sso:write',
  secondFactor: true,
  summary: 'Let people sign in to an app through auth profiles',
  body: requestBody(editable, example),
  status: 201,
  output: appSubscription,
  refusals: [409],
  async handle({ scope, caller, body }) {
    requireMayIssue(caller, body);
    await requireEnabledApp(scope, body.appGuid);
    await holdProfiles(scope, caller, body.authProfileIds);
    return stored.createAppSubscription(scope, body);
  },
});

export const listAppSubscriptions = operation({
  method: 'GET',
  path: '/app-subscriptions',
  permission: 'sso:read',
  summary: 'List app subscriptions',
  query: listQuery(stored.appSubscriptionListing, '-createdAt', {
    appGuid: id.optional(),
    authProfileId: id.optional(),
    status: by.anyOf(status),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(appSubscription),
  handle: async (call) => listed(call, await stored.listAppSubscriptions(call.scope, call.query)),
});

export const getAppSubscription = operation({
  method: 'GET',
  path: '/app-subscriptions/{id}',
  permission: 'sso:read',
  summary: 'Get an app subscription',
  params: idParams,
  output: appSubscription,
  handle: ({ scope, params }) => stored.getAppSubscription(scope, params.id),
});

export const updateAppSubscription = operation({
  method: 'PATCH',
  path: '/app-subscriptions/{id}',
  permission: 'sso:write',
  secondFactor: true,
  summary: 'Change an app subscription',
  params: idParams,
  body: changesBody(editable, { redirectMethod: 'HTTP-GET' }),
  output: appSubscription,
  refusals: [409],
  async handle({ scope, caller, params, body }) {
    const subscription = await stored.getAppSubscription(scope, params.id, 'update');
    requireMayIssue(caller, { ...subscription, ...body });
    if (body.appGuid && body.appGuid !== subscription.appGuid) await requireEnabledApp(scope, body.appGuid);
    await holdProfiles(scope, caller, distinct([...subscription.authProfileIds, ...(body.authProfileIds ?? [])]));
    return stored.updateAppSubscription(scope, subscription, body);
  },
});

export const deleteAppSubscription = operation({
  method: 'DELETE',
  path: '/app-subscriptions/{id}',
  permission: 'sso:write',
  secondFactor: true,
  summary: 'Delete an app subscription',
  params: idParams,
  async handle({ scope, caller, params }) {
    await holdProfiles(scope, caller, (await stored.getAppSubscription(scope, params.id, 'update')).authProfileIds);
    await stored.deleteAppSubscription(scope, params.id);
  },
});
