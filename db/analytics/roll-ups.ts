import { sql, type SQL } from 'drizzle-orm';
import { QUARTILES, RAW_EVENT_DAYS } from '../../domain/analytics/playback-event.js';
import { DEFAULT_ACCOUNT_SETTINGS } from '../../domain/identity/account-settings.js';
import { theRow, type Queryable } from '../database.js';
import { accounts } from '../identity/tables.js';
import { appEvents, playbackEvents, playbackRollUps } from './tables.js';

const BATCH_SIZE = 20_000;

export const quarterHourOf = (time: SQL) => sql`date_bin('15 minutes', ${time}, timestamptz 'epoch')`;

const countOf = (type: string) => `(type = '${type}')::int`;

/** What one event adds to each sum of a roll-up. */
const MEASURES = {
  seconds: `case when type = 'progress' then amount else 0 end`,
  impressions: countOf('impression'),
  plays: countOf('play'),
  ...Object.fromEntries(QUARTILES.map((it) => [`reached${it}`, `(type = 'quartile' and amount = ${it})::int`])),
  seeks: countOf('seek'),
  speed_changes: countOf('speed'),
  caption_changes: countOf('captions'),
  fullscreens: countOf('fullscreen'),
  shares: countOf('share'),
  downloads: countOf('download'),
  reports_opened: countOf('reportClicked'),
  reports_sent: countOf('reportSubmitted'),
};
const SUMS = Object.keys(MEASURES);
const KEYS = ['account_id', 'at', 'play_id', 'entry_id', 'viewer', 'speed'];
const TRAITS = ['person', 'device', 'browser', 'os', 'country', 'region', 'domain'];

const listOf = (names: string[], write = (name: string) => name) => sql.raw(names.map(write).join(', '));

export const ROLL_UP_COLUMNS = listOf([...KEYS, ...TRAITS, ...SUMS]);
export const ROLL_UP_SUMS = listOf(SUMS, (name) => `sum(${name}) as ${name}`);

/** An event in the columns of a roll-up, so that a report can count it before it is in one. */
export const EVENT_AS_ROLL_UP = sql`
  account_id, at, play_id, entry_id, viewer, (case when type = 'speed' then amount else 0 end)::real as speed,
  ${listOf(TRAITS)}, ${listOf(Object.entries(MEASURES).map(([name, value]) => `${value} as ${name}`))}`;

/** Across accounts. It is one statement, so no report counts an event twice or misses it. Says if more may wait. */
export async function rollUpBatch(db: Queryable): Promise<{ count: number; isFull: boolean }> {
  const { count } = theRow(
    await db.execute<{ count: number }>(sql`
      with taken as (
        update ${playbackEvents} set is_rolled_up = true
        where ctid = any(array(
          select ctid from ${playbackEvents} where not is_rolled_up limit ${BATCH_SIZE} for update skip locked))
        returning ${EVENT_AS_ROLL_UP}
      ), added as (
        insert into ${playbackRollUps} as kept (${ROLL_UP_COLUMNS})
        select account_id, ${quarterHourOf(sql`at`)}, play_id, entry_id, viewer, speed,
          ${listOf(TRAITS, (name) => `min(${name})`)}, ${ROLL_UP_SUMS}
        from taken group by 1, 2, 3, 4, 5, 6 order by 1, 2, 3, 4, 5, 6
        on conflict (${listOf(KEYS)}) do update set ${listOf(SUMS, (name) => `${name} = kept.${name} + excluded.${name}`)}
      )
      select count(*)::int as count from taken`),
  );
  return { count, isFull: count === BATCH_SIZE };
}

/** Across accounts. Removes a batch of each kind, and says how many that were. Roll-ups stay. */
export async function forgetSpentEvents(db: Queryable, now: Date): Promise<number> {
  const ago = (days: SQL | number) => sql`${now.toISOString()}::timestamptz - make_interval(days => ${days})`;
  const playback = await db.execute(sql`
    delete from ${playbackEvents} where ctid = any(array(
      select ctid from ${playbackEvents}
      where is_rolled_up and created_at < ${ago(RAW_EVENT_DAYS)} limit ${BATCH_SIZE}))`);
  const days = sql`coalesce((settings ->> 'eventRetentionDays')::int, ${DEFAULT_ACCOUNT_SETTINGS.eventRetentionDays})`;
  const own = await db.execute(sql`
    delete from ${appEvents} where ctid = any(array(
      select old.ctid from ${accounts}, lateral (
        select ctid from ${appEvents}
        where account_id = ${accounts.id} and at < ${ago(days)} limit ${BATCH_SIZE}) old))`);
  return playback.count + own.count;
}
