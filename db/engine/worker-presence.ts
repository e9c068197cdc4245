// A worker holds a shared lock for each of its task queues. Postgres drops it the moment that the process dies.
import { sql } from 'drizzle-orm';
import { TASK_QUEUES, type TaskQueue } from '../../domain/engine/workflow-command.js';
import type { Queryable } from '../database.js';

const LOCK_CLASS = sql`(hashtext('callboard.worker') & 2147483647)`;

/** Lasts as long as the connection. */
export async function markPresent(connection: Queryable, queues: readonly TaskQueue[]): Promise<void> {
  const numbers = sql.param(queues.map((queue) => TASK_QUEUES.indexOf(queue)));
  await connection.execute(sql`select pg_advisory_lock_shared(${LOCK_CLASS}, n) from unnest(${numbers}::int[]) as n`);
}

export async function countWorkers(db: Queryable): Promise<{ queue: TaskQueue; workers: number }[]> {
  const locks = await db.execute<{ number: number }>(sql`
    select objid::int as number from pg_locks
    where locktype = 'advisory' and objsubid = 2 and classid = ${LOCK_CLASS}::oid
      and database = (select oid from pg_database where datname = current_database())`);
  return TASK_QUEUES.map((queue, index) => ({ queue, workers: locks.filter(({ number }) => number === index).length }));
}

export async function listQueuesWithoutWorker(db: Queryable): Promise<TaskQueue[]> {
  return (await countWorkers(db)).filter(({ workers }) => workers === 0).map(({ queue }) => queue);
}
