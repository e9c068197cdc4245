import type { Client } from '@temporalio/client';
import type { ApiClient } from '../../api/client.js';
import type { Queryable } from '../../db/database.js';
import { outbox } from '../../db/engine/tables.js';
import { everyPage } from './caller.js';
import type { Evidence } from './evidence.js';

type Work = Evidence['work'];

/** Runs that stay open with nothing to do, and those that a schedule keeps starting. */
const MAY_STAY_OPEN = ['webhook', 'moderationNotices', 'sweep', 'analyticsRollUp', 'eventRetention'];

function standing(kind: string, rows: { id: string | number; status: string }[], ...settled: string[]): Work {
  return rows.map(({ id, status }) => ({ name: `${kind} ${id}`, state: status, isSettled: settled.includes(status) }));
}

/** How everything stands that the load has set going, by the API's account of it and by the outbox. */
export async function readRows(api: ApiClient, db: Queryable, webhookId: string): Promise<Work> {
  const commands = await db.select({ id: outbox.workflowId }).from(outbox);
  const links = await everyPage((query) => api('GET /links', { query }));
  const messages = await everyPage((query) => api('GET /bulk-messages', { query }));
  const tasks = await everyPage((query) => api('GET /moderation/tasks', { query }));
  const distributions = await everyPage((query) => api('GET /entry-distributions', { query }));
  const calls = await everyPage((query) => api('GET /webhooks/{id}/deliveries', { params: { id: webhookId }, query }));
  return [
    ...commands.map(({ id }) => ({ name: `command for ${id}`, state: 'in the outbox', isSettled: false })),
    ...standing('link', links, 'redeemed'),
    ...standing('message', messages, 'completed'),
    ...standing('moderation task', tasks, 'ready'),
    // One that is withdrawn before its submit goes back to pending.
    ...standing('distribution', distributions, 'ready', 'removed', 'pending'),
    ...standing(
      'webhook delivery',
      calls.map(({ eventId: id, status }) => ({ id, status })),
      'delivered',
    ),
  ];
}

/** The latest run of each workflow. One that may stay open must not be repeating a step. */
export async function readRuns(temporal: Client): Promise<Work> {
  const latest = new Map<string, { type: string; state: string; startedAt: number }>();
  for await (const { workflowId, type, status, startTime } of temporal.workflow.list()) {
    const startedAt = startTime.getTime();
    if (startedAt > (latest.get(workflowId)?.startedAt ?? 0))
      latest.set(workflowId, { type, state: status.name, startedAt });
  }

  const work: Work = [];
  for (const [name, { type, state }] of latest) {
    if (state !== 'RUNNING' || !MAY_STAY_OPEN.includes(type)) {
      work.push({ name, state, isSettled: state === 'COMPLETED' });
      continue;
    }
    const { pendingActivities, pendingWorkflowTask } = (await temporal.workflow.getHandle(name).describe()).raw;
    const attempt = Math.max(
      1,
      ...[pendingWorkflowTask, ...(pendingActivities ?? [])].map((step) => step?.attempt ?? 1),
    );
    work.push({ name, state: `${state}, at attempt ${attempt} of a step`, isSettled: attempt === 1 });
  }
  return work;
}
