import { and, count, eq, inArray, sql, type SQL, type SQLWrapper } from 'drizzle-orm';
import { invalidField } from '../../domain/engine/problem.js';
import type { EventData } from '../../domain/events/event-types.js';
import type { Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { findOptedOut, hasOptedOut, optIn, optOut } from '../identity/opt-outs.js';
import { findUser } from '../identity/users.js';
import { noteOwnChoice } from './subscription-choices.js';
import { bulkMessages, emailTemplates } from './tables.js';
import { groupOptOuts } from './unsubscribe-tables.js';

/** Whether the address has left all bulk mail, or any of these groups. */
export function hasUnsubscribed(accountId: number, email: SQLWrapper, groups: string[]): SQL<boolean> {
  if (groups.length === 0) return hasOptedOut(accountId, email);
  return sql`(${hasOptedOut(accountId, email)} or exists (
    select from ${groupOptOuts} opt_out
    where opt_out.account_id = ${accountId} and opt_out.email = ${email} and unsubscribe_group in ${groups}))`;
}

/** With no groups, it is from all bulk mail. */
export async function unsubscribe(scope: Scope, email: string, groups: string[]): Promise<void> {
  if (groups.length === 0) return noteChange(scope, email, await optOut(scope, [email]), { optedOut: true });
  const rows = groups.map((unsubscribeGroup) => ({ accountId: scope.accountId, email, unsubscribeGroup }));
  const added = await scope.db.insert(groupOptOuts).values(rows).onConflictDoNothing().returning();
  await noteChange(scope, email, added.length > 0, { unsubscribed: added.map((row) => row.unsubscribeGroup) });
}

/** Undoes `unsubscribe`. */
export async function resubscribe(scope: Scope, email: string, groups: string[]): Promise<void> {
  if (groups.length === 0) return noteChange(scope, email, await optIn(scope, email), { optedOut: false });
  const removed = await scope.db
    .delete(groupOptOuts)
    .where(and(isOf(scope, [email]), inArray(groupOptOuts.unsubscribeGroup, groups)))
    .returning();
  await noteChange(scope, email, removed.length > 0, { subscribed: removed.map((row) => row.unsubscribeGroup) });
}

async function noteChange(scope: Scope, email: string, changed: boolean, change: EventData<'subscription.changed'>) {
  if (changed) await recordEvent(scope, 'subscription.changed', (await findUser(scope, email))?.id ?? null, change);
}

const isOf = ({ accountId }: Scope, emails: string[]) =>
  and(eq(groupOptOuts.accountId, accountId), inArray(groupOptOuts.email, emails));

export interface SubscriptionChanges {
  optedOut?: boolean;
  unsubscribed?: string[];
  subscribed?: string[];
}

/** `emails` are the addresses of one person. */
export async function changeSubscriptions(scope: Scope, emails: string[], changes: SubscriptionChanges): Promise<void> {
  const { optedOut, unsubscribed = [], subscribed = [] } = changes;
  const groups =
    unsubscribed.length + subscribed.length > 0
      ? (await readSubscriptions(scope, emails, { withUnsent: true })).groups
      : [];
  for (const [field, names] of Object.entries({ unsubscribed, subscribed })) {
    const unknown = names.find((name) => !groups.some((group) => group.name === name));
    if (unknown)
      throw invalidField(field, 'unknownGroup', `No template or message has the unsubscribe group "${unknown}".`);
  }
  const both = subscribed.find((name) => unsubscribed.includes(name));
  if (both) throw invalidField('subscribed', 'conflict', `"${both}" is in both lists. Take it out of one.`);

  const choose = async (groupNames: string[], leaves: boolean) => {
    for (const email of emails) {
      await noteOwnChoice(scope, { email, groups: groupNames, unsubscribed: leaves });
      await (leaves ? unsubscribe : resubscribe)(scope, email, groupNames);
    }
  };
  if (optedOut !== undefined) await choose([], optedOut);
  if (unsubscribed.length > 0) await choose(unsubscribed, true);
  if (subscribed.length > 0) await choose(subscribed, false);
}

/** The groups that no mail has had yet are left out unless asked for, as they may be plans that are not public. */
export async function readSubscriptions(scope: Scope, emails: string[], { withUnsent = false } = {}) {
  const left = (await scope.db.select().from(groupOptOuts).where(isOf(scope, emails))).map(
    (row) => row.unsubscribeGroup,
  );
  const names = new Set([...(await listGroupNames(scope, { withUnsent })), ...left]);
  return {
    optedOut: (await findOptedOut(scope, emails)).size > 0,
    groups: [...names].toSorted().map((name) => ({ name, subscribed: !left.includes(name) })),
  };
}

async function listGroupNames({ db, accountId }: Scope, { withUnsent }: { withUnsent: boolean }): Promise<string[]> {
  const rows = await db.execute<{ name: string }>(sql`
    select unnest(unsubscribe_groups) as name from ${bulkMessages}
    where account_id = ${accountId} and (${withUnsent} or (started_at is not null and purpose <> 'test'))
    union
    select unnest(unsubscribe_groups) from ${emailTemplates} where account_id = ${accountId} and status <> 'deleted' and ${withUnsent}`);
  return rows.map(({ name }) => name);
}

export async function listUnsubscribeGroups(scope: Scope): Promise<{ name: string; unsubscribed: number }[]> {
  const counted = await scope.db
    .select({ name: groupOptOuts.unsubscribeGroup, unsubscribed: count() })
    .from(groupOptOuts)
    .where(eq(groupOptOuts.accountId, scope.accountId))
    .groupBy(groupOptOuts.unsubscribeGroup);
  const unleft = (await listGroupNames(scope, { withUnsent: true })).filter(
    (name) => !counted.some((group) => group.name === name),
  );
  return [...counted, ...unleft.map((name) => ({ name, unsubscribed: 0 }))];
}
