import { z } from 'zod';
import { checkTokenPlaces } from '../../adapters/mail/token-places.js';
import { MailComposer } from '../../adapters/smtp/mail-composer.js';
import { storeAttachments } from '../../db/messaging/attachments.js';
import { freezeAddresses } from '../../db/messaging/audience.js';
import { createBulkMessage, getBulkMessage } from '../../db/messaging/bulk-messages.js';
import { checkTokens, findTemplate } from '../../db/messaging/email-templates.js';
import { notFound } from '../../domain/engine/problem.js';
import { addressFieldOf, CONTENT_DEFAULTS } from '../../domain/messaging/email-template.js';
import { placeholderFor, planMail } from '../../domain/messaging/mail-plan.js';
import { valueOf } from '../../domain/messaging/recipient-field.js';
import { emailAddress, idParams, requestBody, resource, userReference } from '../http/fields.js';
import { operation } from '../http/operation.js';
import { attachments, MAX_SEND_BYTES, placeAttachments } from './attachments.js';
import { bulkMessage, present } from './bulk-message-resources.js';
import { msgParams } from './fields.js';
import { prepareContent, prepareMail, sampleUser } from './prepare-send.js';
import { draftFields } from './template-fields.js';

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
  async handle(call) {
    const template = (await findTemplate(call.scope, call.params.id)) ?? notFound('email template');
    const user = await sampleUser(call, template, call.body);
    return previewOf(await prepareMail(call, template, call.body), user);
  },
});

export const previewDraft = operation({
  method: 'POST',
  path: '/email-templates/preview',
  permission: 'templates:write',
  changesNothing: true,
  summary: 'See a template that is not saved yet',
  description: 'It is checked as it would be when saved. With userId, users:read is needed too.',
  body: requestBody(
    { ...draftFields, userId: userReference.optional(), msgParams },
    { subject: 'You are invited', body: '<p>Hello {recipient.firstName}</p>' },
  ),
  output: preview,
  async handle(call) {
    const draft = { ...CONTENT_DEFAULTS, ...call.body };
    await checkTokens(call.scope, draft);
    checkTokenPlaces(draft, draft.msgParamsMap);
    const user = await sampleUser(call, draft, call.body);
    return previewOf(await prepareContent(call, draft, null, call.body), user);
  },
});

function previewOf(
  { content, sharedValues }: Pick<Awaited<ReturnType<typeof prepareContent>>, 'content' | 'sharedValues'>,
  user: Awaited<ReturnType<typeof sampleUser>>,
) {
  const plan = planMail(content, sharedValues);
  const values = plan.slots.map(({ field }) => (user ? valueOf(field, user) : placeholderFor(field.name)));
  return {
    ...new MailComposer(plan, content).preview(values),
    to: user ? valueOf(addressFieldOf(content), user) : null,
    missingValues: plan.slots.flatMap((slot, index) => (slot.required && !values[index] ? slot.field.name : [])),
  };
}

export const testEmailTemplate = operation({
  method: 'POST',
  path: '/email-templates/{id}/test',
  permission: 'messages:write',
  summary: 'Send a test of a template',
  description:
    'It goes the way of a real send, with the values of userId or else placeholders. It is not tracked, nobody gets a copy, and its magic links sign nobody in.',
  params: idParams,
  body: requestBody(
    { to: z.array(emailAddress).min(1).max(10), userId: userReference.optional(), msgParams, attachments },
    { to: ['bo@example.com'], userId: 'ana@example.com', msgParams: { eventName: 'R&D Day' } },
  ),
  maxJsonBytes: MAX_SEND_BYTES,
  status: 202,
  output: bulkMessage,
  location: ({ id }) => `/bulk-messages/${id}`,
  async handle(call) {
    const { scope, params, body } = call;
    const template = (await findTemplate(scope, params.id)) ?? notFound('email template');
    const user = await sampleUser(call, template, body);
    const mail = await prepareMail(call, template, body);
    const files = placeAttachments(mail.content.body, body.attachments);
    const message = await createBulkMessage(scope, {
      ...mail,
      purpose: 'test',
      content: { ...mail.content, subject: `[Test] ${mail.content.subject}`, cc: null, bcc: null },
      onMissingValue: 'blank',
      receiverType: 'user',
      userIds: user ? [user.id] : [],
      groupIds: [],
      trackOpens: false,
      trackClicks: false,
    });
    await storeAttachments(scope, message.id, files);
    await freezeAddresses(scope, message, body.to);
    return present(call, await getBulkMessage(scope, message.id));
  },
});
