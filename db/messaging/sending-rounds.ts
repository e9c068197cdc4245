import { and, eq, isNotNull, lt, min, sql } from 'drizzle-orm';
import type { DeliveryOutcome } from '../../domain/messaging/delivery.js';
import type { Candidate } from '../../domain/messaging/delivery-screening.js';
import type { Slot } from '../../domain/messaging/mail-plan.js';
import { ownRow } from '../columns.js';
import { theRow, type Database, type Scope } from '../database.js';
import { hasOptedOut } from '../identity/opt-outs.js';
import { users } from '../identity/tables.js';
import { recipientValue } from './recipient-values.js';
import { bulkMessages, deliveries } from './tables.js';

/** One worker's turn at sending a message. */
export interface Round {
  bulkMessageId: string;
  number: number;
  /** Whether the round before it may have left mails unaccounted for. */
  tookOver: boolean;
}

export interface DueDelivery extends Candidate, Record<string, unknown> {
  position: number;
  dueAt: string;
  repeated: boolean;
}

/** Takes the message over from whoever sent it last. There is no round unless it is sending. */
export async function beginRound(scope: Scope, bulkMessageId: string): Promise<Round | undefined> {
  const [round] = await scope.db
    .update(bulkMessages)
    .set({ round: sql`${bulkMessages.round} + 1` })
    .where(and(ownRow(scope, bulkMessages, bulkMessageId), eq(bulkMessages.status, 'sending')))
    .returning({
      bulkMessageId: bulkMessages.id,
      number: bulkMessages.round,
      tookOver: sql<boolean>`${bulkMessages.settledRound} < ${bulkMessages.round} - 1`,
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
    select due.position, due.due_at as "dueAt", due.email, due.attempts, due.repeated,
      person.status as "userStatus", coalesce(person.slot_values, '[]') as "values",
      ${hasOptedOut(accountId, sql`any(array[due.email, person.email])`)} as "optedOut"
    from (
      select * from ${deliveries}
      where bulk_message_id = ${round.bulkMessageId} and due_at <= ${new Date(now).toISOString()}
        and (due_at, position) > (${after?.dueAt ?? '-infinity'}, ${after?.position ?? 0})
      order by due_at, position limit ${limit}
    ) due
    left join lateral (
      select account_id, status, email, to_json(array[${values}]::text[]) as slot_values
      from ${users} where id = due.user_id limit 1
    ) person on person.account_id = due.account_id
    order by due.due_at, due.position`);
}

export type PositionedOutcome = DeliveryOutcome & { position: number };

/**
 * Stores outcomes and claims the next deliveries in one statement, and so with one wait for the disk. Claims are
 * granted only while the message is sending, to its latest round, and not for someone who has just opted out.
 * Safe to repeat.
 */
export async function exchange(
  { $client: prepared }: Database,
  { bulkMessageId, number }: Round,
  outcomes: PositionedOutcome[],
  claims: number[],
): Promise<{ mayContinue: boolean; granted: number[] }> {
  const records = outcomes.map(({ position, status, attempts, dueAt, error, response, inDoubt }) => {
    return { position, status, attempts, dueAt, inDoubt, errorCode: error?.code, detail: error?.message ?? response };
  });
  // It runs hundreds of times a second, so it goes to the driver, which prepares it. Drizzle has it planned each time.
  // The share lock makes a pause wait for it, so that no mail is claimed once a pause has been answered.
  return theRow(
    await prepared<{ mayContinue: boolean; granted: number[] }[]>`
      with message as (
        select status = 'sending' and round = ${number} as may_continue
        from bulk_messages where id = ${bulkMessageId} for share
      ), stored as (
        update deliveries set status = outcome.status, attempts = outcome.attempts, due_at = outcome."dueAt",
          error_code = outcome."errorCode", detail = outcome.detail, claimed_in_round = null, updated_at = now(),
          repeated = repeated or outcome."inDoubt" is true
        from json_to_recordset(${JSON.stringify(records)}) as outcome (
          position int, status text, attempts int, "dueAt" timestamptz, "errorCode" text, detail text, "inDoubt" boolean)
        where bulk_message_id = ${bulkMessageId} and deliveries.position = any(${records.map((row) => row.position)})
          and deliveries.position = outcome.position and exists (select from message)
          and (deliveries.status in ('sending', 'deferred') or outcome.status = 'processed')
      ), claimed as (
        update deliveries set claimed_in_round = ${number}
        where bulk_message_id = ${bulkMessageId} and position = any(${claims})
          and status in ('sending', 'deferred') and (select may_continue from message)
          and not exists (
            select from opt_outs where (account_id, email) = (deliveries.account_id, deliveries.email) offset 0)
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
