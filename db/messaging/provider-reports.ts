import { and, eq, inArray, sql, type SQL } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import { notFound } from '../../domain/engine/problem.js';
import { normaliseAddress } from '../../domain/identity/email-address.js';
import { deliveryKeyOf, type DeliveryRef } from '../../domain/messaging/delivery.js';
import {
  afterReport,
  eventsBetween,
  type DeliveryEventType,
  suppressionBetween,
  type ProviderReport,
  type ReportedState,
} from '../../domain/messaging/provider-report.js';
import { ownRow } from '../columns.js';
import type { Scope } from '../database.js';
import { recordEvents, type NewEvent } from '../events/event-batches.js';
import { deliveries } from './delivery-tables.js';
import { emailProviders } from './provider-tables.js';
import { keepLatestChoices, type TimedChoice } from './subscription-choices.js';
import { resubscribe, unsubscribe } from './subscriptions.js';
import { suppress, type NewSuppression } from './suppressions.js';
import { bulkMessages } from './tables.js';

interface ReportedDelivery extends ReportedState, DeliveryRef {
  userId: string | null;
  email: string;
}

interface Change {
  before: ReportedDelivery;
  after: ReportedDelivery;
}

/** A provider that is disabled or deleted still reports on what it has sent. */
export async function getWebhookKey(scope: Scope, providerId: string): Promise<string | null> {
  const [provider] = await scope.db
    .select({ key: emailProviders.sendgridWebhookKey })
    .from(emailProviders)
    .where(ownRow(scope, emailProviders, providerId));
  return (provider ?? notFound('email provider')).key;
}

/**
 * The one place where reports change deliveries. Call it in a transaction. It gives the number of reports that were
 * about the addressee of one of the account's deliveries, whether or not they held anything new.
 */
export async function applyReports(scope: Scope, reports: ProviderReport[], providerId?: string): Promise<number> {
  const groupsOf = await lockMessages(scope, reports);
  const ours = reports.map(({ delivery }) => delivery).filter(({ bulkMessageId }) => groupsOf.has(bulkMessageId));
  const found = await lockDeliveries(scope, ours);
  const states = new Map<string, Change>(found.map((row) => [deliveryKeyOf(row), { before: row, after: row }]));

  let matched = 0;
  const choices: TimedChoice[] = [];
  for (const report of reports) {
    const state = states.get(deliveryKeyOf(report.delivery));
    if (!state || !isAbout(state.before, report)) continue;
    matched++;
    state.after = afterReport(state.after, report);
    if (report.kind === 'unsubscribed' || report.kind === 'resubscribed') {
      const { email, bulkMessageId } = state.before;
      const groups = groupsOf.get(bulkMessageId) ?? [];
      choices.push({ email, groups, unsubscribed: report.kind === 'unsubscribed', chosenAt: new Date(report.at) });
    }
  }

  const changes = [...states.values()].filter(({ before, after }) => before !== after);
  await recordEvents(scope, changes.flatMap(eventsOf));
  await storeStates(scope, changes, providerId);
  await suppress(scope, changes.flatMap(suppressionsOf));
  for (const { email, groups, unsubscribed } of await keepLatestChoices(scope, choices))
    await (unsubscribed ? unsubscribe : resubscribe)(scope, email, groups);
  return matched;
}

const isAbout = ({ email }: ReportedDelivery, { recipient }: ProviderReport) =>
  email === recipient || normaliseAddress(email) === recipient;

/**
 * Takes turns with the sender and with other batches, which lock deliveries in orders of their own and would else
 * deadlock. Gives the unsubscribe groups of each message that the account has.
 */
async function lockMessages({ db, accountId }: Scope, reports: ProviderReport[]): Promise<Map<string, string[]>> {
  const ids = [...new Set(reports.map(({ delivery }) => delivery.bulkMessageId))];
  const messages = await db
    .select({ id: bulkMessages.id, groups: bulkMessages.unsubscribeGroups })
    .from(bulkMessages)
    .where(and(eq(bulkMessages.accountId, accountId), inArray(bulkMessages.id, ids)))
    .orderBy(bulkMessages.id)
    .for('no key update');
  return new Map(messages.map(({ id, groups }) => [id, groups]));
}

const asNumber = (time: PgColumn) => sql`round(date_part('epoch', ${time}) * 1000)`;
const asTime = (field: string): SQL => sql`to_timestamp(next.${sql.identifier(field)} / 1000)`;

/** Leaves out those of people who were erased. */
function lockDeliveries({ db }: Scope, refs: DeliveryRef[]): Promise<ReportedDelivery[]> {
  // The lateral join makes it one index lookup each, whatever the planner believes of a message just frozen.
  return db.execute<ReportedDelivery & Record<string, unknown>>(sql`
    select delivery.*
    from (
      select distinct * from json_to_recordset(${JSON.stringify(refs)}::json) as ref ("bulkMessageId" uuid, position int)
      order by 1, 2
    ) wanted, lateral (
      select bulk_message_id as "bulkMessageId", position, user_id as "userId", email, status,
        error_code as "errorCode", detail, report, ${asNumber(deliveries.reportedAt)} as "reportedAt",
        ${asNumber(deliveries.reportsVoidUntil)} as "reportsVoidUntil", ${asNumber(deliveries.openedAt)} as "openedAt",
        ${asNumber(deliveries.clickedAt)} as "clickedAt", ${asNumber(deliveries.spamReportedAt)} as "spamReportedAt",
        ${asNumber(deliveries.unsubscribedAt)} as "unsubscribedAt"
      from ${deliveries}
      where bulk_message_id = wanted."bulkMessageId" and position = wanted.position and email is not null
      for no key update
    ) delivery`);
}

/** A report that overtakes the sender's outcome stands in for it: it ends the waiting, and counts the attempt. */
async function storeStates({ db }: Scope, changes: Change[], providerId: string | undefined): Promise<void> {
  if (changes.length === 0) return;
  const states = JSON.stringify(changes.map(({ after: { email, userId, ...state } }) => state));
  const overtakes = sql`(next.report is not null and due_at is not null)`;
  await db.execute(sql`
    update ${deliveries} set status = next.status, error_code = next."errorCode", detail = next.detail,
      report = next.report, reported_at = ${asTime('reportedAt')}, opened_at = ${asTime('openedAt')},
      clicked_at = ${asTime('clickedAt')}, spam_reported_at = ${asTime('spamReportedAt')},
      unsubscribed_at = ${asTime('unsubscribedAt')}, updated_at = now(),
      attempts = case when ${overtakes} then greatest(attempts + (claimed_in_round is not null)::int, 1) else attempts end,
      provider_id = case when ${overtakes} then coalesce(${providerId ?? null}, provider_id) else provider_id end,
      claimed_in_round = case when not ${overtakes} then claimed_in_round end,
      due_at = case when not ${overtakes} then due_at end
    from json_to_recordset(${states}::json) as next (
      "bulkMessageId" uuid, position int, status text, "errorCode" text, detail text, report text, "reportedAt" float8,
      "openedAt" float8, "clickedAt" float8, "spamReportedAt" float8, "unsubscribedAt" float8)
    where bulk_message_id = next."bulkMessageId" and deliveries.position = next.position`);
}

function eventsOf({ before, after }: Change): NewEvent<DeliveryEventType>[] {
  const { bulkMessageId, position, userId, errorCode } = after;
  const data = { bulkMessageId, position, userId, code: errorCode ?? undefined };
  return eventsBetween(before, after).map((type) => ({ type, entityId: deliveryKeyOf(after), data }));
}

function suppressionsOf({ before, after }: Change): NewSuppression[] {
  const reason = suppressionBetween(before, after);
  const { email, bulkMessageId, detail } = after;
  return reason ? [{ email, reason, bulkMessageId, detail: reason === 'hardBounce' ? detail : null }] : [];
}
