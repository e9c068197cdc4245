import { validate as isUuid } from 'uuid';
import { z } from 'zod';
import { getMessage } from '../../db/inbox/messages.js';
import { findActiveUsers } from '../../db/inbox/recipients.js';
import { cancelSending, send } from '../../db/inbox/sending.js';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import { recipientsOfReply, subjectOfReply, tooLateToCancel } from '../../domain/inbox/communication.js';
import { may } from '../http/caller.js';
import { EXAMPLE_ID, idParams, requestBody, userReference } from '../http/fields.js';
import { operation, type Call } from '../http/operation.js';
import { attachments, content, outsideId, priority, scheduledSendTime, subject } from './fields.js';
import { inboxMessage, presentMessage } from './message-resources.js';
import { ownerOf } from './owner.js';
import { resolveAttachments, resolveRecipients } from './prepare-send.js';

const MAX_RECIPIENTS = 50;
const WRITING_LIMITS = [
  { name: 'messagesPerMinute', points: 20, seconds: 60 },
  { name: 'messagesPerDay', points: 300, seconds: 86_400 },
];

/** Whoever may write to everyone at once gains nothing by writing fast. */
async function writingLimits({ caller }: Call) {
  return may(caller, 'announcements:write') ? [] : WRITING_LIMITS.map((limit) => ({ ...limit, key: caller?.id ?? '' }));
}

const messageLocation = ({ id }: { id: string }) => `/communications/messages/${id}`;

export const sendInboxMessage = operation({
  method: 'POST',
  path: '/communications/messages',
  permission: 'self',
  embeddable: true,
  oauthScopes: ['inbox:write'],
  summary: 'Write to other users',
  description: 'Unless it is scheduled, it is in their inboxes when the answer comes. Email, SMS and push follow.',
  limits: writingLimits,
  body: requestBody(
    {
      subject,
      content,
      recipientIds: z.array(userReference).min(1).max(MAX_RECIPIENTS).describe('Ids. With users:read, addresses too.'),
      messageType: z.literal('direct').optional(),
      priority: priority.default('normal'),
      conferenceId: outsideId.nullish(),
      attachments,
      scheduledSendTime,
    },
    { subject: 'Your talk', content: 'May I have the slides?', recipientIds: [EXAMPLE_ID] },
  ),
  status: 202,
  output: inboxMessage,
  async handle(call) {
    const { scope, caller } = call;
    const senderId = ownerOf(call);
    const { recipientIds, messageType: _direct, ...written } = call.body;
    // The answer would tell anyone which addresses have an account.
    if (!may(caller, 'users:read') && !recipientIds.every((named) => isUuid(named)))
      throw invalidField(
        'recipientIds',
        'idsOnly',
        'Give ids. Naming people by address needs the permission users:read.',
      );

    const { id } = await send(scope, {
      ...written,
      type: 'message',
      senderId,
      audience: { kind: 'specificUsers', userIds: await resolveRecipients(scope, 'recipientIds', recipientIds) },
      attachments: await resolveAttachments(scope, caller, written.attachments),
    });
    return presentMessage(call, await getMessage(scope, senderId, id));
  },
});

export const replyToInboxMessage = operation({
  method: 'POST',
  path: '/communications/messages/{id}/reply',
  permission: 'self',
  embeddable: true,
  oauthScopes: ['inbox:write'],
  summary: 'Reply to a message',
  description:
    'It goes to the sender, or with replyToAll to the other recipients too. A reply to an announcement goes to its sender alone, and one to your own message to those who got it.',
  limits: writingLimits,
  params: idParams,
  body: requestBody(
    {
      content,
      replyToAll: z.boolean().default(false),
      priority: priority.default('normal'),
      attachments,
      scheduledSendTime,
    },
    { content: 'Here they are.', replyToAll: false },
  ),
  status: 202,
  output: inboxMessage,
  location: messageLocation,
  refusals: [409],
  async handle(call) {
    const { scope, caller, params } = call;
    const senderId = ownerOf(call);
    const { replyToAll, ...written } = call.body;
    const parent = await getMessage(scope, senderId, params.id);
    if (parent.type === 'message' && parent.status !== 'sent')
      throw new Problem('conflict', 'wrongState', 'That message has not been sent, so there is nothing to reply to.');
    const meant = await findActiveUsers(scope, recipientsOfReply(parent, senderId, replyToAll));
    const userIds = meant.filter((id) => id !== undefined);
    if (userIds.length === 0)
      throw new Problem('conflict', 'nobodyToReplyTo', 'It is from a program, from you, or from someone who is gone.');

    const { id } = await send(scope, {
      ...written,
      type: 'message',
      senderId,
      audience: { kind: 'specificUsers', userIds },
      subject: subjectOfReply(parent.subject),
      attachments: await resolveAttachments(scope, caller, written.attachments),
      threadId: parent.threadId,
      parentMessageId: parent.id,
      conferenceId: parent.conferenceId,
      sessionId: parent.sessionId,
    });
    return presentMessage(call, await getMessage(scope, senderId, id));
  },
});

export const cancelInboxMessage = operation({
  method: 'POST',
  path: '/communications/messages/{id}/cancel',
  permission: 'self',
  oauthScopes: ['inbox:write'],
  summary: 'Cancel a direct message that you have scheduled',
  params: idParams,
  status: 202,
  output: inboxMessage,
  refusals: [409],
  async handle(call) {
    const { scope, params } = call;
    const userId = ownerOf(call);
    const found = await getMessage(scope, userId, params.id);
    if (!found.isSender || found.type !== 'message') notFound('direct message of yours');
    const allowed = await cancelSending(scope, found);
    const message = await getMessage(scope, userId, params.id);
    if (!allowed) throw tooLateToCancel(message.status);
    return presentMessage(call, message);
  },
});
