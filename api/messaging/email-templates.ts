import { z } from 'zod';
import { MailComposer } from '../../adapters/smtp/mail-composer.js';
import { findUser } from '../../db/identity/users.js';
import * as stored from '../../db/messaging/email-templates.js';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import { holds } from '../../domain/identity/permissions.js';
import { permissionsFor } from '../../domain/identity/roles.js';
import {
  addressFieldOf,
  CONTENT_DEFAULTS,
  RESERVED_HEADERS,
  TEMPLATE_STATUSES,
  TOKEN_TYPES,
  tokensOf,
} from '../../domain/messaging/email-template.js';
import { planMail } from '../../domain/messaging/mail-plan.js';
import { valueOf } from '../../domain/messaging/recipient-field.js';
import {
  boundedRecord,
  changesBody,
  emailAddress,
  EXAMPLE_ROW,
  id,
  idParams,
  name,
  requestBody,
  resource,
  row,
  text,
  userReference,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { adminTags, MAX_TOKENS, msgParams, tagFilters, tokenName } from './fields.js';
import { contentToSend, resolveParams } from './prepare-send.js';

const status = z.enum(TEMPLATE_STATUSES);
const tokenType = z.strictObject({ type: z.enum(TOKEN_TYPES) });
const headerName = z
  .string()
  .regex(/^[A-Za-z][A-Za-z\d-]{0,59}$/, 'Name a header with letters, digits and dashes.')
  .refine((header) => !RESERVED_HEADERS.test(header), 'Callboard writes this header itself.');

const editable = {
  appGuid: id.nullable(),
  name,
  description: text(2000).nullable(),
  subject: text(1000).trim().min(1),
  body: text(500_000).min(1).describe('HTML. The text part is made from it.'),
  msgParamsMap: boundedRecord(tokenName, tokenType, MAX_TOKENS).describe('The tokens that the template uses.'),
  toAttributePath: text(300).describe('The token that holds the address to write to.'),
  from: emailAddress.nullable().describe('MAIL_FROM where it is null.'),
  fromName: text(200).nullable(),
  cc: emailAddress.nullable(),
  bcc: emailAddress.nullable(),
  customHeaders: boundedRecord(headerName, text(2000), 30),
  unsubscribeGroups: z.array(name).max(50),
  adminTags,
  status,
};

const example = {
  name: 'Invitation',
  subject: 'You are invited to {eventName}',
  body: '<p>Hello {recipient.firstName}, join us at {{eventName}}.</p>',
  msgParamsMap: { recipient: { type: 'User' }, eventName: { type: 'String' } },
} as const;

const emailTemplate = resource(
  'EmailTemplate',
  { ...row, ...editable, templateType: z.literal('email'), numberOfTokenUsed: z.int(), version: z.int() },
  {
    ...EXAMPLE_ROW,
    ...CONTENT_DEFAULTS,
    ...example,
    appGuid: null,
    description: null,
    unsubscribeGroups: [],
    adminTags: '',
    status: 'enabled',
    templateType: 'email',
    numberOfTokenUsed: 2,
    version: 1,
  },
);

function present(template: stored.TemplateRow) {
  const names = new Set(tokensOf(template).map(({ token }) => token.name));
  return { ...template, templateType: 'email' as const, numberOfTokenUsed: names.size };
}

export const createEmailTemplate = operation({
  method: 'POST',
  path: '/email-templates',
  permission: 'templates:write',
  summary: 'Create an email template',
  description: 'Tokens are written {name}, {name.field} or {{name}}, and take a fallback as in {{firstName|there}}.',
  body: requestBody(
    { ...z.object(editable).partial().shape, name, subject: editable.subject, body: editable.body },
    example,
  ),
  status: 201,
  output: emailTemplate,
  handle: async ({ scope, body }) => present(await stored.createTemplate(scope, { ...CONTENT_DEFAULTS, ...body })),
});

export const listEmailTemplates = operation({
  method: 'GET',
  path: '/email-templates',
  permission: 'templates:read',
  summary: 'List email templates',
  description: 'Deleted ones are left out unless status asks for them.',
  query: listQuery(stored.templateListing, '-createdAt', {
    id: by.anyOf(id),
    appGuid: by.anyOf(id),
    name: by.text.describe('Part of the name.'),
    nameEq: by.text,
    subject: by.text.describe('Part of the subject.'),
    status: by.anyOf(status),
    ...tagFilters,
    ...by.creation,
    ...by.update,
  }),
  output: listOf(emailTemplate),
  async handle(call) {
    const page = await stored.listTemplates(call.scope, call.query);
    return listed(call, { ...page, items: page.items.map(present) });
  },
});

export const getEmailTemplate = operation({
  method: 'GET',
  path: '/email-templates/{id}',
  permission: 'templates:read',
  summary: 'Get an email template',
  params: idParams,
  output: emailTemplate,
  handle: async ({ scope, params }) =>
    present((await stored.findTemplate(scope, params.id)) ?? notFound('email template')),
});

export const updateEmailTemplate = operation({
  method: 'PATCH',
  path: '/email-templates/{id}',
  permission: 'templates:write',
  summary: 'Change an email template',
  description: 'Raises its version. Messages that were created before keep the version that they began with.',
  params: idParams,
  body: changesBody(editable, { subject: 'Last call for {eventName}' }),
  output: emailTemplate,
  handle: async ({ scope, params, body }) => present(await stored.updateTemplate(scope, params.id, body)),
});

export const deleteEmailTemplate = operation({
  method: 'DELETE',
  path: '/email-templates/{id}',
  permission: 'templates:write',
  summary: 'Delete an email template',
  description: 'Sets its status to deleted. It can still be read, and enabled again.',
  params: idParams,
  async handle({ scope, params }) {
    await stored.updateTemplate(scope, params.id, { status: 'deleted' });
  },
});

const preview = resource(
  'EmailPreview',
  {
    from: z.string(),
    fromName: z.string().nullable(),
    to: z.string().nullable(),
    subject: z.string(),
    html: z.string(),
    text: z.string(),
    headers: z.record(z.string(), z.string()),
    missingValues: z.array(z.string()).describe('Fields that the user lacks, for which a send would be refused.'),
  },
  {
    from: 'hello@example.com',
    fromName: null,
    to: 'ana@example.com',
    subject: 'You are invited to R&D Day',
    html: '<p>Hello Ana, join us at R&amp;D Day.</p>',
    text: 'Hello Ana, join us at R&D Day.',
    headers: {},
    missingValues: [],
  },
);

export const previewEmailTemplate = operation({
  method: 'POST',
  path: '/email-templates/{id}/preview',
  permission: 'templates:read',
  summary: 'See a template as a recipient would',
  description:
    'Sends nothing. Without userId, the fields of the recipient show as [firstName]. With it, users:read is needed too.',
  params: idParams,
  body: requestBody(
    { userId: userReference.optional(), msgParams },
    { userId: 'ana@example.com', msgParams: { eventName: 'R&D Day' } },
  ),
  output: preview,
  async handle({ scope, caller, params, body, dependencies }) {
    const template = (await stored.findTemplate(scope, params.id)) ?? notFound('email template');
    const content = contentToSend(template, dependencies.settings);
    const showsUsers =
      body.userId !== undefined ||
      Object.keys(body.msgParams).some((token) => content.msgParamsMap[token]?.type === 'User');
    if (showsUsers && !holds(permissionsFor(caller.grants), 'users:read')) {
      throw new Problem('forbidden', 'forbidden', "Showing a user's values needs the permission users:read.");
    }
    const user = body.userId === undefined ? undefined : await findUser(scope, body.userId);
    if (body.userId !== undefined && !user) throw invalidField('userId', 'unknownUser', 'There is no such user.');

    const plan = planMail(content, await resolveParams(scope, content, body.msgParams));
    const values = plan.slots.map(({ field }) => (user ? valueOf(field, user) : `[${field.name}]`));
    return {
      ...new MailComposer(plan, content).preview(values),
      to: user ? valueOf(addressFieldOf(content), user) : null,
      missingValues: plan.slots.flatMap((slot, index) => (slot.required && !values[index] ? slot.field.name : [])),
    };
  },
});
