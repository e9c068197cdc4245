import type { Database } from '../../db/database.js';

const RECENTLY = `now() - random() * interval '29 days'`;

/** What the reports without playback read: a busy month around the entries that are there already. */
export async function storeBackOffice({ $client: sql }: Database, accountId: number): Promise<void> {
  await sql.unsafe(`
    insert into live_reactions (account_id, entry_id, reaction, minute, total)
    select account_id, id, reaction, date_trunc('minute', created_at) - n * interval '1 minute', 1 + 40 * random()
    from entries, unnest('{heart,clap,laugh,wow,think}'::text[]) reaction, generate_series(1, 10) n;

    insert into app_events (account_id, id, at, app_id, app_version, type, data)
    select ${accountId}, gen_random_uuid(), ${RECENTLY}, 'app ' || n % 4, '1.' || n % 7, 'event ' || n % 31, '{"target": "button"}'
    from generate_series(1, 100000) n;

    insert into bulk_messages (id, account_id, content, shared_values, on_missing_value, receiver_type, user_ids, group_ids, status, started_at)
    select gen_random_uuid(), ${accountId}, jsonb_build_object('subject', 'News ' || n), '{}', 'fail', 'user', '{}', '{}', 'completed', ${RECENTLY}
    from generate_series(1, 1000) n;

    insert into delivery_counts (bulk_message_id, status, total, repeated, opened, clicked)
    select id, counts.status, total, 0, opened, opened / 5
    from bulk_messages, (values ('delivered', 950, 400), ('processed', 20, 0), ('bounce', 20, 0), ('dropped', 10, 0)) counts (status, total, opened);

    insert into flags (account_id, entry_id, flag_type, status, created_at)
    select account_id, id, ('{copyright,spamCommercials,harmfulDangerous}'::text[])[1 + n % 3], 'moderated', ${RECENTLY}
    from entries, generate_series(1, 10) n;

    insert into moderation_tasks (account_id, entry_id, status, catalog_item_id, policy_ids, rule_ids, category_ids, plan, entry_revision, last_decision_id, outcome, finished_at)
    select account_id, id, 'ready', 1, '{}', '{}', '{}', '{}', 1, 0, outcome, ${RECENTLY}
    from entries, unnest('{pass,review,reject}'::text[]) outcome;

    insert into moderation_decisions (account_id, entry_id, action, task_id, actor_type, created_at)
    select account_id, entry_id, case outcome when 'pass' then 'approved' else 'rejected' end, id, 'system', finished_at
    from moderation_tasks;

    insert into distribution_profiles (account_id, name, provider_type, status, settings)
    select ${accountId}, 'Partner ' || n, 'generic', 'disabled', '{}' from generate_series(1, 5) n;

    insert into entry_distributions (account_id, entry_id, distribution_profile_id, status, plays, submitted_at)
    select ${accountId}, entries.id, profile.id, 'ready', 1000 * random(), entries.created_at
    from entries, distribution_profiles profile;

    insert into events (account_id, type, entity_type, entity_id, actor_type, created_at, data)
    select account_id, 'entryDistribution.statusChanged', 'entryDistribution', id, 'system', submitted_at,
      jsonb_build_object('entryId', entry_id, 'distributionProfileId', distribution_profile_id, 'from', was, 'to', became,
        'errorCode', case when became = 'errorSubmitting' then 'partnerUnavailable' end)
    from entry_distributions, unnest(
      '{queued,submitting,errorSubmitting,submitting}'::text[], '{submitting,errorSubmitting,submitting,ready}'::text[]) steps (was, became);

    insert into conferences (id, account_id, name, start_date, end_date)
    values (gen_random_uuid(), ${accountId}, 'Bench', '2100-03-13', '2100-03-14');

    insert into talks (id, guid, account_id, conference_id, number, title, short_summary, topic, state, created_at)
    select gen_random_uuid(), gen_random_uuid(), account_id, id, n, 'Talk ' || n, 'A summary.', 'Topic ' || n % 40,
      ('{accepted,rejected,declined}'::text[])[1 + n % 3], ${RECENTLY}
    from conferences, generate_series(1, 3000) n`);
}
