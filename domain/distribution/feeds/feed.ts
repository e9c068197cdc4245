import type { MediaType } from '../../media/entry.js';

export const FEED_TYPES = ['mediaRss', 'podcast', 'videoSitemap', 'rokuMrss', 'rokuSearch', 'xslt'] as const;
export type FeedType = (typeof FEED_TYPES)[number];

/** `distributions` lists only the entries that a distribution profile has put into the feed. */
export const FEED_SOURCES = ['filter', 'distributions'] as const;

export const FEED_ORDERS = ['-createdAt', 'createdAt', '-updatedAt', 'updatedAt', 'name', '-name'] as const;

/** The TV Parental Guidelines of the United States, as Roku spells them. */
export const TV_RATINGS = ['TVY', 'TVY7', 'TVG', 'TVPG', 'TV14', 'TVMA'] as const;

export const MAX_FEED_ITEMS = 10_000;

/** An entry must meet every part. Within a list, one match is enough. */
export interface EntryFilter {
  ids?: string[];
  withoutIds?: string[];
  referenceIds?: string[];
  tags?: string[];
  allTags?: string[];
  withoutTags?: string[];
  /** Their subcategories count too. */
  categoryIds?: number[];
  directCategoryIds?: number[];
  allCategoryIds?: number[];
  categoryNames?: string[];
  ownerIds?: string[];
  ownerNames?: string[];
  mediaTypes?: MediaType[];
  name?: string;
  nameContains?: string;
  text?: string;
  metadata?: Record<string, string | number | boolean>;
  createdFrom?: string;
  createdTo?: string;
  updatedFrom?: string;
  updatedTo?: string;
  durationFrom?: number;
  durationTo?: number;
  maxAgeDays?: number;
}

export interface FeedSettings {
  name: string;
  type: FeedType;
  description: string;
  source: (typeof FEED_SOURCES)[number];
  entryFilter: EntryFilter;
  order: (typeof FEED_ORDERS)[number];
  limit: number;
  flavorParamsId: number | null;
  landingPage: string | null;
  siteUrl: string | null;
  imageUrl: string | null;
  language: string;
  author: string | null;
  ownerName: string | null;
  ownerEmail: string | null;
  categories: string[];
  explicit: boolean;
  countries: string[];
  rating: (typeof TV_RATINGS)[number] | null;
  xslt: string | null;
  xsltEngine: 'libxslt' | 'xslt-processor';
}

export interface Feed extends FeedSettings {
  id: string;
  accountId: number;
  updatedAt: Date;
}

export interface ServedFeed extends Feed {
  url: string;
}

export const FEED_DEFAULTS = {
  description: '',
  source: 'filter',
  entryFilter: {},
  order: '-createdAt',
  limit: 1000,
  flavorParamsId: null,
  landingPage: null,
  siteUrl: null,
  imageUrl: null,
  language: 'en',
  author: null,
  ownerName: null,
  ownerEmail: null,
  categories: [],
  explicit: false,
  countries: [],
  rating: null,
  xslt: null,
  xsltEngine: 'libxslt',
} satisfies Omit<FeedSettings, 'name' | 'type'>;

/** The account is part of the path, since feed readers send no headers of ours. */
export function feedUrl(publicUrl: string, { accountId, id }: Pick<Feed, 'accountId' | 'id'>): string {
  return `${publicUrl}/api/v1/public-feeds/${accountId}/${id}`;
}

/** It depends on nothing that can change, so no reader fetches an entry twice. */
export function guidOf(entry: { id: string }): string {
  return entry.id;
}

const ENTRY_ID = /(?:\{|%7B)entry_?id(?:\}|%7D)/gi;

/** Without a placeholder the id is appended, as Kaltura does. */
export function landingPageOf({ landingPage }: FeedSettings, entry: { id: string }): string | undefined {
  if (landingPage === null) return undefined;
  const filled = landingPage.replace(ENTRY_ID, entry.id);
  if (filled !== landingPage) return asciiUrl(filled);
  const isBareHost = /^\w+:\/\/[^/?#]*$/.test(landingPage);
  return asciiUrl(landingPage + (isBareHost ? '/' : '') + entry.id);
}

/** Apple and Google take no other. */
export function asciiUrl(url: string): string {
  return URL.canParse(url) ? new URL(url).href : url;
}

/** The feed of a syndication profile is Media RSS unless it has a stylesheet. */
export const styledBy = (xslt: string | null): Pick<FeedSettings, 'type' | 'xslt'> => ({
  type: xslt === null ? 'mediaRss' : 'xslt',
  xslt,
});
