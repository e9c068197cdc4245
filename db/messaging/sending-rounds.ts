import { and, eq, isNotNull, lt, min, sql } from 'drizzle-orm';
import type { DeliveryOutcome } from '../../domain/messaging/delivery.js';
import type { Candidate } from '../../domain/messaging/delivery-screening.js';
import type { Slot } from '../../domain/messaging/mail-plan.js';
import { ownRow } from '../columns.js';
import { theRow, type Database, type Scope } from '../database.js';
import { getAccountSettings } from '../identity/accounts.js';
import { users } from '../identity/tables.js';
import { recipientValue } from './recipient-values.js';
import { deliveries, suppressions } from './delivery-tables.js';
import { hasUnsubscribed } from './subscriptions.js';
import { bulkMessages } from './tables.js';

/** One worker's turn at sending a message. */
export interface Round {
  bulkMessageId: string;
  number: number;
  unsubscribeGroups: string[];
  /** Whether the round before it may have left mails unaccounted for. */
  tookOver: boolean;
  /** Whether each mail that the provider takes is an event. For a large send that would double the writing. */
  recordsSent: boolean;
}

export interface DueDelivery extends Candidate, Record<string, unknown> {
  position: number;
  userId: string | null;
  dueAt: string;
  repeated: boolean;
  sealedValues: string | null;
}

/** Takes the message over from whoever sent it last. There is no round unless it is sending. */
export async function beginRound(scope: Scope, bulkMessageId: string): Promise<Round | undefined> {
  const { sentEventsUpTo } = await getAccountSettings(scope);
  const total = sql`(select sum(total) from delivery_counts where bulk_message_id = ${bulkMessageId})`;
  const [round] = await scope.db
    .update(bulkMessages)
    .set({ round: sql`${bulkMessages.round} + 1` })
    .where(and(ownRow(scope, bulkMessages, bulkMessageId), eq(bulkMessages.status, 'sending')))
    .returning({
      bulkMessageId: bulkMessages.id,
      number: bulkMessages.round,
      unsubscribeGroups: bulkMessages.unsubscribeGroups,
      tookOver: sql<boolean>`${bulkMessages.settledRound} < ${bulkMessages.round} - 1`,
      recordsSent: sql<boolean>`coalesce(${total} <= ${sentEventsUpTo}, false)`,
    });
  return round;
}

/** Notes that every mail of the round has its outcome, which spares the next round the search for strays. */
export async function endRound(scope: Scope, round: Round): Promise<void> {
  await scope.db
    .update(bulkMessages)
    .set({ settledRound: round.number })
    .where(and(ownRow(scope, bulkMessages, round.bulkMessageId), eq(bulkMessages.round, round.number)));
}

const isOpenIn = (round: Round) => and(eq(deliveries.bulkMessageId, round.bulkMessageId), isNotNull(deliveries.dueAt));
const isLeftInFlight = (round: Round) => and(isOpenIn(round), lt(deliveries.claimedInRound, round.number));

export function countLeftInFlight({ db }: Scope, round: Round): Promise<number> {
  return db.$count(deliveries, isLeftInFlight(round));
}

/** Mails that an earlier round began and never accounted for may have arrived. They go out again, as repeats. */
export async function markLeftInFlightAsRepeats({ db }: Scope, round: Round): Promise<void> {
  await db.update(deliveries).set({ claimedInRound: null, repeated: true }).where(isLeftInFlight(round));
}

/** Reads ahead without claiming, so a crash strands nothing. */
export function readDueDeliveries(
  { db, accountId }: Scope,
  round: Round,
  { slots, now, after, limit }: { slots: Slot[]; now: number; after?: DueDelivery; limit: number },
): Promise<DueDelivery[]> {
  const values = sql.join(
    slots.map((slot) => recipientValue(slot.field)),
    sql`, `,
  );
  // Lateral joins with a limit leave the planner no choice. Its statistics know nothing of a message just frozen.
  return db.execute<DueDelivery>(sql`
    select due.position, due.due_at as "dueAt", due.user_id as "userId", due.email, due.attempts, due.repeated,
      due.sealed_values as "sealedValues",
      person.status as "userStatus", person.sign_in_address as "signInAddress", coalesce(person.slot_values, '[]') as "values",
      ${hasUnsubscribed(accountId, sql`any(array[due.email, person.email])`, round.unsubscribeGroups)} as "optedOut",
      exists (select from ${suppressions} where account_id = ${accountId} and email = due.email offset 0) as suppressed
    from (
      select * from ${deliveries}
      where bulk_message_id = ${round.bulkMessageId} and due_at <= ${new Date(now).toISOString()}
        and (due_at, position) > (${after?.dueAt ?? '-infinity'}, ${after?.position ?? 0})
      order by due_at, position limit ${limit}
    ) due
    left join lateral (
      select account_id, status, email, case when magic_link_enabled then email end as sign_in_address,
        to_json(array[${values}]::text[]) as slot_values
      from ${users} where id = due.user_id limit 1
    ) person on person.account_id = due.account_id
    order by due.due_at, due.position`);
}

export type PositionedOutcome = DeliveryOutcome & { position: number };

/**
 * Stores outcomes and claims the next deliveries in one statement, and so with one wait for the disk. Claims are
 * granted only while the message is sending, to its latest round, and not for someone who has opted out, or been
 * suppressed, blocked or deleted, since they were read. Whom it refuses, the next round's screening must drop.
 * A provider's report that overtook the outcome stands. Safe to repeat.
 */
export async function exchange(
  { $client: prepared }: Database,
  { bulkMessageId, number, recordsSent }: Round,
  outcomes: PositionedOutcome[],
  claims: number[],
): Promise<{ mayContinue: boolean; granted: number[] }> {
  const records = outcomes.map(({ error, response, ...outcome }) => {
    return { ...outcome, errorCode: error?.code, detail: error?.message ?? response };
  });
  // It runs hundreds of times a second, so it goes to the driver, which prepares it. Drizzle has it planned each time.
  // The share lock makes a pause wait for it, so that no mail is claimed once a pause has been answered.
  return theRow(
    await prepared<{ mayContinue: boolean; granted: number[] }[]>`
      with message as (
        select status = 'sending' and round = ${number} as may_continue, unsubscribe_groups, purpose
        from bulk_messages where id = ${bulkMessageId} for share
      ), stored as (
        update deliveries set status = outcome.status, attempts = outcome.attempts, due_at = outcome."dueAt",
          error_code = outcome."errorCode", detail = outcome.detail, claimed_in_round = null, updated_at = now(),
          repeated = repeated or outcome."inDoubt" is true, provider_id = outcome."providerId"
        from json_to_recordset(${JSON.stringify(records)}) as outcome (
          position int, status text, attempts int, "dueAt" timestamptz, "errorCode" text, detail text, "inDoubt" boolean,
          "providerId" uuid, suppress boolean)
        where bulk_message_id = ${bulkMessageId} and deliveries.position = any(${records.map((row) => row.position)})
          and deliveries.position = outcome.position and exists (select from message)
          and (deliveries.due_at is not null or (outcome.status = 'processed' and error_code = 'inDoubt'))
        returning account_id, email, deliveries.detail, outcome.suppress, outcome.status, deliveries.position, user_id
      ), suppressed as (
        insert into suppressions (account_id, email, reason, detail, bulk_message_id)
        select account_id, email, 'hardBounce', detail, ${bulkMessageId} from stored where suppress and email is not null
        order by email on conflict do nothing returning id, account_id, bulk_message_id
      ), noted as (
        insert into events (account_id, type, entity_type, entity_id, data, actor_type, actor_id)
        select account_id, 'suppression.added', 'suppression', id::text,
          jsonb_build_object('reason', 'hardBounce', 'bulkMessageId', bulk_message_id),
          'workflow', 'bulk-message/' || bulk_message_id from suppressed
        union all
        select account_id, 'delivery.sent', 'delivery', ${`${bulkMessageId}.`}::text || position,
          jsonb_build_object('bulkMessageId', ${bulkMessageId}::text, 'position', position, 'userId', user_id),
          'workflow', ${`bulk-message/${bulkMessageId}`}::text from stored where ${recordsSent} and status = 'processed'
      ), claimed as (
        update deliveries set claimed_in_round = ${number}
        where bulk_message_id = ${bulkMessageId} and position = any(${claims})
          and due_at is not null and (select may_continue from message)
          and not exists (
            select from suppressions where (account_id, email) = (deliveries.account_id, deliveries.email) offset 0)
          and exists (
            select from (
              select (select email from users where id = deliveries.user_id and status = 'active') as own_email offset 0
            ) person
            where (own_email is not null or deliveries.user_id is null)
              and ((select purpose = 'notice' from message) or not exists (
                select from opt_outs
                where account_id = deliveries.account_id and email = any(array[deliveries.email, own_email]) offset 0)
              and not exists (
                select from group_opt_outs, message
                where account_id = deliveries.account_id and email = any(array[deliveries.email, own_email])
                  and unsubscribe_group = any(message.unsubscribe_groups) offset 0))
            offset 0)
        returning position
      )
      select may_continue as "mayContinue", to_json(array(table claimed)) as granted from message`,
  );
}

export async function findNextDueTime({ db }: Scope, round: Round): Promise<Date | null> {
  return theRow(
    await db
      .select({ dueAt: min(deliveries.dueAt) })
      .from(deliveries)
      .where(isOpenIn(round)),
  ).dueAt;
}
