import { z } from 'zod';
import type { Message } from '../../db/inbox/messages.js';
import {
  addressOf,
  type Attachment,
  type CommunicationStatus,
  type MessageType,
} from '../../domain/inbox/communication.js';
import { htmlOf } from '../../domain/inbox/notification-wording.js';
import { textAsHtml } from '../../domain/inbox/plain-content.js';
import { CHANGE_TYPES } from '../../domain/inbox/schedule-change.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { notificationContract } from '../../workflows/inbox/notification.contract.js';
import { may } from '../http/caller.js';
import { EXAMPLE_ID, EXAMPLE_ROW, EXAMPLE_TIME, reason, resource, row, time, workflowLink } from '../http/fields.js';
import type { Call } from '../http/operation.js';
import { priority, readStatus, sendingStatus } from './fields.js';

export const messageType = z.enum(['direct', 'announcement', 'scheduleChange']);
export const storedTypeOf = (type: z.output<typeof messageType>): MessageType => (type === 'direct' ? 'message' : type);
export const shownTypeOf = (type: MessageType) => (type === 'message' ? 'direct' : type);

const details = z.record(z.string(), z.string());

/** What a message and an announcement both show. */
export const writtenFields = {
  ...row,
  messageType,
  priority,
  subject: z.string(),
  content: z.string().describe('Plain text.'),
  html: z.string().describe('The same as HTML, which is safe to insert into a page.'),
  attachments: z.array(
    z.object({
      filename: z.string(),
      fileType: z.string().nullable(),
      fileSize: z.number().nullable(),
      url: z.string(),
    }),
  ),
  scheduleChange: z
    .object({
      changeType: z.enum(CHANGE_TYPES),
      sessionTitle: z.string().nullable(),
      originalData: details,
      newData: details,
      reason: z.string().nullable(),
      customMessage: z.string().nullable(),
      timeZone: z.string(),
    })
    .nullable(),
  senderId: z.uuid().nullable().describe('Null for a program, or for someone who has been deleted.'),
  conferenceId: z.string().nullable(),
  sessionId: z.string().nullable(),
  actionUrl: z.string().nullable(),
  scheduledSendTime: time.nullable(),
  actualSendTime: time.nullable(),
  error: reason(z.string()).nullable(),
};

export const EXAMPLE_WRITTEN = {
  ...EXAMPLE_ROW,
  priority: 'normal' as const,
  subject: 'Dinner',
  content: 'We meet at seven.',
  html: textAsHtml('We meet at seven.'),
  attachments: [],
  scheduleChange: null,
  senderId: EXAMPLE_ID,
  conferenceId: null,
  sessionId: null,
  actionUrl: null,
  scheduledSendTime: null,
  actualSendTime: EXAMPLE_TIME,
  error: null,
};

export const EXAMPLE_RUN = { id: workflowIdOf(notificationContract, EXAMPLE_ID), url: null };

const recipient = z.object({
  userId: z.uuid(),
  name: z.string().nullable(),
  deliveryStatus: z.enum(['pending', 'delivered', 'failed', 'canceled']),
  readStatus: readStatus.nullable().describe('Null unless you are the sender or this person.'),
  readTimestamp: time.nullable(),
});

export const inboxMessage = resource(
  'InboxMessage',
  {
    ...writtenFields,
    senderName: z.string().nullable(),
    recipients: z.array(recipient).describe('Empty for an announcement.'),
    threadId: z.uuid(),
    parentMessageId: z.uuid().nullable(),
    isReply: z.boolean(),
    deliveryStatus: sendingStatus,
    readStatus: readStatus.nullable().describe('Your own. Null if it was not sent to you.'),
    readTimestamp: time.nullable(),
    workflow: workflowLink.nullable().describe('Only for the sender.'),
  },
  {
    ...EXAMPLE_WRITTEN,
    messageType: 'direct',
    senderName: 'Ana Silva',
    recipients: [
      { userId: EXAMPLE_ID, name: 'Bo Berg', deliveryStatus: 'delivered', readStatus: 'unread', readTimestamp: null },
    ],
    threadId: EXAMPLE_ID,
    parentMessageId: null,
    isReply: false,
    deliveryStatus: 'sent',
    readStatus: null,
    readTimestamp: null,
    workflow: EXAMPLE_RUN,
  },
);

type Context = Pick<Call, 'dependencies' | 'caller'>;

export const withAddresses = ({ dependencies }: Context, attachments: Attachment[]) =>
  attachments.map((attachment) => ({ ...attachment, url: addressOf(attachment, dependencies.settings.publicUrl) }));

export const runOf = ({ dependencies }: Context, id: string) =>
  dependencies.temporal.linkTo(workflowIdOf(notificationContract, id));

function readingOf(readAt: Date | null | undefined) {
  const status = readAt ? ('read' as const) : ('unread' as const);
  return { readStatus: readAt === undefined ? null : status, readTimestamp: readAt ?? null };
}

const WITHOUT_IT = {
  scheduled: 'pending',
  sending: 'pending',
  sent: 'failed',
  failed: 'failed',
  canceled: 'canceled',
} as const satisfies Record<CommunicationStatus, string>;

export function presentMessage(call: Context, message: Message): z.input<typeof inboxMessage> {
  // Anyone can register, and the address of the Temporal UI is not for everyone.
  const workflow = { ...runOf(call, message.id), ...(!may(call.caller, 'notifications:read') && { url: null }) };
  return {
    ...message,
    ...readingOf(message.readAt),
    messageType: shownTypeOf(message.type),
    html: htmlOf(message),
    attachments: withAddresses(call, message.attachments),
    recipients: message.recipients.map((person) => ({
      ...person,
      ...readingOf(person.readAt),
      deliveryStatus: person.hasIt ? 'delivered' : WITHOUT_IT[message.status],
    })),
    isReply: message.parentMessageId !== null,
    deliveryStatus: message.status,
    workflow: message.isSender ? workflow : null,
  };
}
