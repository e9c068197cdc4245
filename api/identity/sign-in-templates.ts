import { z } from 'zod';
import type { Scope } from '../../db/database.js';
import * as stored from '../../db/identity/sign-in-templates.js';
import { DEFAULT_SIGN_IN_TEMPLATES, SIGN_IN_TEMPLATE_KINDS } from '../../domain/identity/sign-in-template.js';
import { changesBody, resource, text } from '../http/fields.js';
import { operation } from '../http/operation.js';

const mail = z.object({ subject: z.string(), body: z.string().describe('HTML.'), isDefault: z.boolean() });
const example = (kind: keyof typeof DEFAULT_SIGN_IN_TEMPLATES) => ({
  ...DEFAULT_SIGN_IN_TEMPLATES[kind],
  isDefault: true,
});
const templates = resource(
  'SignInTemplates',
  {
    signIn: mail,
    signInSms: z.object({ body: z.string(), isDefault: z.boolean() }),
    verifyEmail: mail,
    resetPassword: mail,
  },
  {
    signIn: example('signIn'),
    signInSms: { body: DEFAULT_SIGN_IN_TEMPLATES.signInSms.body, isDefault: true },
    verifyEmail: example('verifyEmail'),
    resetPassword: example('resetPassword'),
  },
);

const mailChanges = z
  .strictObject({ subject: text(500).trim().min(1), body: text(200_000) })
  .partial()
  .nullable();

async function readAll(scope: Scope) {
  return {
    signIn: await stored.getSignInTemplate(scope, 'signIn'),
    signInSms: await stored.getSignInTemplate(scope, 'signInSms'),
    verifyEmail: await stored.getSignInTemplate(scope, 'verifyEmail'),
    resetPassword: await stored.getSignInTemplate(scope, 'resetPassword'),
  };
}

export const getSignInTemplates = operation({
  method: 'GET',
  path: '/sign-in-templates',
  permission: 'templates:read',
  summary: 'Get the messages that carry sign-in, verification and reset links',
  output: templates,
  handle: ({ scope }) => readAll(scope),
});

export const updateSignInTemplates = operation({
  method: 'PATCH',
  path: '/sign-in-templates',
  // Whoever writes these messages can make them hand over anybody's link.
  permission: 'signInTemplates:write',
  secondFactor: true,
  summary: 'Edit or reset the messages that carry links',
  description:
    'null resets a message. Each body needs {link}, and may use {expiresIn}, {accountName} and fields such as ' +
    '{{firstName|there}}. The two for signing in also have {code}.',
  body: changesBody(
    {
      signIn: mailChanges,
      // Leaves room for the values within the 1,600 characters that Twilio takes.
      signInSms: z.strictObject({ body: text(600) }).nullable(),
      verifyEmail: mailChanges,
      resetPassword: mailChanges,
    },
    { signIn: { subject: 'Sign in to {accountName}' }, resetPassword: null },
  ),
  output: templates,
  async handle({ scope, body }) {
    for (const kind of SIGN_IN_TEMPLATE_KINDS) {
      const changes = body[kind];
      if (changes === null) await stored.resetSignInTemplate(scope, kind);
      else if (changes) await stored.updateSignInTemplate(scope, kind, changes);
    }
    return readAll(scope);
  },
});
