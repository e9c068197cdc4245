import { z } from 'zod';
import { enqueue } from '../../db/engine/outbox.js';
import { storeAttachments } from '../../db/messaging/attachments.js';
import * as stored from '../../db/messaging/bulk-messages.js';
import { requireEnabledApp } from '../../db/messaging/email-templates.js';
import { wrongState, type BulkCommand } from '../../domain/messaging/bulk-message.js';
import { planMail } from '../../domain/messaging/mail-plan.js';
import { signalCommand } from '../../workflows/engine/workflow.contract.js';
import { bulkMessageContract } from '../../workflows/messaging/bulk-message.contract.js';
import { refuseApps } from '../http/delegation.js';
import {
  EXAMPLE_ID,
  id,
  idParams,
  integerId,
  name,
  requestBody,
  timeInput,
  timeZone,
  userName,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { attachments, MAX_SEND_BYTES, placeAttachments } from './attachments.js';
import { audienceFilter, checkAudience, resolveAudience } from './audience.js';
import { bulkMessage, bulkStatus, onMissingValue, present, purpose, receiverType } from './bulk-message-resources.js';
import { adminTags, customHeaders, msgParams, tagFilters } from './fields.js';
import { prepareMail, resolveTimes, usableTemplate } from './prepare-send.js';

const wallClock = z.iso.datetime({ local: true }).regex(/^(19[7-9]|2[01]\d)\d-.*[^Z]$/);
const sendTime = z
  .union([timeInput, wallClock], 'Give an ISO 8601 time from 1970 to 2199, such as 2027-03-14T09:00:00Z.')
  .nullish();

const sendRequest = requestBody(
  {
    templateId: id,
    templateVersion: integerId.optional().describe('The latest by default.'),
    receiverType: receiverType.optional(),
    userIds: z.array(userName).min(1).max(10_000).optional(),
    groupIds: z.array(name).min(1).max(100).optional().describe('Ids or names of groups.'),
    filter: audienceFilter.optional(),
    msgParams,
    attachments,
    customHeaders: customHeaders.optional().describe("These go over the template's."),
    sendAt: sendTime.describe('When to send. Now if it is left out or has passed.'),
    deadline: sendTime.describe('Whoever has not been written to by then gets nothing.'),
    timeZone: timeZone.optional().describe('For a sendAt or deadline that has no offset.'),
    ratePerSecond: z
      .number()
      .min(0.001)
      .max(100_000)
      .nullish()
      .describe('At most this many mails a second, evenly spread.'),
    onMissingValue: onMissingValue.default('refuse'),
    trackOpens: z.boolean().optional().describe('False turns it off for this message.'),
    trackClicks: z.boolean().optional().describe('False turns it off for this message.'),
    type: z.literal('email').optional(),
    appGuid: id.optional().describe("The template's app by default."),
    session: name.nullish().describe('A label that groups messages.'),
    adminTags: adminTags.optional(),
  },
  { templateId: EXAMPLE_ID, groupIds: ['Attendees'], msgParams: { eventName: { type: 'String', value: 'R&D Day' } } },
);

export const createBulkMessage = operation({
  method: 'POST',
  path: '/bulk-messages',
  permission: 'messages:write',
  summary: 'Send a template to users or groups',
  description: 'The audience is frozen when sending starts, into one delivery per address.',
  body: sendRequest,
  maxJsonBytes: MAX_SEND_BYTES,
  status: 202,
  output: bulkMessage,
  refusals: [409, 410],
  async handle(call) {
    const { scope, body } = call;
    const mail = await prepareMail(call, await usableTemplate(scope, body.templateId), body);
    if (Object.values(mail.personalTokens).some(({ type }) => type === 'MagicLink'))
      refuseApps(call.caller, 'Sending magic links');
    if (mail.appGuid) await requireEnabledApp(scope, mail.appGuid);
    const files = placeAttachments(mail.content.body, body.attachments);
    const { isScheduled, ...times } = resolveTimes(body);
    const audience = await resolveAudience(scope, body);
    await checkAudience(scope, audience, {
      slots: planMail(mail.content, mail.sharedValues).slots,
      policy: body.onMissingValue,
      unsubscribeGroups: mail.unsubscribeGroups,
      isScheduled,
    });

    const message = await stored.createBulkMessage(scope, { ...body, ...mail, ...times, ...audience });
    await storeAttachments(scope, message.id, files);
    return present(call, message);
  },
});

export const listBulkMessages = operation({
  method: 'GET',
  path: '/bulk-messages',
  permission: 'messages:read',
  summary: 'List bulk messages',
  query: listQuery(stored.bulkMessageListing, '-createdAt', {
    id: by.anyOf(id),
    templateId: by.anyOf(id),
    appGuid: by.anyOf(id),
    session: by.eachOf(name),
    type: by.anyOf(z.literal('email')).describe('Every bulk message is of this type.'),
    purpose: by.anyOf(purpose),
    status: by.anyOf(bulkStatus),
    receiverType: by.anyOf(receiverType),
    groupId: by.anyOf(id),
    userId: by.eachOf(userName).describe('Someone whom userIds names.'),
    ...tagFilters,
    ...by.creation,
    ...by.update,
  }),
  output: listOf(bulkMessage),
  async handle(call) {
    return listed(call, await stored.listBulkMessages(call.scope, call.query), (message) => present(call, message));
  },
});

export const getBulkMessage = operation({
  method: 'GET',
  path: '/bulk-messages/{id}',
  permission: 'messages:read',
  summary: 'Get a bulk message, with live counts',
  params: idParams,
  output: bulkMessage,
  handle: async (call) => present(call, await stored.getBulkMessage(call.scope, call.params.id)),
});

function commandOperation<const Action extends string>(command: BulkCommand, action: Action, summary: string) {
  return operation({
    method: 'POST',
    path: `/bulk-messages/{id}/${action}`,
    permission: 'messages:write',
    summary,
    description: `${bulkMessageContract.signals[command]} The signal ${command} in the Temporal UI does the same.`,
    params: idParams,
    status: 202,
    output: bulkMessage,
    refusals: [409],
    async handle(call) {
      const { scope, params } = call;
      const { message, allowed } = await stored.changeBulkMessage(scope, params.id, command);
      if (!allowed) throw wrongState(command, message.status);
      await enqueue(scope, signalCommand(bulkMessageContract, { accountId: scope.accountId, id: message.id }, command));
      return present(call, message);
    },
  });
}

export const pauseBulkMessage = commandOperation('pause', 'pause', 'Pause a bulk message');
export const resumeBulkMessage = commandOperation('resume', 'resume', 'Resume a bulk message');
export const cancelBulkMessage = commandOperation('cancel', 'cancel', 'Cancel a bulk message');
export const retryFailedDeliveries = commandOperation('retryFailed', 'retry-failed', 'Retry the failed deliveries');
