import { and, eq, inArray, not, sql, type SQL } from 'drizzle-orm';
import { parseMailbox } from '../../domain/identity/email-address.js';
import { isOver, judgeGroups } from '../../domain/messaging/bulk-message.js';
import { addressFieldOf } from '../../domain/messaging/email-template.js';
import type { Slot } from '../../domain/messaging/mail-plan.js';
import type { ValueGap } from '../../domain/messaging/value-gaps.js';
import { theRow, type Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { groupMembers, groups, users } from '../identity/tables.js';
import { isKnownAs, resolveNames } from '../identity/user-names.js';
import { noteGrowth } from '../statistics.js';
import { changeBulkMessage, lockBulkMessage, type BulkMessageRow } from './bulk-messages.js';
import { matchesFilter, recipientValue } from './recipient-values.js';
import { hasUnsubscribed } from './subscriptions.js';
import { deliveries } from './delivery-tables.js';
import { bulkMessages } from './tables.js';

export type Audience = Pick<BulkMessageRow, 'receiverType' | 'userIds' | 'groupIds' | 'filter'>;

function isInAudience(scope: Scope, { receiverType, userIds, groupIds, filter }: Audience): SQL | undefined {
  if (receiverType === 'user') return and(isKnownAs(scope, userIds), matchesFilter(filter));
  const members = scope.db
    .select({ id: groupMembers.userId })
    .from(groupMembers)
    .innerJoin(groups, eq(groups.id, groupMembers.groupId))
    .where(and(inArray(groupMembers.groupId, groupIds), eq(groups.status, 'active')));
  return and(
    eq(users.accountId, scope.accountId),
    eq(users.status, 'active'),
    receiverType === 'group' ? inArray(users.id, members) : undefined,
    matchesFilter(filter),
  );
}

export async function isAnybodyIn(scope: Scope, audience: Audience): Promise<boolean> {
  return (await scope.db.select({ id: users.id }).from(users).where(isInAudience(scope, audience)).limit(1)).length > 0;
}

export async function judgeAudience(scope: Scope, { receiverType, groupIds }: Audience) {
  if (receiverType !== 'group') return {};
  const hasActiveUsers = sql<boolean>`exists (
    select from ${groupMembers} member join ${users} person on person.id = member.user_id
    where member.group_id = groups.id and person.status = 'active')`;
  return judgeGroups(
    await scope.db
      .select({ name: groups.name, active: sql<boolean>`${groups.status} = 'active'`, hasActiveUsers })
      .from(groups)
      .where(and(eq(groups.accountId, scope.accountId), inArray(groups.id, groupIds))),
  );
}

/** Counts, among those who would get the mail, the people who lack each value. */
export async function findValueGaps(scope: Scope, audience: Audience, slots: Slot[], unsubscribeGroups: string[]) {
  const lacks = slots.map(({ field }) => sql`filter (where ${recipientValue(field)} is null)`);
  const { people, lacking, examples } = theRow(
    await scope.db
      .select({
        people: sql<number>`count(*)::int`,
        lacking: sql<number[]>`to_json(array[${sql.join(
          lacks.map((only) => sql`count(*) ${only}`),
          sql`, `,
        )}]::int[])`,
        examples: sql<(string | null)[]>`to_json(array[${sql.join(
          lacks.map((only) => sql`min(${users.email}) ${only}`),
          sql`, `,
        )}]::text[])`,
      })
      .from(users)
      .where(
        and(
          isInAudience(scope, audience),
          eq(users.status, 'active'),
          not(hasUnsubscribed(scope.accountId, users.email, unsubscribeGroups)),
        ),
      ),
  );
  const gaps = slots.map((slot, index): ValueGap => ({
    slot,
    lacking: lacking[index] ?? 0,
    example: examples[index] ?? null,
  }));
  return { people, gaps };
}

/** Writes one delivery per address, once. A message whose groups have nobody fails instead. */
export async function freezeAudience(scope: Scope, id: string): Promise<void> {
  const message = await lockBulkMessage(scope, id);
  if (message.frozenAt || isOver(message.status)) return;
  const { error, warning = null } = await judgeAudience(scope, message);
  if (error) {
    await changeBulkMessage(scope, id, 'fail', { error });
    return;
  }

  const known = await knownPeople(scope, message);
  const people = sql`
    select row_number() over (), * from ((${known}) union all (${unknownPeople(scope, message)})) people`;
  await writeDeliveries(scope, { ...message, warning }, people);
}

/** For a test, which goes to addresses and not to users. */
export function freezeAddresses(scope: Scope, message: BulkMessageRow, addresses: string[]): Promise<void> {
  const listed = sql`unnest(${sql.param([...new Set(addresses)])}::text[]) with ordinality as listed (email, position)`;
  return writeDeliveries(scope, message, sql`select position, null::uuid, email from ${listed}`);
}

export interface ListedRecipient {
  userId: string | null;
  email: string;
  sealedValues: string;
}

/** For recipients whom another area has chosen, each with values of their own. */
export function freezeListed(scope: Scope, message: BulkMessageRow, recipients: ListedRecipient[]): Promise<void> {
  const people = sql`
    select row_number() over (), "userId", email, "sealedValues"
    from json_to_recordset(${JSON.stringify(recipients)}::json) as listed ("userId" uuid, email text, "sealedValues" text)`;
  return writeDeliveries(scope, message, people, sql`sealed_values`);
}

/** Freezes the audience as the rows `(position, user_id, email)` of a query, which may have one more column. */
export async function writeDeliveries(
  scope: Scope,
  { id, createdAt, warning }: BulkMessageRow,
  people: SQL,
  more?: SQL,
) {
  const columns = sql`position, user_id, email${more ? sql`, ${more}` : sql``}`;
  const { count } = await scope.db.execute(sql`
    insert into ${deliveries} (bulk_message_id, account_id, due_at, ${columns})
    select ${id}::uuid, ${scope.accountId}::int, ${createdAt.toISOString()}::timestamptz, ${columns}
    from (${people}) audience (${columns})`);
  await scope.db.update(bulkMessages).set({ frozenAt: new Date(), warning }).where(eq(bulkMessages.id, id));
  await noteGrowth(scope.db, deliveries, count, [deliveries.bulkMessageId]);
  await recordEvent(scope, 'bulkMessage.audienceFrozen', id, { total: count });
}

async function knownPeople(scope: Scope, message: BulkMessageRow): Promise<SQL> {
  const from = sql`from ${users} where ${isInAudience(scope, message)}`;
  const addressField = addressFieldOf(message.content);
  // Users' own addresses are unique as they are stored.
  if (addressField.name === 'email') return sql`select ${users.id}, ${users.email} ${from}`;

  const written = sql`select ${users.id}, ${users.status}, lower(trim(${recipientValue(addressField)})) as written ${from}`;
  const respelt = JSON.stringify(await respellOddAddresses(scope, written));
  return sql`
    select distinct on (coalesce(address, id::text)) id, address
    from (select *, coalesce(${respelt}::jsonb ->> written, written) as address from (${written}) people) addressed
    order by coalesce(address, id::text), status <> 'active', id`;
}

/** An attribute holds an address as it was typed. Opt-outs, suppressions and twins are found by its one spelling. */
async function respellOddAddresses({ db }: Scope, people: SQL): Promise<Record<string, string | undefined>> {
  const odd = await db.execute<{ written: string }>(sql`
    select distinct written from (${people}) people where written collate "C" !~ '^[a-z0-9._+@-]*$'`);
  return Object.fromEntries(odd.map(({ written }) => [written, parseMailbox(written)?.address]));
}

/** People who were named and do not exist get a delivery too, which then says so. */
function unknownPeople(scope: Scope, { userIds }: Audience): SQL {
  return sql`
    select distinct on (coalesce(id::text, email, name)) id, email
    from ${resolveNames(scope, userIds)} named where user_id is null`;
}
