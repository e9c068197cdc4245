import type { Route } from '../routes.js';
import {
  bars,
  figures,
  from,
  funnel,
  playThrough,
  preview,
  ring,
  table,
  trend,
  VIEWING,
  type Dashboard,
} from './dashboard.js';

const third = { width: 'third' } as const;
const asOwner = { filters: ({ id }: Route) => ({ userIds: '', ownerIds: id }) };
const SERIES = ['plays', 'viewers', 'minutesViewed'] as const;
const PER_VIEWER = ['plays', 'minutesViewed', 'completion'] as const;

const audience = (geo: string, devices: string, domains: string) => [
  bars(geo, 'country', ['plays'], third),
  ring(devices, 'device', ['plays'], third),
  bars(domains, 'domain', ['plays'], third),
];
const eventContent = [
  table('sessions', 'entry', VIEWING, {
    title: 'Sessions',
    entryView: 'entry-ep',
    filters: () => ({ eventPart: 'sessions' }),
  }),
  table('contentOnDemand', 'entry', VIEWING, { title: 'On demand', filters: () => ({ eventPart: 'onDemand' }) }),
];

export const DRILL_DOWNS: Record<string, Dashboard> = {
  entry: {
    title: 'Entry',
    part: 'entry',
    subject: 'entryId',
    userFilter: 'userEngagement.userFilter',
    panels: [
      figures('totals', [...VIEWING, 'shares']),
      preview('entryPreview'),
      playThrough('impressions'),
      trend('performance', [...SERIES]),
      table('userEngagement', 'user', [...PER_VIEWER]),
      ...audience('geo', 'devices', 'syndication'),
    ],
  },
  'entry-live': {
    title: 'Real-Time',
    part: 'entryLive',
    subject: 'entryId',
    isRecent: true,
    note: 'Callboard has no live streams. This is the playback of recordings.',
    userFilter: 'discovery.userFilter',
    panels: from(
      'real-time',
      figures('status', ['watchingNow', 'viewers', 'plays', 'minutesViewed']),
      trend('users', ['viewers', 'plays'], { width: 'half' }),
      preview('player'),
      table('discovery', 'user', ['minutesViewed', 'plays']),
      bars('geo', 'country', ['viewers']),
      ring('devices', 'device', ['viewers']),
    ),
  },
  'entry-ep': {
    title: 'Session',
    part: 'entryEP',
    subject: 'entryId',
    note: 'Callboard has no polls or chat.',
    panels: [
      figures('miniViewers', ['viewers'], third),
      figures('miniPlays', ['plays'], third),
      figures('miniMinutesViewed', ['minutesViewed'], third),
      trend('session', [...SERIES]),
      playThrough('recordings'),
      bars('miniEngagement', 'reaction', ['reactions'], { report: 'reactions' }),
      table('session', 'user', [...PER_VIEWER]),
      bars('geo', 'country'),
      ring('devices', 'device'),
    ],
  },
  category: {
    title: 'Category',
    part: 'category',
    subject: 'categoryId',
    userFilter: 'performance.userFilter',
    panels: [
      figures('miniHighlights', VIEWING),
      trend('performance', [...SERIES]),
      bars('miniTopVideos', 'entry', ['minutesViewed'], { ...third, title: 'Most watched', rows: 3 }),
      bars('miniTopViewers', 'user', ['minutesViewed'], { ...third, rows: 3 }),
      funnel('miniPageViews', ['impressions', 'plays'], { ...third, title: 'Play rate' }),
      table('topVideos', 'entry', VIEWING),
      table('subcategories', 'category', VIEWING, { rows: 5 }),
      table('performance', 'user', [...PER_VIEWER], { rows: 5 }),
      ...audience('geo', 'devices', 'syndication'),
    ],
  },
  user: {
    title: 'User',
    part: 'user',
    subject: 'userId',
    panels: [
      figures('totals', [...PER_VIEWER, 'shares']),
      trend('viewer.engagement', ['plays', 'minutesViewed']),
      table('viewer.viewedEntries', 'entry', [...PER_VIEWER], { title: 'Viewing history' }),
      ...audience('geoDevices', 'geoDevices', 'insights.domains'),
      figures('totals.entries', ['entriesAdded', 'minutesAdded'], { ...asOwner, report: 'contributions' }),
      trend('contributor.mediaUpload', ['entriesAdded'], {
        ...asOwner,
        report: 'contributions',
        title: 'Entries added',
      }),
      bars('contributor.topContent', 'entry', ['plays'], { ...asOwner, title: 'Most watched' }),
      ring('contributor.sources', 'source', ['entriesAdded'], { ...asOwner, report: 'contributions' }),
    ],
  },
  event: {
    title: 'Event',
    part: 'event',
    subject: 'conferenceId',
    note: 'Callboard has no polls or chat.',
    panels: [
      figures('miniEngagement', ['viewers', 'plays', 'completion']),
      figures('miniMinutesViewed', ['minutesViewed'], { width: 'half' }),
      figures('miniReactions', ['reactions'], { report: 'reactions', width: 'half' }),
      trend('eventOverTime', [...SERIES]),
      ...eventContent,
      playThrough('miniFunnel'),
      bars('miniProfile', 'user', ['minutesViewed']),
    ],
  },
  'virtual-event': {
    title: 'Event',
    part: 'virtualEvent',
    subject: 'conferenceId',
    note: 'Callboard has no event registration. This is the call for papers and the audience.',
    panels: [
      ...from(
        'talks',
        funnel('miniFunnel', ['talksSubmitted', 'talksOffered', 'talksConfirmed'], {
          ...third,
          title: 'Call for papers',
        }),
        trend('highlights', ['talksSubmitted'], { width: 'half', title: 'Talks submitted' }),
      ),
      bars('industries', 'company', ['viewers']),
      bars('roles', 'jobTitle', ['viewers']),
      ...audience('geo', 'topDevices', 'miniOrigin'),
    ],
  },
  'user-ep': {
    title: 'User',
    part: 'userEp',
    subject: 'userId',
    note: 'Callboard has no polls or chat.',
    panels: [
      figures('metricsCards', [...PER_VIEWER]),
      trend('minutesViewed', ['minutesViewed', 'plays']),
      ...eventContent,
      figures('eventInteractivity', ['shares', 'downloads', 'seeks']),
    ],
  },
  'entry-webcast': { title: 'Webcast', part: 'entryWebcast', note: 'Callboard has no webcasts.', panels: [] },
  playlist: { title: 'Playlist', part: 'playlist', note: 'Callboard has no playlists.', panels: [] },
};
