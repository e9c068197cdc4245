import { sql } from 'drizzle-orm';
import { users } from '../../identity/tables.js';
import { liveReactions } from '../../media/viewing-tables.js';
import { ENTRY_FILTERS } from '../filters.js';
import { EVENT_AS_ROLL_UP, ROLL_UP_COLUMNS, ROLL_UP_SUMS } from '../roll-ups.js';
import { playbackEvents, playbackRollUps } from '../tables.js';
import { column, distinctInAll, distinctOf, shareOf, sumOf, type Dimension, type Report } from './definition.js';
import { BY_ENTRY, personLabels } from './dimensions.js';

/** The roll-ups, and the events that are in none yet, so that a report is never behind. */
export const viewingsOf = (accountId: number) => sql`
  select * from (
    select ${ROLL_UP_COLUMNS} from ${playbackRollUps}
    union all
    select ${EVENT_AS_ROLL_UP} from ${playbackEvents} where not is_rolled_up
  ) viewings where account_id = ${accountId}`;

const ofProfile = (field: 'company' | 'title'): Dimension => ({
  key: sql`fact.person`,
  lookUp: (accountId) => sql`select id::text, ${users[field]} as key from ${users} where account_id = ${accountId}`,
  keepsUnknown: true,
});

const BY_AUDIENCE = {
  user: { key: sql`fact.person`, labels: personLabels },
  ...Object.fromEntries(['device', 'browser', 'os', 'country', 'region', 'domain'].map((it) => [it, column(it)])),
};
const FILTERS = [...ENTRY_FILTERS, 'userIds', 'devices', 'domains', 'countries'] as const;

const [plays, minutesViewed] = [sumOf('plays'), sql`sum(fact.seconds) / 60`];
const HAS_WATCHED = sql`(fact.plays > 0 or fact.seconds > 0)`;

export const playback: Report = {
  facts: viewingsOf,
  condensed: sql`${ROLL_UP_SUMS}, array_agg(fact.viewer) filter (where ${HAS_WATCHED}) as viewers`,
  metrics: {
    plays,
    viewers: distinctInAll(sql`fact.viewers`),
    minutesViewed,
    impressions: sumOf('impressions'),
    playRate: shareOf(plays, sumOf('impressions')),
    completion: shareOf(
      sql`(${sumOf('reached25')} + ${sumOf('reached50')} + ${sumOf('reached75')} + ${sumOf('reached100')})`,
      sql`4 * ${plays}`,
    ),
    reached25: sumOf('reached25'),
    reached50: sumOf('reached50'),
    reached75: sumOf('reached75'),
    reached100: sumOf('reached100'),
    shares: sumOf('shares'),
    downloads: sumOf('downloads'),
    seeks: sumOf('seeks'),
    speedChanges: sumOf('speed_changes'),
    captionChanges: sumOf('caption_changes'),
    fullscreens: sumOf('fullscreens'),
    reportsOpened: sumOf('reports_opened'),
    reportsSent: sumOf('reports_sent'),
  },
  dimensions: {
    ...BY_ENTRY,
    ...BY_AUDIENCE,
    speed: { key: sql`nullif(fact.speed, 0)` },
    company: ofProfile('company'),
    jobTitle: ofProfile('title'),
  },
  filters: FILTERS,
};

/** From the events themselves, since a roll-up does not tell minutes apart. */
export const realTime: Report = {
  isRecent: true,
  facts: (accountId, { start }) => sql`
    select ${EVENT_AS_ROLL_UP} from ${playbackEvents}
    where account_id = ${accountId} and created_at >= ${start.toISOString()}`,
  metrics: {
    minutesViewed,
    plays,
    viewers: distinctOf(sql`fact.viewer`, HAS_WATCHED),
    watchingNow: distinctOf(sql`fact.viewer`, sql`${HAS_WATCHED} and fact.at > now() - interval '1 minute'`),
  },
  dimensions: { entry: BY_ENTRY.entry, ...BY_AUDIENCE },
  filters: FILTERS,
};

export const reactions: Report = {
  facts: (accountId) =>
    sql`select minute as at, entry_id, reaction, total from ${liveReactions} where account_id = ${accountId}`,
  metrics: { reactions: sumOf('total') },
  dimensions: { ...BY_ENTRY, reaction: column('reaction') },
  filters: ENTRY_FILTERS,
};
