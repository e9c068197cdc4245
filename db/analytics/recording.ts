import { createHash } from 'node:crypto';
import { and, eq, ne, sql } from 'drizzle-orm';
import { v5 } from 'uuid';
import { milestoneOf, type Place, type PlaybackEventType } from '../../domain/analytics/playback-event.js';
import { isAnyOf } from '../columns.js';
import type { Scope } from '../database.js';
import { entries } from '../media/tables.js';
import { quarterHourOf } from './roll-ups.js';
import { appEvents, playbackEvents, servedBytes } from './tables.js';

/** What the events of one batch share. */
export interface Audience extends Place {
  viewerId: string;
  person: string | null;
  device: string;
  browser: string | null;
  os: string | null;
  domain: string | null;
}

export interface PlaybackEvent {
  id: string;
  type: PlaybackEventType;
  at: Date;
  entryId: string;
  playId: string;
  position?: number | undefined;
  seconds?: number | undefined;
  value?: number | string | undefined;
}

/** Passes over repeats, and events of entries that the account does not have. Says how many were new. */
export async function recordPlayback(scope: Scope, audience: Audience, events: PlaybackEvent[]): Promise<number> {
  const { db, accountId } = scope;
  const { viewerId, person, device, browser, os, country, region, domain } = audience;
  const viewer = createHash('sha256')
    .update(`${accountId} ${person === null ? `browser ${viewerId}` : `person ${person}`}`)
    .digest()
    .readBigInt64BE();
  const rows = events.map((event) => {
    const { id, type, at, entryId, playId, position, seconds, value } = event;
    const milestone = milestoneOf(event);
    const amount = type === 'progress' ? seconds : typeof value === 'number' ? value : undefined;
    const lastingId = milestone ? v5(`${playId} ${milestone}`, entryId) : id;
    return { id: lastingId, type, at, entry_id: entryId, play_id: playId, position, amount };
  });
  const isKnown = and(
    eq(entries.accountId, accountId),
    ne(entries.status, 'deleted'),
    isAnyOf(entries.id, [...new Set(events.map(({ entryId }) => entryId))]),
  );
  // In order of id, so that two copies of a batch cannot deadlock.
  const { count } = await db.execute(sql`
    insert into ${playbackEvents} (id, type, at, entry_id, play_id, position, amount,
      account_id, viewer, person, device, browser, os, country, region, domain)
    select given.*, ${accountId}, ${String(viewer)}::bigint, ${person}, ${device}, ${browser}, ${os}, ${country}, ${region}, ${domain}
    from json_to_recordset(${JSON.stringify(rows)}::json)
      as given (id uuid, type text, at timestamptz, entry_id uuid, play_id uuid, position numeric(12, 3), amount numeric(12, 3))
    where entry_id in (select id from ${entries} where ${isKnown})
    order by id
    on conflict do nothing`);
  return count;
}

/** Says how many were new. */
export async function recordAppEvents(
  { db, accountId }: Scope,
  events: Omit<typeof appEvents.$inferInsert, 'accountId'>[],
): Promise<number> {
  const rows = events.map((event) => ({ ...event, accountId })).toSorted((a, b) => a.id.localeCompare(b.id));
  return (await db.insert(appEvents).values(rows).onConflictDoNothing()).count;
}

export async function recordServed(scope: Scope, entryId: string, { country }: Place, bytes: number): Promise<void> {
  await scope.db
    .insert(servedBytes)
    .values({ accountId: scope.accountId, at: quarterHourOf(sql`now()`), entryId, country: country ?? '', bytes })
    .onConflictDoUpdate({
      target: [servedBytes.accountId, servedBytes.at, servedBytes.entryId, servedBytes.country],
      set: { bytes: sql`${servedBytes.bytes} + ${bytes}` },
    });
}
