// Carries an automation's depth through the workflows that it sets off, so that a loop by way of them ends as well.
import { lt, sql, type SQL } from 'drizzle-orm';
import type { Queryable, Scope } from '../database.js';
import { workflowCauses } from './tables.js';

const KEPT_DAYS = 30;

const latestDepthOf = (workflowId: SQL) =>
  sql`coalesce((select depth from ${workflowCauses} where workflow_id = ${workflowId} order by id desc limit 1), 0)`;

/** A command passes its sender's depth on, and a person's ends the chain. Rows are only added, so none is waited for. */
export async function noteCause({ db, actor }: Scope, workflowIds: string[]): Promise<void> {
  const depth = actor.type === 'workflow' ? latestDepthOf(sql`${actor.id ?? ''}`) : sql`${actor.depth ?? 0}::int`;
  await db.execute(sql`
    insert into ${workflowCauses} (workflow_id, depth)
    select target, ${depth} from unnest(${sql.param(workflowIds)}::text[]) as target
    where ${depth} <> ${latestDepthOf(sql`target`)}`);
}

/** How many automations led to what this workflow does now. */
export async function depthOfWorkflow(db: Queryable, workflowId: string): Promise<number> {
  const [row] = await db.execute<{ depth: number }>(sql`select ${latestDepthOf(sql`${workflowId}`)} as depth`);
  return row?.depth ?? 0;
}

export async function forgetOldCauses(db: Queryable): Promise<number> {
  const cutOff = sql`now() - ${KEPT_DAYS} * interval '1 day'`;
  return (await db.delete(workflowCauses).where(lt(workflowCauses.createdAt, cutOff))).count;
}
