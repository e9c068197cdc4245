import type { ViewsConfig } from './views-config.js';

export interface MenuItem {
  id: string;
  link?: string;
  label: string;
  children?: MenuItem[];
}

/** The fields of `init` that mean something here. The session goes to this server alone, whatever `kalturaServer` says. */
export interface Config {
  ks?: string;
  pid?: number | string;
  locale?: string;
  theme?: 'light' | 'dark';
  timeZone?: string;
  dateFormat?: 'month-day-year' | 'day-month-year';
  contrastTheme?: boolean;
  multiAccount?: boolean;
  menuConfig?: { showMenu?: boolean; items?: MenuItem[] };
  viewsConfig?: ViewsConfig;
  live?: { pollInterval?: number };
  liveEntryUsersReports?: 'All' | 'Authenticated';
  kalturaServer?: { exportRoute?: string };
  predefinedFilter?: { ownerIdsIn?: string };
  customData?: {
    disableUserDrilldown?: boolean;
    eventId?: string;
    eventContentCategoryFullName?: string;
    eventSessionEntries?: string | string[];
  };
  customStyle?: { baseClassName?: string; css?: string };
}

const item = (id: string, label: string): MenuItem => ({ id, link: `/analytics/${id}`, label });

export const DEFAULT_MENU: MenuItem[] = [
  {
    id: 'audience',
    label: 'Audience',
    children: [
      item('engagement', 'Engagement'),
      item('content-interactions', 'Content Interactions'),
      item('technology', 'Technology'),
      item('geo-location', 'Geo Location'),
    ],
  },
  item('contributors', 'Contributors'),
  {
    id: 'bandwidth',
    label: 'Bandwidth & Storage',
    children: [
      item('overview', 'Overview'),
      item('publisher', 'Publisher Storage'),
      item('enduser', 'End-User Storage'),
    ],
  },
  item('live', 'Real-Time'),
  {
    id: 'back-office',
    label: 'Back Office',
    children: [item('messaging', 'Messaging'), item('moderation', 'Moderation'), item('distribution', 'Distribution')],
  },
];
