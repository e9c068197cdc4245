// Each provider has paths of its own, since a parameter after /auth would take in every path that is mistyped.
import { z } from 'zod';
import { SOCIAL_LABELS, type SocialName } from '../../../domain/sso/social-login.js';
import { browserAnswer } from '../../http/browser-answer.js';
import { text } from '../../http/fields.js';
import { operation } from '../../http/operation.js';
import { moveForCookie, mustMoveForCookie, postAgainForCookies } from '../browser-binding.js';
import { arrive } from './arrival.js';
import { start, startQuery } from './departure.js';

const FOR_A_BROWSER = { permission: 'public', status: 302, output: browserAnswer } as const;

const answer = z
  .object({
    code: text(4000),
    state: text(200),
    iss: text(2000),
    error: text(200),
    error_description: text(4000),
    user: text(4000).describe("Apple's JSON with the name, on the first login."),
  })
  .partial()
  .catchall(text(20_000))
  .meta({ examples: [{ code: '4/0AVx7', state: 'q8Xw1mJ0c5T2vB7nR4yLk9HdZs3aE6uGfP0oWiN1tCM' }] });

export const startOperation = <const Name extends SocialName>(name: Name) =>
  operation({
    ...FOR_A_BROWSER,
    method: 'GET',
    path: `/auth/${name}`,
    summary: `Sign in with ${SOCIAL_LABELS[name]}`,
    description: 'Send the browser here. It goes on to the provider, and ends at returnTo or redirect_uri.',
    query: startQuery,
    handle: async (call) =>
      mustMoveForCookie(call) ? moveForCookie(call, call.url) : { redirectTo: await start(call, name) },
  });

export const callbackOperation = <const Name extends SocialName>(name: Name) =>
  operation({
    ...FOR_A_BROWSER,
    method: 'GET',
    path: `/auth/${name}/callback`,
    summary: `Take ${SOCIAL_LABELS[name]}'s answer from the query`,
    query: answer,
    refusals: [409],
    handle: (call) => arrive(call, name, call.query),
  });

export const formCallbackOperation = <const Name extends SocialName>(name: Name) =>
  operation({
    ...FOR_A_BROWSER,
    method: 'POST',
    path: `/auth/${name}/callback`,
    summary: `Take ${SOCIAL_LABELS[name]}'s answer from a form`,
    takesForm: true,
    ownTransactions: true,
    body: answer,
    refusals: [409],
    handle: async (call) => postAgainForCookies(call, call.body) ?? arrive(call, name, call.body),
  });
