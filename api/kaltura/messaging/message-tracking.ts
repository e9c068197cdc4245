// The actions of `message` that tell what became of a send.
import type { BulkStatus } from '../../../domain/messaging/bulk-message.js';
import { DELIVERY_STATUSES, type DeliveryCounts } from '../../../domain/messaging/delivery.js';
import { ENGAGEMENT_OF_STATUS } from '../../../domain/messaging/provider-report.js';
import { searchDeliveries } from '../../messaging/deliveries.js';
import { getBulkMessageStatistics, getMessageStatistics, listMessageSessions } from '../../messaging/statistics.js';
import { namesOfUsers } from '../identity/names.js';
import { action, type ItemOf } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { filterOf, listResponse } from '../protocol/lists.js';
import { BY_ISO_TIMES, listAction, listParameters } from '../protocol/microservice-actions.js';
import { optional, parameters } from '../protocol/parameters.js';
import { commaList, enumOf, integer, text } from '../protocol/values.js';
import { BY_TAGS, DEFAULT_LIMIT, texts } from './rows.js';

export const bulkStatus = enumOf<BulkStatus>({
  sending: 'sending',
  scheduled: 'sending',
  paused: 'sending',
  completed: 'completed',
  failed: 'failed',
  canceled: 'canceled',
});

function statsOf(counts: DeliveryCounts) {
  const named = [
    ...DELIVERY_STATUSES.map((status) => [status, status] as const),
    ...Object.entries(ENGAGEMENT_OF_STATUS),
  ];
  return Object.fromEntries(named.map(([theirs, ours]) => [theirs.toUpperCase(), counts[ours]]));
}

export const stats = action({
  takes: parameters({ bulkId: optional(text), session: optional(text) }),
  async run({ bulkId: id, session }, { call }) {
    if ((id === undefined) === (session === undefined))
      refuse('INVALID_FIELD_VALUE', 'bulkId', 'Give either bulkId or session.');
    const { counts } = await (id === undefined
      ? call(getMessageStatistics, { query: { session } })
      : call(getBulkMessageStatistics, { params: { id } }));
    return statsOf(counts);
  },
});

const BY_MESSAGE = {
  sessionIn: taken('session', texts),
  templateIdIn: taken('templateId', texts),
  appGuidIn: taken('appGuid', texts),
  ...BY_ISO_TIMES,
};

const ofSession = fieldsOf<ItemOf<typeof listMessageSessions>>().shown;

const sessionTable = objectOf(undefined, {
  session: ofSession('session', text),
  count: ofSession('messages', integer),
  templateIds: ofSession('templateIds', texts),
  appGuids: ofSession('appGuids', texts),
  stats: ofSession('counts', { write: statsOf }),
  createdAt: ofSession('createdAt', text),
  updatedAt: ofSession('updatedAt', text),
});

const sessionFilter = filterOf({
  ...BY_MESSAGE,
  ...BY_TAGS,
  statusIn: taken('status', bulkStatus.anyOf),
  templateAdminTags: taken('templateAdminTags', commaList(text)),
  excludeTemplateAdminTags: taken('excludeTemplateAdminTags', commaList(text)),
});

export const listGroupedBySession = listAction(listMessageSessions, sessionTable, sessionFilter, DEFAULT_LIMIT);

const { shown, derived } = fieldsOf<ItemOf<typeof searchDeliveries>>();

const deliveryTable = objectOf(undefined, {
  id: derived(({ bulkMessageId, position }) => `${bulkMessageId}.${position}`),
  bulkId: shown('bulkMessageId', text),
  appGuid: shown('appGuid', text),
  session: shown('session', text),
  userId: shown('userId', text),
  email: shown('email', text),
  status: shown('status', text),
  errorEnum: shown('errorCode', text),
  errorDescription: derived(({ errorCode, detail }) => errorCode && detail),
  openedAt: shown('openedAt', text),
  clickedAt: shown('clickedAt', text),
  spamReportedAt: shown('spamReportedAt', text),
  unsubscribedAt: shown('unsubscribedAt', text),
  updatedAt: shown('updatedAt', text),
});

const deliveryFilter = filterOf({
  ...BY_MESSAGE,
  bulkIdIn: taken('bulkMessageId', texts),
  userId: taken('userId', text),
  statusIn: taken('status', texts),
});

export const listDiscreteAggregateMessages = action({
  takes: listParameters(deliveryFilter, DEFAULT_LIMIT),
  async run({ query, window }, context) {
    const found = await context.list(searchDeliveries, { query }, window);
    const names = await namesOfUsers(
      context,
      found.items.flatMap(({ userId }) => userId ?? []),
    );
    return listResponse(undefined, found, {
      write: (it) => deliveryTable.write({ ...it, userId: names.get(it.userId ?? '') ?? it.email ?? it.userId }),
    });
  },
});
