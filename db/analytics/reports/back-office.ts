// Reports on what the other areas record anyway.
import { sql, type SQL } from 'drizzle-orm';
import { talks } from '../../conference/tables.js';
import { distributionProfiles, entryDistributions } from '../../distribution/tables.js';
import { events } from '../../events/tables.js';
import { deliveryCounts } from '../../messaging/delivery-tables.js';
import { bulkMessages } from '../../messaging/tables.js';
import { decisions, flags } from '../../moderation/tables.js';
import { tasks } from '../../moderation/task-tables.js';
import { ENTRY_FILTERS } from '../filters.js';
import { appEvents } from '../tables.js';
import { column, distinctOf, shareOf, sumOf, type Report } from './definition.js';
import { BY_ENTRY, labelsFrom } from './dimensions.js';

const countIf = (condition: SQL) => sql`count(*) filter (where ${condition})`;
const withStatus = (...statuses: string[]) => sql`sum(fact.total) filter (where fact.status in ${statuses})`;
const handedOver = sql`sum(fact.total - fact.waiting) filter (where fact.status not in ('dropped', 'error'))`;

/** What becomes of a mail counts for the day on which its message began. */
export const messaging: Report = {
  facts: (accountId) => sql`
    select coalesce(started_at, message.created_at) as at, counts.*
    from ${bulkMessages} message join ${deliveryCounts} counts on counts.bulk_message_id = message.id
    where account_id = ${accountId} and purpose <> 'test'`,
  metrics: {
    recipients: sumOf('total'),
    sent: handedOver,
    delivered: withStatus('delivered'),
    opened: sumOf('opened'),
    clicked: sumOf('clicked'),
    openRate: shareOf(sumOf('opened'), handedOver),
    bounced: withStatus('bounce'),
    notSent: withStatus('dropped', 'error'),
    unsubscribed: sumOf('unsubscribed'),
    spamReported: sumOf('spam_reported'),
    messages: distinctOf(sql`fact.bulk_message_id`),
  },
  dimensions: {
    message: { key: sql`fact.bulk_message_id`, labels: labelsFrom(bulkMessages, `content ->> 'subject'`, 'uuid') },
  },
  filters: [],
};

export const moderation: Report = {
  facts: (accountId) => sql`
    select created_at as at, entry_id, 'flag' as kind, flag_type, null as outcome, null::int as task_id
    from ${flags} where account_id = ${accountId}
    union all
    select created_at, entry_id, action, null, null, task_id from ${decisions} where account_id = ${accountId}
    union all
    select finished_at, entry_id, 'analysis', null, outcome, id from ${tasks}
    where account_id = ${accountId} and outcome is not null`,
  metrics: {
    flags: countIf(sql`fact.kind = 'flag'`),
    approved: countIf(sql`fact.kind = 'approved'`),
    rejected: countIf(sql`fact.kind = 'rejected'`),
    automaticDecisions: countIf(sql`fact.kind in ('approved', 'rejected') and fact.task_id is not null`),
    appeals: countIf(sql`fact.kind = 'appealed'`),
    analyses: countIf(sql`fact.kind = 'analysis'`),
  },
  dimensions: { ...BY_ENTRY, flagType: column('flag_type'), outcome: column('outcome') },
  filters: ENTRY_FILTERS,
};

/** A partner tells only its total of plays, so that counts for the day on which the entry was sent to it. */
export const distribution: Report = {
  facts: (accountId) => sql`
    select created_at as at, (data ->> 'entryId')::uuid as entry_id, (data ->> 'distributionProfileId')::int as profile_id,
      data ->> 'from' as was, data ->> 'to' as became, data ->> 'errorCode' as error_code, 0 as plays
    from ${events} where account_id = ${accountId} and type = 'entryDistribution.statusChanged'
    union all
    select submitted_at, entry_id, distribution_profile_id, null, null, null, plays
    from ${entryDistributions} where account_id = ${accountId}`,
  metrics: {
    published: countIf(sql`fact.became = 'ready' and fact.was ilike '%submitting'`),
    updated: countIf(sql`fact.became = 'ready' and fact.was in ('updating', 'importUpdating')`),
    takenDown: countIf(sql`fact.became in ('removed', 'deleted') and fact.was = 'deleting'`),
    failures: countIf(sql`fact.became like 'error%'`),
    partnerPlays: sumOf('plays'),
  },
  dimensions: {
    ...BY_ENTRY,
    partner: { key: sql`fact.profile_id`, labels: labelsFrom(distributionProfiles, 'name', 'int') },
    errorCode: column('error_code'),
  },
  filters: ENTRY_FILTERS,
};

/** By the day on which a talk was submitted. A decision that is held back does not show. */
export const callForPapers: Report = {
  facts: (accountId, _, { conferenceId }) => sql`
    select created_at as at, state, topic from ${talks}
    where account_id = ${accountId} ${conferenceId ? sql`and conference_id = ${conferenceId}` : undefined}`,
  metrics: {
    talksSubmitted: sql`count(*)`,
    talksOffered: countIf(sql`fact.state in ('pending', 'accepted', 'declined', 'lapsed')`),
    talksConfirmed: countIf(sql`fact.state = 'accepted'`),
  },
  dimensions: { topic: column('topic') },
  filters: ['conferenceId'],
};

export const hostEvents: Report = {
  facts: (accountId) => sql`select at, app_id, app_version, type from ${appEvents} where account_id = ${accountId}`,
  metrics: { events: sql`count(*)` },
  dimensions: { app: column('app_id'), appVersion: column('app_version'), eventType: column('type') },
  filters: [],
};
