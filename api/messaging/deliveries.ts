import { z } from 'zod';
import { getBulkMessage } from '../../db/messaging/bulk-messages.js';
import * as stored from '../../db/messaging/delivery-list.js';
import { DELIVERY_ERROR_CODES, DELIVERY_STATUSES, messageIdOf } from '../../domain/messaging/delivery.js';
import { ENGAGEMENT_OF_STATUS, type EngagementStatus } from '../../domain/messaging/provider-report.js';
import {
  emailAddress,
  EXAMPLE_ID,
  EXAMPLE_TIME,
  id,
  idParams,
  name,
  resource,
  time,
  userName,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';

const deliveryErrorCode = z.enum(DELIVERY_ERROR_CODES);

const delivery = resource(
  'Delivery',
  {
    bulkMessageId: z.uuid(),
    position: z.int().describe('Its number within the message.'),
    session: z.string().nullable(),
    appGuid: z.uuid().nullable(),
    userId: z.uuid().nullable(),
    email: z.string().nullable(),
    status: z.enum(DELIVERY_STATUSES),
    errorCode: deliveryErrorCode.nullable(),
    detail: z.string().nullable().describe("The provider's words, or the reason for not sending."),
    attempts: z.int(),
    repeated: z
      .boolean()
      .describe('An attempt was cut short after the mail may have left, so it may have arrived twice.'),
    messageId: z.string().describe('The Message-ID header, which every attempt shares.'),
    providerId: z.uuid().nullable().describe("Who was asked to take the mail. Null for the server's own provider."),
    nextAttemptAt: time.nullable().describe('Null where it is the provider that tries again.'),
    openedAt: time.nullable().describe('The first time, as with the next three.'),
    clickedAt: time.nullable(),
    spamReportedAt: time.nullable(),
    unsubscribedAt: time.nullable(),
    updatedAt: time,
  },
  {
    bulkMessageId: EXAMPLE_ID,
    position: 1,
    session: 'invitations',
    appGuid: null,
    userId: EXAMPLE_ID,
    email: 'ana@example.com',
    status: 'processed',
    errorCode: null,
    detail: '250 2.0.0 Ok: queued as 4F2A1',
    attempts: 1,
    repeated: false,
    messageId: `<${EXAMPLE_ID}.1@example.com>`,
    providerId: null,
    nextAttemptAt: null,
    openedAt: EXAMPLE_TIME,
    clickedAt: null,
    spamReportedAt: null,
    unsubscribedAt: null,
    updatedAt: EXAMPLE_TIME,
  },
);

const deliveryFilters = {
  status: by
    .anyOf(z.enum([...DELIVERY_STATUSES, ...(Object.keys(ENGAGEMENT_OF_STATUS) as EngagementStatus[])]))
    .describe('Any of these. open, click, spamreport and unsubscribed match those who did so, whatever their status.'),
  errorCode: by.anyOf(deliveryErrorCode),
  email: emailAddress.optional().describe('The address that was written to.'),
  userId: userName.optional(),
  repeated: by.flag,
  opened: by.flag,
  clicked: by.flag,
  spamReported: by.flag,
  unsubscribed: by.flag,
  ...by.update,
};

function present({ message, ...row }: stored.ListedDelivery) {
  return {
    ...row,
    session: message.session,
    appGuid: message.appGuid,
    messageId: messageIdOf(message.id, row.position, message.sender),
    nextAttemptAt: row.status === 'deferred' ? row.dueAt : null,
  };
}

export const listDeliveries = operation({
  method: 'GET',
  path: '/bulk-messages/{id}/deliveries',
  permission: 'messages:read',
  summary: 'List who got what',
  params: idParams,
  query: listQuery(stored.messageDeliveryListing, 'position', deliveryFilters),
  output: listOf(delivery),
  async handle(call) {
    const { scope, params, query } = call;
    const messages = { bulkMessageId: [(await getBulkMessage(scope, params.id)).id] };
    return listed(call, await stored.listDeliveries(scope, stored.messageDeliveryListing, messages, query), present);
  },
});

export const searchDeliveries = operation({
  method: 'GET',
  path: '/deliveries',
  permission: 'messages:read',
  summary: 'List deliveries across messages',
  description: 'Test sends are left out, unless bulkMessageId names them.',
  query: listQuery(stored.accountDeliveryListing, '-createdAt', {
    bulkMessageId: by.anyOf(id),
    session: by.eachOf(name),
    appGuid: by.anyOf(id),
    templateId: by.anyOf(id),
    ...by.creation,
    ...deliveryFilters,
  }),
  output: listOf(delivery),
  async handle(call) {
    const { scope, query } = call;
    const { bulkMessageId, session, appGuid, templateId, createdFrom, createdTo } = query;
    const messages = { bulkMessageId, session, appGuid, templateId, createdFrom, createdTo };
    return listed(call, await stored.listDeliveries(scope, stored.accountDeliveryListing, messages, query), present);
  },
});
