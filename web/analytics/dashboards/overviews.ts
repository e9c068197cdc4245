import {
  bars,
  figures,
  from,
  funnel,
  peak,
  playThrough,
  ring,
  table,
  trend,
  VIEWING,
  type Dashboard,
} from './dashboard.js';

const STORAGE = ['storedBytes', 'addedBytes', 'removedBytes'] as const;
const half = { width: 'half' } as const;

export const OVERVIEWS: Record<string, Dashboard> = {
  engagement: {
    title: 'Engagement',
    part: 'audience.engagement',
    userFilter: 'highlights.userFilter',
    panels: [
      figures('miniHighlights', VIEWING),
      trend('highlights', ['plays', 'viewers', 'minutesViewed']),
      bars('miniTopVideos', 'entry', ['minutesViewed'], { title: 'Most watched', rows: 3 }),
      peak('miniPeakDay', ['plays', 'viewers', 'minutesViewed']),
      table('topVideos', 'entry', VIEWING),
      playThrough('impressions'),
      bars('syndication', 'domain'),
      table('highlights', 'user', ['plays', 'minutesViewed', 'completion'], { rows: 5 }),
    ],
  },
  'content-interactions': {
    title: 'Content Interactions',
    part: 'audience.contentInteractions',
    panels: [
      figures('miniInteractions', ['shares', 'downloads', 'reportsSent']),
      figures('topStats', ['seeks', 'speedChanges', 'captionChanges', 'fullscreens']),
      trend('interactions', ['shares', 'downloads', 'reportsSent']),
      bars('miniTopShared', 'entry', ['shares'], { title: 'Most shared' }),
      ring('topPlaybackSpeed', 'speed', ['speedChanges']),
      table('interactions', 'entry', ['plays', 'shares', 'downloads', 'reportsSent']),
      bars('moderation', 'flagType', ['flags'], { report: 'moderation', title: 'Moderation', width: 'third' }),
      bars('reactions', 'reaction', ['reactions'], { report: 'reactions', width: 'third' }),
      bars('appEvents', 'eventType', ['events'], { report: 'apps', width: 'third' }),
    ],
  },
  technology: {
    title: 'Technology',
    part: 'audience.technology',
    panels: [
      ring('devices', 'device', ['plays'], { width: 'third' }),
      table('devices', 'device', VIEWING, { ...half, title: 'Engagement' }),
      table('topBrowsers', 'browser', ['plays', 'viewers'], half),
      table('topOs', 'os', ['plays', 'viewers'], half),
    ],
  },
  'geo-location': {
    title: 'Geo Location',
    part: 'audience.geo',
    panels: [
      ring('totals', 'country', ['plays'], { title: 'Plays' }),
      ring('totals', 'country', ['minutesViewed'], { title: 'Minutes viewed' }),
      table('countries', 'country', VIEWING),
      table('regions', 'region', VIEWING),
    ],
  },
  contributors: {
    title: 'Contributors',
    part: 'contributors',
    panels: [
      ...from(
        'contributions',
        figures('miniHighlights', ['entriesAdded', 'minutesAdded', 'contributors']),
        trend('highlights', ['entriesAdded', 'minutesAdded', 'contributors']),
        table('contributors', 'owner', ['entriesAdded', 'minutesAdded'], { title: 'Contributors' }),
        ring('sources', 'source', ['entriesAdded'], { width: 'third' }),
        ring('miniTopSources', 'mediaType', ['entriesAdded'], { width: 'third' }),
      ),
      bars('miniTopContributors', 'owner', ['plays'], { title: 'Most watched', width: 'third' }),
    ],
  },
  overview: {
    title: 'Bandwidth & Storage',
    part: 'bandwidth.overview',
    panels: [
      figures('bandwidth', ['servedBytes'], { report: 'bandwidth', ...half }),
      figures('storage', ['storedBytes'], { report: 'storage', ...half }),
      trend('bandwidth', ['servedBytes'], { report: 'bandwidth', title: 'Bandwidth', ...half }),
      trend('storage', ['storedBytes'], { report: 'storage', title: 'Storage', ...half }),
      ...from('bandwidth', bars('topEntries', 'entry', ['servedBytes']), bars('geo', 'country', ['servedBytes'])),
    ],
  },
  publisher: {
    title: 'Publisher Storage',
    part: 'bandwidth.publisher',
    panels: [
      ...from(
        'storage',
        figures('storage', [...STORAGE]),
        trend('storage', [...STORAGE]),
        table('topEntries', 'entry', [...STORAGE], half),
        ring('assetKinds', 'assetKind', ['storedBytes'], { width: 'third' }),
      ),
      trend('bandwidth', ['servedBytes'], { report: 'bandwidth', title: 'Bandwidth' }),
    ],
  },
  enduser: {
    title: 'End-User Storage',
    part: 'bandwidth.endUser',
    panels: [
      ...from('storage', figures('storage', [...STORAGE]), table('storage', 'owner', [...STORAGE])),
      ring('storage', 'owner', ['storedBytes'], { report: 'storage', title: 'Storage' }),
      bars('bandwidth', 'owner', ['servedBytes'], { report: 'bandwidth', title: 'Bandwidth' }),
    ],
  },
  live: {
    title: 'Real-Time',
    part: 'live',
    isRecent: true,
    note: 'Callboard has no live streams. This is the playback of recordings.',
    panels: from(
      'real-time',
      figures('status', ['watchingNow', 'viewers', 'plays', 'minutesViewed']),
      trend('users', ['viewers', 'plays']),
      table('entries', 'entry', ['viewers', 'watchingNow', 'minutesViewed'], { entryView: 'entry-live' }),
      bars('geo', 'country', ['viewers']),
      ring('devices', 'device', ['viewers']),
    ),
  },
  messaging: {
    title: 'Messaging',
    part: 'messaging',
    panels: from(
      'messaging',
      figures('totals', ['messages', 'sent', 'openRate', 'bounced', 'unsubscribed']),
      trend('overTime', ['sent', 'opened', 'bounced'], half),
      funnel('funnel', ['recipients', 'sent', 'delivered', 'opened', 'clicked'], {
        title: 'Recipients',
        width: 'third',
      }),
      table('messages', 'message', ['recipients', 'sent', 'opened', 'clicked', 'bounced', 'notSent']),
    ),
  },
  moderation: {
    title: 'Moderation',
    part: 'moderation',
    panels: from(
      'moderation',
      figures('totals', ['flags', 'approved', 'rejected', 'automaticDecisions', 'appeals']),
      trend('overTime', ['flags', 'approved', 'rejected', 'analyses']),
      bars('flags', 'flagType', ['flags']),
      ring('analyses', 'outcome', ['analyses']),
      table('entries', 'entry', ['flags', 'rejected', 'appeals']),
    ),
  },
  distribution: {
    title: 'Distribution',
    part: 'distribution',
    panels: from(
      'distribution',
      figures('totals', ['published', 'updated', 'takenDown', 'failures', 'partnerPlays']),
      trend('overTime', ['published', 'updated', 'failures']),
      table('partners', 'partner', ['published', 'updated', 'takenDown', 'failures', 'partnerPlays']),
      bars('errors', 'errorCode', ['failures']),
      bars('entries', 'entry', ['partnerPlays']),
    ),
  },
};
