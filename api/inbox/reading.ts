import { z } from 'zod';
import * as stored from '../../db/inbox/messages.js';
import { readStatistics } from '../../db/inbox/notifications.js';
import type { PageRequest, SortFieldOf } from '../../db/pagination.js';
import type { UserCaller } from '../http/caller.js';
import { id, idParams, resource, text } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { notificationType, priority, readStatus, sendingStatus } from './fields.js';
import { inboxMessage, messageType, presentMessage, storedTypeOf } from './message-resources.js';
import { ownerOf } from './owner.js';

const box = z.enum(stored.BOXES);
const searchText = text(200).trim().describe('Words of the subject, the content, a file name or the sender’s name.');
const filters = {
  type: by.anyOf(messageType.transform(storedTypeOf)),
  status: readStatus.optional(),
  deliveryStatus: by.anyOf(sendingStatus),
  priority: by.anyOf(priority),
  conferenceId: by.text,
  senderId: id.optional(),
  ...by.creation,
};

type Paging = PageRequest<SortFieldOf<typeof stored.messageListing>>;

async function listMessages(call: Call<unknown, Paging, undefined, UserCaller>, which: stored.MessageFilters) {
  const page = await stored.listMessages(call.scope, ownerOf(call), { ...call.query, ...which });
  return listed(call, page, (message) => presentMessage(call, message));
}

export const listInboxMessages = operation({
  method: 'GET',
  path: '/communications/messages',
  permission: 'self',
  embeddable: true,
  oauthScopes: ['inbox:read'],
  summary: 'List your messages',
  query: listQuery(stored.messageListing, '-sendTime', {
    ...filters,
    box: box.default('inbox'),
    search: searchText.optional(),
  }),
  output: listOf(inboxMessage),
  handle: (call) => listMessages(call, call.query),
});

export const searchInboxMessages = operation({
  method: 'GET',
  path: '/communications/messages/search',
  permission: 'self',
  oauthScopes: ['inbox:read'],
  summary: 'Search what you have received and written, best first',
  query: listQuery(stored.messageListing, '-relevance', { ...filters, box: box.default('all'), q: searchText.min(1) }),
  output: listOf(inboxMessage),
  handle: (call) => listMessages(call, { ...call.query, search: call.query.q }),
});

export const getInboxMessage = operation({
  method: 'GET',
  path: '/communications/messages/{id}',
  permission: 'self',
  oauthScopes: ['inbox:read'],
  summary: 'Get a message that you wrote or received',
  description: 'It does not mark the message as read.',
  params: idParams,
  output: inboxMessage,
  handle: async (call) => presentMessage(call, await stored.getMessage(call.scope, ownerOf(call), call.params.id)),
});

export const listThread = operation({
  method: 'GET',
  path: '/communications/messages/{id}/thread',
  permission: 'self',
  embeddable: true,
  oauthScopes: ['inbox:read'],
  summary: 'List the thread of a message, oldest first',
  description: 'Replies that went between others are left out.',
  params: idParams,
  query: listQuery(stored.messageListing, 'sendTime', {}),
  output: listOf(inboxMessage),
  async handle(call) {
    const { threadId } = await stored.getMessage(call.scope, ownerOf(call), call.params.id);
    return listMessages(call, { box: 'all', threadId });
  },
});

function markingOperation<const Status extends z.output<typeof readStatus>>(status: Status, summary: string) {
  return operation({
    method: 'PUT',
    path: `/communications/messages/{id}/${status}`,
    permission: 'self',
    embeddable: true,
    oauthScopes: ['inbox:write'],
    summary,
    params: idParams,
    output: inboxMessage,
    async handle(call) {
      const { scope, params } = call;
      await stored.markMessage(scope, ownerOf(call), params.id, { read: status === 'read' });
      return presentMessage(call, await stored.getMessage(scope, ownerOf(call), params.id));
    },
  });
}

export const markInboxMessageRead = markingOperation('read', 'Mark a message and its notification as read');
export const markInboxMessageUnread = markingOperation('unread', 'Mark a message as unread');

const count = z.int();

export const getInboxStatistics = operation({
  method: 'GET',
  path: '/communications/stats',
  permission: 'self',
  oauthScopes: ['inbox:read'],
  summary: 'Count your messages and notifications',
  output: resource(
    'InboxStatistics',
    {
      messages: z.object({ total: count, unread: count, byType: z.record(messageType, count) }),
      notifications: z.object({ total: count, unread: count, byType: z.record(notificationType, count) }),
    },
    {
      messages: { total: 12, unread: 2, byType: { direct: 8, announcement: 3, scheduleChange: 1 } },
      notifications: {
        total: 14,
        unread: 3,
        byType: { message: 8, announcement: 3, scheduleChange: 1, system: 2, community: 0 },
      },
    },
  ),
  async handle(call) {
    const { messages, notifications } = await readStatistics(call.scope, ownerOf(call));
    const { message: direct, announcement, scheduleChange } = messages.byType;
    return { messages: { ...messages, byType: { direct, announcement, scheduleChange } }, notifications };
  },
});
