import { z } from 'zod';
import { XSLT_ENGINES } from '../../adapters/xml/xml-tools.js';
import { OMISSIONS } from '../../domain/distribution/feeds/feed-needs.js';
import {
  FEED_DEFAULTS,
  FEED_ORDERS,
  FEED_SOURCES,
  FEED_TYPES,
  feedUrl,
  MAX_FEED_ITEMS,
  TV_RATINGS,
} from '../../domain/distribution/feeds/feed.js';
import { MEDIA_TYPES } from '../../domain/media/entry.js';
import {
  boundedRecord,
  emailAddress,
  EXAMPLE_ID,
  EXAMPLE_ROW,
  id,
  integerId,
  name,
  reason,
  resource,
  row,
  text,
  timeInput,
} from '../http/fields.js';

const webAddress = text(2000)
  .trim()
  .refine(
    (url) => /^https?:\/\//i.test(url) && URL.canParse(url),
    'Give an address that starts with https:// or http://.',
  );
const timeText = z
  .string()
  .refine(
    (time) => timeInput.safeParse(time).success,
    'Give an ISO 8601 time with its zone, such as 2027-03-14T09:00:00Z.',
  )
  .meta({ format: 'date-time' });
const seconds = z.number().min(0).max(1e9);
const some = <Item extends z.ZodType>(item: Item, max = 100) => z.array(item).min(1).max(max);

const entryFilter = z
  .strictObject({
    ids: some(id, 1000),
    withoutIds: some(id, 1000),
    referenceIds: some(text(1000)),
    tags: some(name).describe('Any of these. Case is ignored.'),
    allTags: some(name),
    withoutTags: some(name),
    categoryIds: some(integerId).describe('Any of these, or of their subcategories.'),
    directCategoryIds: some(integerId).describe('Any of these themselves.'),
    allCategoryIds: some(integerId).describe('Each of these themselves.'),
    categoryNames: some(text(4000)).describe('Any category with one of these full names.'),
    ownerIds: some(id),
    ownerNames: some(text(500)),
    mediaTypes: some(z.enum(MEDIA_TYPES)),
    name,
    nameContains: name,
    text: name.describe('Words that must all occur in the name, description, tags or reference id.'),
    metadata: boundedRecord(text(200), z.union([text(2000), z.number(), z.boolean()]), 20),
    createdFrom: timeText,
    createdTo: timeText,
    updatedFrom: timeText,
    updatedTo: timeText,
    durationFrom: seconds,
    durationTo: seconds,
    maxAgeDays: z.int().min(1).max(36_500),
  })
  .partial();

export const feedFields = {
  name: name.describe("The feed's title."),
  type: z.enum(FEED_TYPES),
  description: text(4000),
  source: z.enum(FEED_SOURCES).describe('With distributions, it lists only what distribution profiles put into it.'),
  entryFilter: entryFilter.describe('An entry must meet every part.'),
  order: z.enum(FEED_ORDERS),
  limit: z.int().min(1).max(MAX_FEED_ITEMS),
  flavorParamsId: z
    .int()
    .min(0)
    .max(2 ** 31 - 1)
    .nullable()
    .describe('Null takes the best flavor that fits the type.'),
  landingPage: webAddress.nullable().describe("An entry's page. Its id replaces {entryId}, or else is appended."),
  siteUrl: webAddress.nullable(),
  imageUrl: webAddress.nullable(),
  language: text(35).regex(/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i, 'Give a language tag, such as en or pt-BR.'),
  author: name.nullable(),
  ownerName: name.nullable(),
  ownerEmail: emailAddress.nullable(),
  categories: z.array(name).max(20).describe("Apple's categories, such as Arts>Books, or Roku's genres."),
  explicit: z.boolean(),
  countries: z
    .array(
      z
        .string()
        .regex(/^[a-z]{2}$/i, 'Give a two-letter code.')
        .toLowerCase(),
    )
    .max(250)
    .describe('For Roku Search.'),
  rating: z.enum(TV_RATINGS).nullable().describe('For Roku Search.'),
  xslt: text(500_000).nullable().describe('The stylesheet of a feed of the type xslt.'),
  xsltEngine: z.enum(XSLT_ENGINES),
};

export const feedExample = {
  name: 'Conference talks',
  type: 'mediaRss' as const,
  entryFilter: { tags: ['talk'] },
  landingPage: 'https://example.com/talks/{entryId}',
};

export const feedResource = resource(
  'Feed',
  {
    ...row,
    ...feedFields,
    feedUrl: z.string().describe('Open to all who know it.'),
    warnings: z.array(z.string()).describe('What Apple or Roku would miss in it.'),
  },
  {
    ...EXAMPLE_ROW,
    ...FEED_DEFAULTS,
    ...feedExample,
    feedUrl: feedUrl('https://example.com', EXAMPLE_ROW),
    warnings: [],
  },
);

export const feedEntryCount = resource(
  'FeedEntryCount',
  {
    totalEntryCount: z.int().describe('Playable entries that the feed selects.'),
    actualEntryCount: z.int().describe('Those that it lists.'),
    requireTranscodingCount: z.int().describe('Those that lack a fitting flavor.'),
  },
  { totalEntryCount: 42, actualEntryCount: 40, requireTranscodingCount: 2 },
);

export const feedEntry = resource(
  'FeedEntry',
  { entryId: z.uuid(), listed: z.boolean(), reasons: z.array(reason(z.enum(OMISSIONS))) },
  {
    entryId: EXAMPLE_ID,
    listed: false,
    reasons: [{ code: 'notApproved', message: 'Its moderation status is rejected.' }],
  },
);
