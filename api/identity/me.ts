import { z } from 'zod';
import { hasPassword, setPassword, tryPassword } from '../../db/identity/passwords.js';
import { erasePerson, readPersonalData } from '../../db/identity/personal-data.js';
import { readGrantsOf } from '../../db/identity/role-grants.js';
import * as sessions from '../../db/identity/sessions.js';
import { getUser, updateUser } from '../../db/identity/users.js';
import { notFound, Problem } from '../../domain/engine/problem.js';
import { emailNotVerified } from '../http/caller.js';
import {
  changesBody,
  EXAMPLE_ID,
  EXAMPLE_TIME,
  idParams,
  password,
  requestBody,
  resource,
  time,
} from '../http/fields.js';
import { refuseApps } from '../http/delegation.js';
import { listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { conferenceData } from '../conference/talk-resource.js';
import { EXAMPLE_INBOX_DATA, inboxData } from '../inbox/preference-resources.js';
import { demandSecondFactor } from '../http/second-factor-demand.js';
import { identity } from '../sso/social/identity-resource.js';
import { EXAMPLE_ME, me, ownProfile, presentMe, toUserChanges } from './me-resource.js';
import { authorizedApp } from '../sso/oauth/fields.js';
import { dropSessionCookies } from './sign-in.js';
import { EXAMPLE_USER, user } from './user-resource.js';

export const getMe = operation({
  method: 'GET',
  path: '/auth/me',
  permission: 'self',
  oauthScopes: ['profile:read'],
  summary: 'Get your profile and roles',
  output: me,
  handle: ({ scope, caller }) => presentMe(scope, caller.userId),
});

export const updateMe = operation({
  method: 'PATCH',
  path: '/auth/me',
  permission: 'self',
  oauthScopes: ['profile:write'],
  summary: 'Change your profile',
  description: 'Sign-in links can go to the phone, so changing it demands the second factor of those who have one.',
  body: changesBody(ownProfile, { name: { pronouns: 'she/her' }, bio: 'Works on optics.' }),
  output: me,
  async handle({ scope, caller, body }) {
    if (body.magicLinkEnabled !== undefined) refuseApps(caller, 'Turning sign-in links on or off');
    if (body.phone !== undefined) await demandSecondFactor(scope, caller);
    await updateUser(scope, caller.userId, toUserChanges(body));
    return presentMe(scope, caller.userId);
  },
});

export const validateSession = operation({
  method: 'GET',
  path: '/auth/validate',
  permission: 'self',
  oauthScopes: ['profile:read'],
  summary: 'Check an access token',
  output: resource(
    'Validation',
    {
      valid: z.literal(true),
      user: me,
      tokenInfo: z.object({ issuedAt: time, expiresAt: time, timeUntilExpiry: z.int().describe('In milliseconds.') }),
    },
    {
      valid: true,
      user: EXAMPLE_ME,
      tokenInfo: { issuedAt: EXAMPLE_TIME, expiresAt: EXAMPLE_TIME, timeUntilExpiry: 900_000 },
    },
  ),
  handle: async ({ scope, caller: { userId, token } }) => ({
    valid: true as const,
    user: await presentMe(scope, userId),
    tokenInfo: { ...token, timeUntilExpiry: token.expiresAt.getTime() - Date.now() },
  }),
});

export const changePassword = operation({
  method: 'PUT',
  path: '/auth/change-password',
  permission: 'self',
  sensitive: true,
  secondFactor: true,
  summary: 'Change your password',
  description: 'Ends your other sessions. Someone who has no password yet sets one with /auth/forgot-password.',
  body: requestBody(
    { currentPassword: password, newPassword: password },
    { currentPassword: 'correct horse battery', newPassword: 'staple of the stable' },
  ),
  output: me,
  refusals: [409, 423],
  async handle({ scope, caller: { userId, sessionId }, body }) {
    if (!(await hasPassword(scope, userId))) {
      throw new Problem('conflict', 'noPassword', 'You have no password yet. Set one with /auth/forgot-password.');
    }
    if (!(await tryPassword(scope, (await getUser(scope, userId)).email, body.currentPassword))) {
      throw new Problem('unauthenticated', 'invalidCredentials', 'The current password is wrong.', { commit: true });
    }
    await setPassword(scope, userId, body.newPassword, { field: 'newPassword', keepSession: sessionId });
    return presentMe(scope, userId);
  },
});

const sessionFields = {
  id: z.uuid(),
  method: z.string().describe('How it was signed in.'),
  privileges: z.string().nullable().describe('Those of the link that began it.'),
  ip: z.string().nullable(),
  userAgent: z.string().nullable(),
  createdAt: time,
  refreshedAt: time,
  expiresAt: time,
};
const exampleSession = {
  id: EXAMPLE_ID,
  method: 'magicLink',
  privileges: null,
  ip: '203.0.113.7',
  userAgent: 'Mozilla/5.0',
  createdAt: EXAMPLE_TIME,
  refreshedAt: EXAMPLE_TIME,
  expiresAt: EXAMPLE_TIME,
};

export const listMySessions = operation({
  method: 'GET',
  path: '/auth/sessions',
  permission: 'self',
  summary: 'List where you are signed in',
  query: listQuery(sessions.sessionListing, '-createdAt', {}),
  output: listOf(resource('Session', { ...sessionFields, current: z.boolean() }, { ...exampleSession, current: true })),
  async handle(call) {
    const page = await sessions.listSessions(call.scope, call.caller.userId, call.query);
    return listed(call, {
      ...page,
      items: page.items.map((session) => ({ ...session, current: session.id === call.caller.sessionId })),
    });
  },
});

export const endMySession = operation({
  method: 'DELETE',
  path: '/auth/sessions/{id}',
  permission: 'self',
  summary: 'End one of your sessions',
  params: idParams,
  async handle({ scope, caller, params }) {
    if ((await sessions.endSessionsOf(scope, caller.userId, 'endedByUser', { only: params.id })) === 0)
      notFound('session');
  },
});

export const endMyOtherSessions = operation({
  method: 'DELETE',
  path: '/auth/sessions',
  permission: 'self',
  summary: 'End all your sessions but this one',
  async handle({ scope, caller }) {
    await sessions.endSessionsOf(scope, caller.userId, 'endedByUser', { except: caller.sessionId });
  },
});

const personalData = resource(
  'PersonalData',
  {
    user,
    roles: z.array(z.object({ role: z.string(), target: z.object({ type: z.string(), id: z.string() }).nullable() })),
    groups: z.array(z.object({ id: z.uuid(), name: z.string() })),
    sessions: z.array(z.object(sessionFields)),
    authorizedApps: z.array(authorizedApp),
    links: z.array(z.object({ purpose: z.string(), channel: z.string(), status: z.string(), createdAt: time })),
    ssoLogins: z.array(
      z.object({
        authProfileId: z.uuid(),
        email: z.string().nullable(),
        subject: z.string().nullable(),
        createdAt: time,
      }),
    ),
    identities: z.array(identity),
    deliveries: z.array(
      z.object({
        bulkMessageId: z.uuid(),
        email: z.string().nullable(),
        status: z.string(),
        openedAt: time.nullable(),
        clickedAt: time.nullable(),
        spamReportedAt: time.nullable(),
        unsubscribedAt: time.nullable(),
        updatedAt: time,
      }),
    ),
    inbox: inboxData,
    conference: conferenceData,
    viewings: z.array(
      z.object({
        entryId: z.uuid(),
        at: time,
        seconds: z.number(),
        device: z.string(),
        country: z.string().nullable(),
      }),
    ),
    entries: z.array(z.object({ id: z.uuid(), name: z.string(), createdAt: time })),
    flags: z.array(z.object({ entryId: z.uuid(), flagType: z.string(), comments: z.string(), createdAt: time })),
    events: z.array(
      z.object({ type: z.string(), entityId: z.string().nullable(), ip: z.string().nullable(), createdAt: time }),
    ),
  },
  {
    user: EXAMPLE_USER,
    roles: [],
    groups: [{ id: EXAMPLE_ID, name: 'Attendees' }],
    sessions: [exampleSession],
    authorizedApps: [],
    links: [],
    ssoLogins: [],
    identities: [],
    deliveries: [],
    inbox: EXAMPLE_INBOX_DATA,
    conference: { talks: [], ratings: [], followedTalkIds: [] },
    viewings: [],
    entries: [],
    flags: [],
    events: [],
  },
);

export const exportMyData = operation({
  method: 'GET',
  path: '/auth/me/export',
  permission: 'self',
  sensitive: true,
  secondFactor: true,
  summary: 'Export what is stored about you',
  output: personalData,
  async handle({ scope, caller }) {
    // Organizers may have added to the record since, thinking it to be the real owner's.
    if (!caller.emailVerified) throw emailNotVerified();
    const { userId } = caller;
    return {
      user: await getUser(scope, userId),
      roles: await readGrantsOf(scope, userId),
      ...(await readPersonalData(scope, userId)),
    };
  },
});

export const deleteMe = operation({
  method: 'DELETE',
  path: '/auth/me',
  permission: 'self',
  sensitive: true,
  secondFactor: true,
  summary: 'Delete yourself and your data',
  description:
    'Records of what was sent and done stay, without your addresses. An opt-out stays, so that it is kept to.',
  async handle(call) {
    await erasePerson(call.scope, call.caller.userId);
    dropSessionCookies(call);
  },
});
