// `viewsConfig` has a key for each part of each view. A host sets one to null to hide that part.
export interface ViewsConfig {
  [part: string]: ViewsConfig | null | undefined;
}

const parts = (names: string, nested: ViewsConfig = {}): ViewsConfig => ({
  ...Object.fromEntries(names.split(' ').map((name) => [name, {}])),
  ...nested,
});
const refining = (names: string) => ({ refineFilter: parts(names) });

/** Kaltura's keys are all here, those of parts that Callboard lacks too, so that a host's script finds what it sets. */
export const defaultViewsConfig = (): ViewsConfig => ({
  audience: {
    engagement: parts(
      'title backBtn download export miniHighlights miniTopVideos miniPeakDay topVideos impressions syndication',
      {
        ...refining('mediaType playbackType entrySource tags owners categories domains geo'),
        highlights: parts('userFilter userDrilldown'),
      },
    ),
    contentInteractions: parts(
      'title export miniInteractions miniTopShared topPlaybackSpeed topStats interactions moderation reactions appEvents',
      refining('mediaType entrySource tags owners categories domains geo'),
    ),
    geo: parts('title export totals countries regions', refining('geo playbackType tags categories domains')),
    technology: parts('title export devices topBrowsers topOs', refining('playbackType')),
  },
  bandwidth: {
    overview: parts('title export bandwidth storage geo topEntries', refining('mediaType entrySource owners geo')),
    publisher: parts('title export storage bandwidth assetKinds topEntries', refining('mediaType entrySource geo')),
    endUser: parts('title export storage bandwidth', refining('mediaType entrySource owners geo')),
  },
  contributors: parts(
    'title export miniHighlights miniTopContributors miniTopSources highlights contributors sources',
    refining('mediaType entrySource tags owners categories domains geo'),
  ),
  live: parts('title export status users entries geo devices'),
  messaging: parts('title export totals overTime funnel messages'),
  moderation: parts('title export totals overTime flags analyses entries', refining('mediaType owners categories')),
  distribution: parts('title export totals overTime partners errors entries', refining('mediaType owners categories')),
  entry: parts('title backBtn export details allDetails entryPreview impressions geo devices syndication', {
    ...refining('geo owners categories domains'),
    totals: { social: parts('likes shares') },
    userEngagement: parts('userFilter'),
    performance: parts('userFilter contextFilter'),
  }),
  entryLive: parts(
    'title backBtn owner export toggleLive details users bandwidth geo status player streamHealth devices',
    {
      discovery: parts('userFilter'),
    },
  ),
  entryWebcast: parts(
    'export title backBtn download linkToLive details miniHighlights miniQuality highlights liveEngagement insights entryPreview geo devices domains',
    {
      ...refining('playbackType owners devices browsers domains os geo'),
      miniEngagement: parts('questions viewers'),
      tools: parts('slides polls announcements answers'),
      userEngagement: parts('userFilter'),
    },
  ),
  entryEP: parts(
    'download title backBtn miniViewers miniMinutesViewed miniEngagement miniPlays recordings polls session userDrilldown geo devices',
  ),
  event: parts(
    'title backBtn download miniFunnel miniProfile miniMinutesViewed miniReactions miniMessages miniEngagement eventOverTime sessions contentOnDemand',
  ),
  virtualEvent: parts(
    'title backBtn download details miniFunnel miniOrigin status highlights topDevices geo roles industries',
    refining('origin'),
  ),
  category: parts(
    'title backBtn export details miniHighlights miniPageViews miniTopViewers miniTopVideos topVideos subcategories geo devices syndication',
    {
      ...refining('mediaType playbackType entrySource tags owners context categories domains geo'),
      insights: parts('domains geo devices'),
      performance: parts('userDrilldown userFilter userSearch userLink entryDrilldown entryFilter entryLink'),
    },
  ),
  playlist: parts(
    'title backBtn export videos details miniHighlights miniTopVideos miniTopViewers totals topVideos geo devices syndication',
    {
      ...refining('mediaType playbackType entrySource tags owners categories domains geo'),
      miniInsights: parts('peakDay domains geo devices'),
      performance: parts('userDrilldown userFilter userLink entryDrilldown entryFilter entryLink'),
    },
  ),
  user: parts('title backBtn avatar details export geoDevices lastViewedEntries', {
    ...refining('mediaType entrySource tags categories domains'),
    totals: parts('entries social'),
    insights: parts('minutesViewed plays domains sources'),
    viewer: parts('viewedEntries engagement'),
    contributor: parts('mediaUpload topContent sources'),
  }),
  userEp: parts(
    'title download metricsCards eventInteractivity userDetails minutesViewed sessions polls contentOnDemand',
  ),
});

/** What is at a dotted path: null if that or a part above it is hidden, and undefined if there is no such key. */
export function partAt(config: ViewsConfig | null | undefined, path: string): ViewsConfig | null | undefined {
  return path.split('.').reduce((above, name) => above && above[name], config);
}
