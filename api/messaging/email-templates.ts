import { z } from 'zod';
import { checkTokenPlaces } from '../../adapters/mail/token-places.js';
import type { Scope } from '../../db/database.js';
import * as stored from '../../db/messaging/email-templates.js';
import { findRoute } from '../../db/messaging/provider-routes.js';
import {
  findVersion,
  listVersions,
  versionListing,
  type TemplateVersion,
} from '../../db/messaging/template-versions.js';
import { WRITTEN_VARIABLES } from '../../domain/conference/speaker-variables.js';
import { notFound } from '../../domain/engine/problem.js';
import { DEFAULT_PROVIDER, idOf } from '../../domain/messaging/email-provider.js';
import { CONTENT_DEFAULTS, TEMPLATE_STATUSES, tokensOf } from '../../domain/messaging/email-template.js';
import {
  changesBody,
  emailAddress,
  EXAMPLE_ID,
  EXAMPLE_ROW,
  EXAMPLE_TIME,
  id,
  idParams,
  integerIdText,
  name,
  requestBody,
  resource,
  row,
  text,
  time,
} from '../http/fields.js';
import { refuseApps } from '../http/delegation.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { adminTags, customHeaders, tagFilters } from './fields.js';
import { wording } from './template-fields.js';

const status = z.enum(TEMPLATE_STATUSES);

const editable = {
  appGuid: id.nullable(),
  name,
  description: text(2000).nullable(),
  ...wording,
  toAttributePath: text(300).describe('The token that holds the address to write to.'),
  cc: emailAddress.nullable(),
  bcc: emailAddress.nullable(),
  customHeaders,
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
  {
    ...row,
    ...editable,
    templateType: z.literal('email'),
    numberOfTokenUsed: z.int(),
    availableVariables: z.array(z.string()).describe('What it can say when it goes to the speakers of a conference.'),
    version: z.int(),
    emailProviderId: z.string().describe('The provider that would send it now, or default.'),
  },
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
    availableVariables: WRITTEN_VARIABLES,
    emailProviderId: DEFAULT_PROVIDER,
    version: 1,
  },
);

/** Gives the presenter of these templates, having looked up the provider of each of their apps once. */
async function presenterOf(scope: Scope, templates: stored.TemplateRow[]) {
  const providers = new Map<string | null, string>();
  for (const appGuid of new Set(templates.map((template) => template.appGuid)))
    providers.set(appGuid, idOf((await findRoute(scope, appGuid)).first));
  return (template: stored.TemplateRow) => ({
    ...template,
    templateType: 'email' as const,
    availableVariables: WRITTEN_VARIABLES,
    numberOfTokenUsed: new Set(tokensOf(template).map(({ token }) => token.name)).size,
    emailProviderId: providers.get(template.appGuid) ?? DEFAULT_PROVIDER,
  });
}

const present = async (scope: Scope, template: stored.TemplateRow) => (await presenterOf(scope, [template]))(template);

/** A refusal rolls the change back. */
function checked({ scope, caller }: Call, template: stored.TemplateRow) {
  // Whoever writes the text round such a link can have the mail leak it.
  if (Object.values(template.msgParamsMap).some(({ type }) => type === 'MagicLink' || type === 'Dynamic'))
    refuseApps(caller, 'Writing a template that can hold a magic link');
  checkTokenPlaces(template, template.msgParamsMap);
  return present(scope, template);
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
  handle: async (call) => checked(call, await stored.createTemplate(call.scope, { ...CONTENT_DEFAULTS, ...call.body })),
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
    return listed(call, page, await presenterOf(call.scope, page.items));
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
    present(scope, (await stored.findTemplate(scope, params.id)) ?? notFound('email template')),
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
  handle: async (call) => checked(call, await stored.updateTemplate(call.scope, call.params.id, call.body)),
});

export const putEmailTemplate = operation({
  ...updateEmailTemplate,
  method: 'PUT',
  summary: 'Change an email template, as PATCH does',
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

const templateVersion = resource(
  'EmailTemplateVersion',
  {
    templateId: z.uuid(),
    version: z.int(),
    ...z.object(editable).omit({ appGuid: true, name: true, description: true, adminTags: true, status: true }).shape,
    createdAt: time,
  },
  {
    ...CONTENT_DEFAULTS,
    templateId: EXAMPLE_ID,
    version: 1,
    subject: example.subject,
    body: example.body,
    msgParamsMap: example.msgParamsMap,
    unsubscribeGroups: [],
    createdAt: EXAMPLE_TIME,
  },
);

const presentVersion = (version: TemplateVersion) => ({ ...version, ...version.content });

export const listEmailTemplateVersions = operation({
  method: 'GET',
  path: '/email-templates/{id}/versions',
  permission: 'templates:read',
  summary: 'List the versions of an email template',
  params: idParams,
  query: listQuery(versionListing, '-version', {}),
  output: listOf(templateVersion),
  async handle(call) {
    const template = (await stored.findTemplate(call.scope, call.params.id)) ?? notFound('email template');
    return listed(call, await listVersions(call.scope, template.id, call.query), presentVersion);
  },
});

export const getEmailTemplateVersion = operation({
  method: 'GET',
  path: '/email-templates/{id}/versions/{version}',
  permission: 'templates:read',
  summary: 'Get one version of an email template',
  params: z.object({ id, version: integerIdText }),
  output: templateVersion,
  handle: async ({ scope, params }) =>
    presentVersion((await findVersion(scope, params.id, params.version)) ?? notFound('version of that email template')),
});
