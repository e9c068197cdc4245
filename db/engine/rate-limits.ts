import { lt } from 'drizzle-orm';
import { RateLimiterMemory, RateLimiterPostgres } from 'rate-limiter-flexible';
import type { Database, Queryable } from '../database.js';
import { rateLimits } from './tables.js';

/** A counter that all API processes share. While Postgres is away, each counts for itself. */
export function sharedRateLimiter(db: Database, name: string, limit: { points: number; duration: number }) {
  const query = async ({ text, values }: { text: string; values: (string | number)[] }) => {
    const rows = await db.$client.unsafe(text, values, { prepare: true });
    return { rows, rowCount: rows.count };
  };
  return new RateLimiterPostgres({
    ...limit,
    keyPrefix: name,
    storeClient: { query },
    storeType: 'pool',
    tableName: 'rate_limits',
    tableCreated: true,
    clearExpiredByTimeout: false,
    insuranceLimiter: new RateLimiterMemory(limit),
  });
}

export async function forgetExpiredRateLimits(db: Queryable): Promise<number> {
  return (await db.delete(rateLimits).where(lt(rateLimits.expire, Date.now()))).count;
}
