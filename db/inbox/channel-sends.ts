// The sends that wait for their time, and what comes of them.
import { and, eq, gt, inArray, isNotNull, lte, sql, type SQL } from 'drizzle-orm';
import type { Reason } from '../../domain/engine/problem.js';
import {
  PATIENCE_MS,
  unsubscribeGroupOf,
  type OutsideChannel,
  type SendOutcome,
  type SendStatus,
  type SkipCode,
} from '../../domain/inbox/channels.js';
import { ANNOUNCEMENT_TYPES, type CommunicationType } from '../../domain/inbox/communication.js';
import type { Backlog } from '../../workflows/inbox/notification.contract.js';
import { theRow, type Scope } from '../database.js';
import { users } from '../identity/tables.js';
import { suppressions } from '../messaging/delivery-tables.js';
import { hasUnsubscribed } from '../messaging/subscriptions.js';
import { wants } from './preferences.js';
import { channelSends, communications, inboxItems, notificationPreferences } from './tables.js';

/** A condition on sends, as the functions here make and take them. */
export type Sends = SQL;
export type DueSend = Awaited<ReturnType<typeof selectDueSends>>[number];
type SendKey = Pick<DueSend, 'communicationId' | 'userId' | 'channel'>;

// Written out, and not as parameters, so that the partial indexes are used.
const WAITS = sql`${channelSends.dueAt} is not null`;
export const FOR_DIGEST = sql`${WAITS} and ${channelSends.timing} = 'digest'`;

/** The sends that an account's digests are to carry. */
export const forDigests = ({ accountId }: Scope) => sql`${eq(channelSends.accountId, accountId)} and ${FOR_DIGEST}`;

/** The sends that wait for a communication's own run. */
export function ofCommunication(id: string, { withDigests = false } = {}): SQL {
  const own = sql`${eq(channelSends.communicationId, id)} and ${WAITS}`;
  return withDigests ? own : sql`${own} and ${channelSends.timing} <> 'digest'`;
}

export const dueAmong = (which: SQL, channel: OutsideChannel, now: Date) =>
  sql`${which} and ${eq(channelSends.channel, channel)} and ${lte(channelSends.dueAt, now)}`;

const IS_OF_ITEM = and(
  eq(channelSends.communicationId, inboxItems.communicationId),
  eq(channelSends.userId, inboxItems.userId),
);

/** Why a send is no longer to go out. It is asked at the last moment, since much may have changed while it waited. */
function obstacleTo({ accountId }: Scope, channel: OutsideChannel, now: Date) {
  const hasLeft = (type: CommunicationType) => hasUnsubscribed(accountId, users.email, [unsubscribeGroupOf(type)]);
  const ofChannel: Record<OutsideChannel, [SkipCode, SQL][]> = {
    email: [
      ['alreadyRead', sql`${channelSends.timing} <> 'immediately' and ${isNotNull(inboxItems.notificationReadAt)}`],
      [
        'unsubscribed',
        sql`case when ${inArray(communications.type, ANNOUNCEMENT_TYPES)} then ${hasLeft('announcement')} else ${hasLeft('message')} end`,
      ],
      [
        'addressSuppressed',
        sql`exists (select from ${suppressions} where ${eq(suppressions.accountId, accountId)} and ${eq(suppressions.email, users.email)})`,
      ],
    ],
    sms: [
      ['emailNotVerified', sql`${users.emailVerifiedAt} is null`],
      ['noPhone', sql`${users.phone} is null`],
    ],
    push: [],
  };
  const obstacles: [SkipCode, SQL][] = [
    ['expired', lte(communications.expiresAt, now)],
    ['userBlocked', sql`${users.status} <> 'active'`],
    ['turnedOff', sql`not ${wants(communications.type, channel)}`],
    ...ofChannel[channel],
  ];
  const cases = obstacles.map(([code, holds]) => sql`when ${holds} then ${code}::text`);
  return sql<SkipCode | null>`case ${sql.join(cases, sql` `)} end`;
}

/** Sends, each with its person as they are now. */
export function selectDueSends(scope: Scope, channel: OutsideChannel, now: Date, which: SQL | undefined) {
  const { communicationId, userId, attempts, reachedSubscriptions } = channelSends;
  return scope.db
    .select({
      communicationId,
      userId,
      attempts,
      reachedSubscriptions,
      channel: channelSends.channel,
      notificationId: inboxItems.id,
      email: users.email,
      phone: users.phone,
      obstacle: obstacleTo(scope, channel, now).as('obstacle'),
    })
    .from(channelSends)
    .innerJoin(inboxItems, IS_OF_ITEM)
    .innerJoin(communications, eq(communications.id, communicationId))
    .innerJoin(users, eq(users.id, userId))
    .leftJoin(notificationPreferences, eq(notificationPreferences.userId, userId))
    .where(which);
}

const SENDS_PER_PAGE = 100;

export function listDueSends(scope: Scope, id: string, channel: OutsideChannel, now: Date): Promise<DueSend[]> {
  return selectDueSends(scope, channel, now, dueAmong(ofCommunication(id), channel, now))
    .orderBy(channelSends.dueAt, channelSends.userId)
    .limit(SENDS_PER_PAGE);
}

/** Those of one person's sends that still wait, as they are now. */
export function rereadSends(scope: Scope, sends: [SendKey, ...SendKey[]], now: Date): Promise<DueSend[]> {
  const [{ userId, channel }] = sends;
  const ids = sends.map(({ communicationId }) => communicationId);
  const theirs = sql`${channelSends.communicationId} = any(${sql.param(ids)}::uuid[]) and ${eq(channelSends.userId, userId)}`;
  return selectDueSends(scope, channel, now, dueAmong(theirs, channel, now)).orderBy(inboxItems.number);
}

const isSend = ({ communicationId, userId, channel }: SendKey) =>
  and(
    eq(channelSends.communicationId, communicationId),
    eq(channelSends.userId, userId),
    eq(channelSends.channel, channel),
  );

/** A cancel or a provider's report may have come while it was on its way. Only the news that it went out overrides a cancel. */
export async function recordOutcome(
  { db }: Scope,
  send: SendKey,
  outcome: SendOutcome & { providerReference?: string; reachedSubscriptions?: string[] },
): Promise<void> {
  const wasSent = outcome.status === 'sent';
  const attempts = outcome.status === 'skipped' ? undefined : sql`${channelSends.attempts} + 1`;
  await db
    .update(channelSends)
    .set({ ...outcome, attempts, sentAt: wasSent ? new Date() : undefined })
    .where(and(isSend(send), inArray(channelSends.status, wasSent ? ['pending', 'skipped'] : ['pending'])));
}

/** Reports come twice and in any order, so a status only moves on: from pending to sent, failed and delivered. */
export async function recordSmsReport(
  { db, accountId }: Scope,
  key: Omit<SendKey, 'channel'>,
  { status, reason, sid }: { status: 'sent' | 'failed' | 'delivered'; reason: Reason | null; sid: string },
): Promise<void> {
  const order: SendStatus[] = ['pending', 'skipped', 'sent', 'failed', 'delivered'];
  const now = sql`now()`;
  await db
    .update(channelSends)
    .set({
      status,
      reason,
      dueAt: null,
      providerReference: sid,
      sentAt: sql`coalesce(${channelSends.sentAt}, ${now})`,
      deliveredAt: status === 'delivered' ? now : null,
    })
    .where(
      and(
        eq(channelSends.accountId, accountId),
        isSend({ ...key, channel: 'sms' }),
        inArray(channelSends.status, order.slice(0, order.indexOf(status))),
      ),
    );
}

export async function closeSends({ db }: Scope, which: SQL | undefined, end: Pick<SendOutcome, 'status' | 'reason'>) {
  const { count } = await db
    .update(channelSends)
    .set({ ...end, dueAt: null })
    .where(which);
  return count;
}

/** Holds sends that were not tried, because another has met a fault that they all would. */
export async function holdSends({ db }: Scope, which: SQL | undefined, { reason, dueAt }: SendOutcome): Promise<void> {
  await db.update(channelSends).set({ reason, dueAt }).where(which);
}

export async function retryHeldSends({ db }: Scope, which: SQL): Promise<void> {
  await db
    .update(channelSends)
    .set({ dueAt: channelSends.plannedAt })
    .where(and(which, isNotNull(channelSends.reason), gt(channelSends.dueAt, channelSends.plannedAt)));
}

/** Fails what has been held for too long, with the reason that held it. */
export async function giveUpOnHeldSends({ db }: Scope, which: SQL, now: Date): Promise<void> {
  const tooOld = lte(channelSends.plannedAt, new Date(now.getTime() - PATIENCE_MS));
  await db
    .update(channelSends)
    .set({ status: 'failed', dueAt: null })
    .where(and(which, isNotNull(channelSends.reason), tooOld));
}

export async function readBacklog({ db }: Scope, which: SQL): Promise<Backlog> {
  return theRow(
    await db
      .select({
        waiting: sql<number>`count(*)::int`,
        nextDueAt: sql<number | null>`(extract(epoch from min(${channelSends.dueAt})) * 1000)::float8`,
        heldBy: sql<string | null>`min(${channelSends.reason} ->> 'code')`,
      })
      .from(channelSends)
      .where(which),
  );
}
