// What workflows are busy with, as Postgres knows it.
import { sql, type SQL } from 'drizzle-orm';
import type { Permission } from '../../domain/identity/permissions.js';
import { talkDecisionContract } from '../../workflows/conference/talk-decision.contract.js';
import { talkLabellingContract } from '../../workflows/conference/talk-labelling.contract.js';
import { entryDistributionContract } from '../../workflows/distribution/entry-distribution.contract.js';
import type { WorkflowContract } from '../../workflows/engine/workflow.contract.js';
import { automationRunContract } from '../../workflows/events/automations/automation-run.contract.js';
import { webhookContract } from '../../workflows/events/webhook.contract.js';
import { peopleImportContract } from '../../workflows/identity/people-import.contract.js';
import { mediaIngestContract } from '../../workflows/media/media-ingest.contract.js';
import { bulkMessageContract } from '../../workflows/messaging/bulk-message.contract.js';
import { moderationTaskContract } from '../../workflows/moderation/moderation-task.contract.js';
import type { Scope } from '../database.js';

const STANDINGS = ['running', 'waiting', 'failed'] as const;
type Standing = (typeof STANDINGS)[number];

const SHOWN_OF_EACH = 20;
const lately = sql`it.updated_at > now() - interval '7 days'`;
const entryName = sql`(select name from entries where id = it.entry_id)`;

/** The row is `it`. Where several standings hold, the last counts. */
interface Source extends Partial<Record<Standing, SQL>> {
  contract: WorkflowContract;
  permission: Permission;
  table: string;
  title: SQL;
  /** Its status by default. */
  state?: SQL;
  reason?: SQL;
}

export const WORK: Source[] = [
  {
    contract: bulkMessageContract,
    permission: 'messages:read',
    table: 'bulk_messages',
    title: sql`content->>'subject'`,
    reason: sql`coalesce(error, hold)->>'message'`,
    running: sql`status = 'sending'`,
    waiting: sql`status in ('scheduled', 'paused') or (status = 'sending' and hold is not null)`,
    failed: sql`status = 'failed' and ${lately}`,
  },
  {
    contract: peopleImportContract,
    permission: 'imports:read',
    table: 'imports',
    title: sql`coalesce((select name from groups where id = it.group_id), '')`,
    running: sql`status in ('pending', 'importing')`,
    failed: sql`status = 'failed' and ${lately}`,
  },
  {
    contract: mediaIngestContract,
    permission: 'media:read',
    table: 'ingests',
    title: entryName,
    running: sql`status in ('importing', 'processing')`,
    failed: sql`status = 'failed' and ${lately} and exists (select from entries own where own.id = it.entry_id and ingest_id = it.id and own.status <> 'deleted')`,
  },
  {
    contract: moderationTaskContract,
    permission: 'moderation:read',
    table: 'moderation_tasks',
    title: entryName,
    running: sql`status in ('pending', 'processing')`,
    waiting: sql`status in ('pendingModeration', 'pendingEntryReady', 'scheduled')`,
    failed: sql`status = 'error' and ${lately}`,
  },
  {
    contract: entryDistributionContract,
    permission: 'distribution:read',
    table: 'entry_distributions',
    title: sql`${entryName} || ' → ' || (select name from distribution_profiles where id = it.distribution_profile_id)`,
    running: sql`status in ('submitting', 'updating', 'deleting', 'importSubmitting', 'importUpdating')`,
    waiting: sql`status = 'queued' or waiting_for not in ('report', 'sunset')`,
    failed: sql`status in ('errorSubmitting', 'errorUpdating', 'errorDeleting')`,
  },
  {
    contract: talkDecisionContract,
    permission: 'conferences:write',
    table: 'talks',
    title: sql`title`,
    state: sql`state`,
    reason: sql`null`,
    waiting: sql`state = 'pending'`,
  },
  {
    contract: talkLabellingContract,
    permission: 'conferences:write',
    table: 'labelling_jobs',
    title: sql`(select name from conferences where id = it.conference_id)`,
    running: sql`status = 'processing'`,
    failed: sql`status = 'failed' and ${lately}`,
  },
  {
    contract: automationRunContract,
    permission: 'automations:read',
    table: 'automation_runs',
    title: sql`(select name from automations where id = it.automation_id)`,
    // An error's words may quote values that not every reader may see.
    reason: sql`step_name`,
    running: sql`status = 'running'`,
    waiting: sql`status = 'waiting'`,
    failed: sql`status in ('failed', 'refused') and ${lately}`,
  },
  {
    contract: webhookContract,
    permission: 'webhooks:read',
    table: 'webhooks',
    title: sql`substring(url from '://([^/?#]*)')`,
    state: sql`case when status = 'enabled' then 'retrying' else status end`,
    reason: sql`disabled_reason->>'message'`,
    waiting: sql`status = 'paused' or (status = 'enabled' and failing_since is not null)`,
    failed: sql`status = 'disabled' and disabled_reason is not null`,
  },
];

type Work = {
  standing: Standing;
  total: number;
  source: number;
  id: string;
  title: string;
  state: string;
  reason: string | null;
  since: number;
};

/** The latest of each standing, each with the count of all. */
export async function readOpenWork({ db, accountId }: Scope, sources: Source[]) {
  if (sources.length === 0) return [];
  const queries = sources.map(
    ({ table, title, state = sql`status`, reason = sql`error->>'message'`, ...holds }, index) => {
      const [running, waiting, failed] = STANDINGS.map((standing) => holds[standing] ?? sql`false`);
      return sql`
      select case when ${failed} then 'failed' when ${waiting} then 'waiting' else 'running' end as standing, ${index}::int as source,
        id::text, ${title} as title, ${state} as state, ${reason}::text as reason, extract(epoch from updated_at)::float * 1000 as since
      from ${sql.identifier(table)} it where account_id = ${accountId} and ((${running}) or (${waiting}) or (${failed}))`;
    },
  );
  const rows = await db.execute<Work>(sql`
    select * from (
      select *, count(*) over (partition by standing)::int as total, row_number() over (partition by standing order by since desc, id) as place
      from (${sql.join(queries, sql` union all `)}) work
    ) ranked where place <= ${SHOWN_OF_EACH} order by place`);
  return rows.map((row) => ({
    ...row,
    since: new Date(row.since),
    contract: (sources[row.source] as Source).contract,
  }));
}
