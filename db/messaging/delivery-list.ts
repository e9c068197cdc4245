import { and, eq, gte, inArray, isNotNull, lte, or, sql, type SQL } from 'drizzle-orm';
import { DELIVERY_STATUSES, type DeliveryStatus } from '../../domain/messaging/delivery.js';
import { ENGAGEMENT_OF_STATUS, ENGAGEMENTS, type EngagementStatus } from '../../domain/messaging/provider-report.js';
import { theRow, type Scope } from '../database.js';
import { userReference } from '../identity/user-names.js';
import { findUserKnownAs } from '../identity/users.js';
import { filter, readPage, type Listing, type PageRequest } from '../pagination.js';
import { deliveries, deliveryCounts } from './delivery-tables.js';
import { isChosenMessage, type MessageFilters } from './message-filters.js';
import { bulkMessages } from './tables.js';

export type ListedDelivery = Awaited<ReturnType<typeof listDeliveries>>['items'][number];

/** What `delivery_counts` has a column for, beside the status. */
const MARKS = [...ENGAGEMENTS, 'repeated'] as const;
type Mark = (typeof MARKS)[number];

export interface DeliveryFilters extends Partial<Record<Mark, boolean>> {
  /** Any of these. The words for engagement match whatever the status. */
  status?: (DeliveryStatus | EngagementStatus)[];
  errorCode?: string[];
  email?: string;
  /** An id, an address or an externalId. */
  userId?: string;
  updatedFrom?: Date;
  updatedTo?: Date;
}

export const messageDeliveryListing = {
  table: deliveries,
  key: deliveries.position,
  sortable: {
    position: deliveries.position,
    updatedAt: deliveries.updatedAt,
    email: sql`coalesce(${deliveries.email}, '')`,
  },
};

/** Messages' ids are ordered by time, so this is the order of the primary key. */
export const accountDeliveryListing = {
  table: deliveries,
  key: deliveries.position,
  sortable: { createdAt: deliveries.bulkMessageId },
};

export async function listDeliveries<SortField extends string>(
  scope: Scope,
  listing: Listing<typeof deliveries, SortField>,
  messages: MessageFilters,
  query: PageRequest<SortField> & DeliveryFilters,
) {
  const { conditions, total } = await narrow(scope, messages, query);
  const page = await readPage(scope, listing, query, conditions, total);
  const ids = [...new Set(page.items.map((item) => item.bulkMessageId))];
  const { id, session, appGuid, content } = bulkMessages;
  const owners = await scope.db
    .select({ id, session, appGuid, sender: sql<string>`${content} ->> 'from'` })
    .from(bulkMessages)
    .where(inArray(id, ids));
  const items = page.items.map((item) => ({
    ...item,
    message: theRow(owners.filter((owner) => owner.id === item.bulkMessageId)),
  }));
  return { ...page, items };
}

const isMarked = (mark: Mark) =>
  mark === 'repeated' ? eq(deliveries.repeated, true) : isNotNull(deliveries[`${mark}At`]);
const isStatus = (word: string): word is DeliveryStatus => DELIVERY_STATUSES.some((status) => status === word);

/** Those that have an error code. Naming them lets the index of troubled deliveries serve a search by code. */
const TROUBLED = ['deferred', 'dropped', 'bounce', 'error'] as const;

/** The conditions of a search, and its total where the kept counts tell it. Counting a million rows would be slow. */
async function narrow(scope: Scope, messages: MessageFilters, filters: DeliveryFilters) {
  const statuses = filters.status?.filter(isStatus) ?? [];
  const anyOf = filters.status?.flatMap((word) => (isStatus(word) ? [] : ENGAGEMENT_OF_STATUS[word])) ?? [];
  const flags = MARKS.filter((mark) => filters[mark] !== undefined);
  const uncounted = and(
    filters.errorCode &&
      and(inArray(deliveries.status, TROUBLED), filter.oneOf(deliveries.errorCode, filters.errorCode)),
    filter.equal(deliveries.email, filters.email),
    filters.userId === undefined ? undefined : await isAddressedTo(scope, filters.userId),
    filters.updatedFrom && gte(deliveries.updatedAt, filters.updatedFrom),
    filters.updatedTo && lte(deliveries.updatedAt, filters.updatedTo),
  );

  // Of each row of counts, how many deliveries may match. With one mark at most, exactly so many do.
  const { status, total } = deliveryCounts;
  const ofStatus = statuses.length > 0 ? sql`(${inArray(status, statuses)})::int * ${total}` : sql`0`;
  const bounds = [
    filters.status ? sql.join([ofStatus, ...anyOf.map((mark) => deliveryCounts[mark])], sql` + `) : total,
    ...flags.map((mark) => (filters[mark] ? deliveryCounts[mark] : sql`${total} - ${deliveryCounts[mark]}`)),
    total,
  ];
  const atMost = sql`least(${sql.join(bounds, sql`, `)})`;
  const candidates = theRow(
    await scope.db
      .select({
        ids: sql<string[]>`coalesce(json_agg(distinct ${bulkMessages.id}), '[]')`,
        total: sql`coalesce(sum(${atMost}), 0)`.mapWith(Number),
      })
      .from(deliveryCounts)
      .innerJoin(bulkMessages, eq(bulkMessages.id, deliveryCounts.bulkMessageId))
      .where(and(isChosenMessage(scope, messages), sql`${atMost} > 0`)),
  );

  const conditions = [
    isOfAny(candidates.ids),
    or(statuses.length > 0 ? inArray(deliveries.status, statuses) : undefined, ...anyOf.map(isMarked)),
    ...flags.map((mark) => filter.whether(isMarked(mark), filters[mark])),
    uncounted,
  ];
  return { conditions, total: !uncounted && anyOf.length + flags.length <= 1 ? candidates.total : undefined };
}

/** Only for a plain equality does the planner see that the primary key gives the order of positions. */
function isOfAny(ids: string[]): SQL {
  const [only] = ids;
  if (only && ids.length === 1) return eq(deliveries.bulkMessageId, only);
  return sql`${deliveries.bulkMessageId} = any(${sql.param(ids)}::uuid[])`;
}

/** An address that no user has may be that of a delivery which says so. */
async function isAddressedTo(scope: Scope, name: string): Promise<SQL> {
  const { id, email } = userReference(name);
  const userId = (await findUserKnownAs(scope, name))?.id ?? id;
  if (userId) return eq(deliveries.userId, userId);
  return email ? eq(deliveries.email, email) : sql`false`;
}
