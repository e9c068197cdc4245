import { z } from 'zod';
import type { BulkMessage } from '../../db/messaging/bulk-messages.js';
import { BULK_ERROR_CODES, BULK_PURPOSES, BULK_STATUSES } from '../../domain/messaging/bulk-message.js';
import { CROSS_COUNTS, DELIVERY_STATUSES, tally } from '../../domain/messaging/delivery.js';
import { MISSING_VALUE_POLICIES } from '../../domain/messaging/mail-plan.js';
import { HOLD_CAUSES, type HoldCode } from '../../domain/messaging/relay-replies.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { bulkMessageContract } from '../../workflows/messaging/bulk-message.contract.js';
import { EXAMPLE_ID, EXAMPLE_ROW, EXAMPLE_TIME, reason, resource, row, time, workflowLink } from '../http/fields.js';
import type { Call } from '../http/operation.js';
import { condition } from './audience.js';

export const purpose = z.enum(BULK_PURPOSES);
export const bulkStatus = z.enum(BULK_STATUSES);
export const receiverType = z.enum(['user', 'group', 'all']);
export const onMissingValue = z
  .enum(MISSING_VALUE_POLICIES)
  .describe('When a recipient lacks a value: refuse the request, skip that person, or leave the place blank.');

export const deliveryCounts = z
  .record(z.enum([...CROSS_COUNTS, ...DELIVERY_STATUSES]), z.int())
  .describe(
    'The statuses add up to total. waiting have yet to be handed over, and repeated may have got the mail twice.',
  );

export const bulkMessage = resource(
  'BulkMessage',
  {
    ...row,
    subject: z.string().describe('As it was written, with its tokens.'),
    status: bulkStatus,
    counts: deliveryCounts,
    hold: reason(z.enum(Object.keys(HOLD_CAUSES) as HoldCode[]))
      .extend({ since: z.iso.datetime() })
      .nullable()
      .describe('Why sending stands still. It goes on by itself once the fault is gone.'),
    error: reason(z.enum(BULK_ERROR_CODES)).nullable(),
    warning: reason(z.literal('someGroupsHaveNoActiveUsers')).nullable(),
    type: z.literal('email'),
    purpose,
    appGuid: z.uuid().nullable(),
    templateId: z.uuid().nullable(),
    templateVersion: z.int().nullable(),
    receiverType,
    userIds: z.array(z.string()),
    groupIds: z.array(z.uuid()),
    filter: z.record(z.string(), condition).nullable(),
    unsubscribeGroups: z.array(z.string()),
    trackOpens: z.boolean(),
    trackClicks: z.boolean(),
    session: z.string().nullable(),
    adminTags: z.string(),
    onMissingValue,
    ratePerSecond: z.number().nullable(),
    sendAt: time.nullable(),
    deadline: time.nullable(),
    startedAt: time.nullable(),
    finishedAt: time.nullable(),
    workflow: workflowLink,
  },
  {
    ...EXAMPLE_ROW,
    subject: 'You are invited to {eventName}',
    status: 'sending',
    counts: {
      ...tally([]),
      total: 1200,
      waiting: 482,
      sending: 480,
      deferred: 2,
      processed: 714,
      dropped: 3,
      bounce: 1,
    },
    hold: null,
    error: null,
    warning: null,
    type: 'email',
    purpose: 'send',
    appGuid: null,
    templateId: EXAMPLE_ID,
    templateVersion: 1,
    receiverType: 'group',
    userIds: [],
    groupIds: [EXAMPLE_ID],
    filter: null,
    unsubscribeGroups: ['invitations'],
    trackOpens: true,
    trackClicks: true,
    session: 'invitations',
    adminTags: '',
    onMissingValue: 'refuse',
    ratePerSecond: null,
    sendAt: null,
    deadline: null,
    startedAt: EXAMPLE_TIME,
    finishedAt: null,
    workflow: { id: `bulk-message/${EXAMPLE_ID}`, url: null },
  },
);

export function present({ dependencies }: Call, message: BulkMessage) {
  const workflow = dependencies.temporal.linkTo(workflowIdOf(bulkMessageContract, message.id));
  return { ...message, subject: message.content.subject, type: 'email' as const, workflow };
}
