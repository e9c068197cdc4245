import { z } from 'zod';
import { readSignInTicket } from '../../adapters/mail/tickets.js';
import { getAccountSettings } from '../../db/identity/accounts.js';
import { redeemCode, redeemToken, type Redemption } from '../../db/identity/link-redemption.js';
import * as stored from '../../db/identity/links.js';
import { proveMailbox } from '../../db/identity/mailbox-proof.js';
import { setPassword } from '../../db/identity/passwords.js';
import { readGrantsOf } from '../../db/identity/role-grants.js';
import { redeemMailLink } from '../../db/messaging/mail-links.js';
import { unlinkUnprovedIdentities } from '../../db/sso/identities.js';
import { Problem } from '../../domain/engine/problem.js';
import {
  CODE_DIGITS,
  LINK_CHANNELS,
  LINK_PURPOSES,
  LINK_STATUSES,
  TRIES_PER_CODE,
  type LinkPurpose,
} from '../../domain/identity/one-time-link.js';
import { checkReturnTo } from '../../domain/identity/return-to.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { oneTimeLinkContract } from '../../workflows/identity/one-time-link.contract.js';
import {
  emailAddress,
  EXAMPLE_ID,
  EXAMPLE_ROW,
  EXAMPLE_TIME,
  id,
  idParams,
  password,
  reason,
  requestBody,
  resource,
  returnTo,
  row,
  text,
  time,
  workflowLink,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { me, presentMe } from './me-resource.js';
import { finishSignIn, signInResult } from './sign-in.js';

const SAME_ANSWER = 'The answer is the same whether or not the address has a user.';
const EXAMPLE_TOKEN = 'q3Jx0m8uVb1nYt6KcP2wLz9eHs5dGa7RfN4oXi0TjUE';

const channel = z.enum(LINK_CHANNELS);
const token = text(400).trim().min(1).describe('The i parameter of the link.');
const addressBody = requestBody({ email: emailAddress, returnTo: returnTo.optional() }, { email: 'ana@example.com' });
const tokenBody = requestBody({ token }, { token: EXAMPLE_TOKEN });

const linkRequest = resource(
  'LinkRequest',
  { method: channel, expiresIn: z.int().describe('In seconds.'), expiresAt: time },
  { method: 'email', expiresIn: 600, expiresAt: EXAMPLE_TIME },
);

function acknowledge({ channel: method, createdAt, expiresAt }: stored.LinkRow) {
  return { method, expiresAt, expiresIn: Math.round((expiresAt.getTime() - createdAt.getTime()) / 1000) };
}

/** The window is no longer than a link lasts, so a stranger who uses up this limit has only sent the owner ways in. */
async function perAddress(
  { scope, body }: Call<unknown, unknown, { email: string; method?: string }>,
  purpose: LinkPurpose,
) {
  const minutes = Math.min((await getAccountSettings(scope)).linkLifetimeMinutes, 10);
  return [
    {
      name: `${purpose}LinksPer${minutes}Minutes`,
      key: `${body.method} ${body.email}`,
      points: 5,
      seconds: Math.floor(minutes * 60),
    },
  ];
}

async function mailLink(
  { scope, body, dependencies }: Call<unknown, unknown, z.output<typeof addressBody>>,
  purpose: LinkPurpose,
) {
  checkReturnTo(body.returnTo, await getAccountSettings(scope), dependencies.settings.publicUrl);
  return acknowledge(await stored.issueLink(scope, dependencies.secrets, { ...body, purpose }));
}

async function signIn(call: Call, { scope, link, userId }: Redemption, method: 'magicLink' | 'code') {
  if (link.channel === 'email') await proveMailbox(scope, userId, { wipe: true });
  return finishSignIn(call, scope, { userId, method, returnTo: link.returnTo });
}

export const requestMagicLink = operation({
  method: 'POST',
  path: '/auth/magic-link',
  permission: 'public',
  sensitive: true,
  summary: 'Ask for a sign-in link and code',
  description: SAME_ANSWER,
  body: requestBody(
    {
      email: emailAddress,
      method: channel.default('email').describe("An SMS goes to the phone number on the user's profile."),
      returnTo: returnTo.optional(),
    },
    { email: 'ana@example.com', method: 'email' },
  ),
  limits: (call) => perAddress(call, 'signIn'),
  status: 202,
  output: linkRequest,
  async handle({ scope, body: { method, ...asked }, cookies, dependencies: { secrets, settings } }) {
    checkReturnTo(asked.returnTo, await getAccountSettings(scope), settings.publicUrl);
    const link = await stored.issueLink(scope, secrets, { ...asked, purpose: 'signIn', channel: method });
    const answer = acknowledge(link);
    cookies.set('callboard_link', link.requestId, answer.expiresIn);
    return answer;
  },
});

export const magicLogin = operation({
  method: 'POST',
  path: '/auth/magic-login',
  permission: 'public',
  summary: 'Sign in with the token of a link',
  body: tokenBody,
  output: signInResult,
  async handle(call) {
    const ticket = readSignInTicket(call.dependencies.secrets, call.body.token);
    if (!ticket) return signIn(call, await redeemToken(call.scope, 'signIn', call.body.token), 'magicLink');
    const scope = { ...call.scope, accountId: ticket.accountId };
    const link = await redeemMailLink(scope, ticket);
    await proveMailbox(scope, link.userId, { wipe: true });
    return finishSignIn(call, scope, { ...link, method: 'mailLink' });
  },
});

export const verifyCode = operation({
  method: 'POST',
  path: '/auth/verify-code',
  permission: 'public',
  sensitive: true,
  summary: 'Sign in with the code that came with a link',
  description: `A code has ${TRIES_PER_CODE} tries. Its link still works after them.`,
  body: requestBody(
    {
      email: emailAddress,
      code: text(20)
        .overwrite((typed) => typed.normalize('NFKC').replace(/[\s-]/g, ''))
        .regex(new RegExp(`^\\d{${CODE_DIGITS}}$`), `Give the ${CODE_DIGITS} digits from the message.`),
    },
    { email: 'ana@example.com', code: '042917' },
  ),
  output: signInResult,
  async handle(call) {
    const { scope, body, dependencies } = call;
    return signIn(call, await redeemCode(scope, dependencies.secrets, body.email, body.code), 'code');
  },
});

export const verifyEmail = operation({
  method: 'POST',
  path: '/auth/verify-email',
  permission: 'public',
  summary: 'Confirm an email address with the token of a link',
  body: tokenBody,
  output: me,
  async handle(call) {
    const { scope, userId } = await redeemToken(call.scope, 'verifyEmail', call.body.token);
    // One careless click must not hand a role to a stranger who registered the address first.
    const rolesWait = (await readGrantsOf(scope, userId)).length > 0;
    await proveMailbox(scope, userId, { wipe: rolesWait && call.caller?.id !== userId });
    return presentMe(scope, userId);
  },
});

export const resendVerification = operation({
  method: 'POST',
  path: '/auth/resend-verification',
  permission: 'public',
  sensitive: true,
  summary: 'Ask for another link to confirm an email address',
  description: SAME_ANSWER,
  body: addressBody,
  limits: (call) => perAddress(call, 'verifyEmail'),
  status: 202,
  output: linkRequest,
  handle: (call) => mailLink(call, 'verifyEmail'),
});

export const forgotPassword = operation({
  method: 'POST',
  path: '/auth/forgot-password',
  permission: 'public',
  sensitive: true,
  summary: 'Ask for a link to choose a new password',
  description: SAME_ANSWER,
  body: addressBody,
  limits: (call) => perAddress(call, 'resetPassword'),
  status: 202,
  output: linkRequest,
  handle: (call) => mailLink(call, 'resetPassword'),
});

export const resetPassword = operation({
  method: 'POST',
  path: '/auth/reset-password',
  permission: 'public',
  sensitive: true,
  summary: 'Choose a new password with the token of a link',
  description: 'Ends every session, and signs nobody in. A password that is refused leaves the link unspent.',
  body: requestBody({ token, password }, { token: EXAMPLE_TOKEN, password: 'Tall ladders, 7 of them' }),
  async handle(call) {
    const { scope, userId } = await redeemToken(call.scope, 'resetPassword', call.body.token);
    await proveMailbox(scope, userId, { wipe: true });
    await unlinkUnprovedIdentities(scope, userId);
    await setPassword(scope, userId, call.body.password);
  },
});

const purpose = z.enum(LINK_PURPOSES);
const status = z.enum(LINK_STATUSES);
const oneTimeLink = resource(
  'OneTimeLink',
  {
    ...row,
    purpose,
    channel,
    status,
    email: z.string(),
    userId: z.uuid().nullable(),
    sendAttempts: z.int(),
    wrongCodes: z.int(),
    reason: reason(z.string()).nullable().describe('Why it is held, withheld or failed.'),
    expiresAt: time,
    sentAt: time.nullable(),
    finishedAt: time.nullable(),
    workflow: workflowLink,
  },
  {
    ...EXAMPLE_ROW,
    purpose: 'signIn',
    channel: 'email',
    status: 'redeemed',
    email: 'ana@example.com',
    userId: EXAMPLE_ID,
    sendAttempts: 1,
    wrongCodes: 0,
    reason: null,
    expiresAt: EXAMPLE_TIME,
    sentAt: EXAMPLE_TIME,
    finishedAt: EXAMPLE_TIME,
    workflow: { id: `link/${EXAMPLE_ID}`, url: null },
  },
);

function present({ dependencies }: Call, link: Omit<stored.LinkRow, 'msLeft'>) {
  return { ...link, workflow: dependencies.temporal.linkTo(workflowIdOf(oneTimeLinkContract, link.id)) };
}

export const listLinks = operation({
  method: 'GET',
  path: '/links',
  permission: 'users:read',
  summary: 'List sign-in, verification and reset links',
  description: 'A link is kept for 7 days after it has ended.',
  query: listQuery(stored.linkListing, '-createdAt', {
    email: emailAddress.optional(),
    userId: id.optional(),
    purpose: by.anyOf(purpose),
    status: by.anyOf(status),
    ...by.creation,
  }),
  output: listOf(oneTimeLink),
  async handle(call) {
    const page = await stored.listLinks(call.scope, call.query);
    return listed(call, { ...page, items: page.items.map((link) => present(call, link)) });
  },
});

export const getLink = operation({
  method: 'GET',
  path: '/links/{id}',
  permission: 'users:read',
  summary: 'Get a link, without its token and code',
  params: idParams,
  output: oneTimeLink,
  handle: async (call) => present(call, await stored.getLink(call.scope, call.params.id)),
});

export const revokeLink = operation({
  method: 'POST',
  path: '/links/{id}/revoke',
  permission: 'users:write',
  summary: 'Make a link and its code useless',
  description: 'One that has ended unused stays as it is.',
  params: idParams,
  refusals: [409],
  output: oneTimeLink,
  async handle(call) {
    const { scope, params } = call;
    const link = (await stored.changeLink(scope, params.id, 'revoked')) ?? (await stored.getLink(scope, params.id));
    if (link.status !== 'redeemed') return present(call, link);
    throw new Problem('conflict', 'wrongState', "This link has been used already. End the user's sessions instead.");
  },
});
