import { randomBytes } from 'node:crypto';
import { and, eq, sql } from 'drizzle-orm';
import type { Scope } from '../database.js';
import { viewingsOf } from './reports/playback.js';
import { playbackEvents, playbackRollUps } from './tables.js';

export async function readViewingsOf(scope: Scope, userId: string) {
  const rows = await scope.db.execute<{
    entryId: string;
    at: string;
    seconds: number;
    device: string;
    country: string | null;
  }>(sql`
    select entry_id as "entryId", to_json(min(at)) as at, sum(seconds) as seconds, min(device) as device, min(country) as country
    from (${viewingsOf(scope.accountId)}) viewings where person = ${userId}
    group by entry_id, play_id order by min(at)`);
  return rows.map((row) => ({ ...row, at: new Date(row.at) }));
}

/** What they watched goes on counting, as that of a viewer whom nothing leads back to. */
export async function eraseViewingsOf({ db, accountId }: Scope, userId: string): Promise<void> {
  const nobody = { person: null, viewer: randomBytes(8).readBigInt64BE() };
  // Events first: that waits for a roll-up which holds them, and the second statement then sees its rows.
  for (const table of [playbackEvents, playbackRollUps])
    await db
      .update(table)
      .set(nobody)
      .where(and(eq(table.accountId, accountId), eq(table.person, userId)));
}
