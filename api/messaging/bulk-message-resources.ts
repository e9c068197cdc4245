import { z } from 'zod';
import { BULK_ERROR_CODES, BULK_STATUSES } from '../../domain/messaging/bulk-message.js';
import { DELIVERY_ERROR_CODES, DELIVERY_STATUSES } from '../../domain/messaging/delivery.js';
import { MISSING_VALUE_POLICIES } from '../../domain/messaging/mail-plan.js';
import { HOLD_CAUSES, type HoldCode } from '../../domain/messaging/relay-replies.js';
import { EXAMPLE_ID, EXAMPLE_ROW, EXAMPLE_TIME, reason, resource, row, time, workflowLink } from '../http/fields.js';

export const bulkStatus = z.enum(BULK_STATUSES);
export const deliveryStatus = z.enum(DELIVERY_STATUSES);
export const deliveryErrorCode = z.enum(DELIVERY_ERROR_CODES);
export const receiverType = z.enum(['user', 'group']);
export const onMissingValue = z
  .enum(MISSING_VALUE_POLICIES)
  .describe('When a recipient lacks a value: refuse the request, skip that person, or leave the place blank.');

export const bulkMessage = resource(
  'BulkMessage',
  {
    ...row,
    status: bulkStatus,
    counts: z
      .record(z.enum(['total', ...DELIVERY_STATUSES, 'repeated']), z.int())
      .describe('The statuses add up to total. repeated counts those who may have got the mail twice.'),
    hold: reason(z.enum(Object.keys(HOLD_CAUSES) as HoldCode[]))
      .extend({ since: z.iso.datetime() })
      .nullable()
      .describe('Why sending stands still. It goes on by itself once the fault is gone.'),
    error: reason(z.enum(BULK_ERROR_CODES)).nullable(),
    warning: reason(z.literal('someGroupsHaveNoActiveUsers')).nullable(),
    type: z.literal('email'),
    appGuid: z.uuid().nullable(),
    templateId: z.uuid(),
    templateVersion: z.int(),
    receiverType,
    userIds: z.array(z.string()),
    groupIds: z.array(z.uuid()),
    session: z.string().nullable(),
    adminTags: z.string(),
    onMissingValue,
    ratePerSecond: z.number().nullable(),
    sendAt: time.nullable(),
    startedAt: time.nullable(),
    finishedAt: time.nullable(),
    workflow: workflowLink,
  },
  {
    ...EXAMPLE_ROW,
    status: 'sending',
    counts: {
      total: 1200,
      sending: 480,
      deferred: 2,
      processed: 714,
      delivered: 0,
      dropped: 3,
      bounce: 1,
      error: 0,
      repeated: 0,
    },
    hold: null,
    error: null,
    warning: null,
    type: 'email',
    appGuid: null,
    templateId: EXAMPLE_ID,
    templateVersion: 1,
    receiverType: 'group',
    userIds: [],
    groupIds: [EXAMPLE_ID],
    session: 'invitations',
    adminTags: '',
    onMissingValue: 'refuse',
    ratePerSecond: null,
    sendAt: null,
    startedAt: EXAMPLE_TIME,
    finishedAt: null,
    workflow: { id: `bulk-message/${EXAMPLE_ID}`, url: null },
  },
);

export const delivery = resource(
  'Delivery',
  {
    position: z.int().describe('Its number within the message.'),
    userId: z.uuid().nullable(),
    email: z.string().nullable(),
    status: deliveryStatus,
    errorCode: deliveryErrorCode.nullable(),
    detail: z.string().nullable().describe("The relay's reply, or the reason for not sending."),
    attempts: z.int(),
    repeated: z
      .boolean()
      .describe('An attempt was cut short after the mail may have left, so it may have arrived twice.'),
    messageId: z.string().describe('The Message-ID header, which every attempt shares.'),
    nextAttemptAt: time.nullable(),
    updatedAt: time,
  },
  {
    position: 1,
    userId: EXAMPLE_ID,
    email: 'ana@example.com',
    status: 'processed',
    errorCode: null,
    detail: '250 2.0.0 Ok: queued as 4F2A1',
    attempts: 1,
    repeated: false,
    messageId: `<${EXAMPLE_ID}.1@example.com>`,
    nextAttemptAt: null,
    updatedAt: EXAMPLE_TIME,
  },
);
