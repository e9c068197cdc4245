import type { FeedType } from '../../../domain/distribution/feeds/feed.js';
import type { getFeed } from '../../distribution/feeds.js';
import type { OutputOf } from '../../http/operation-runner.js';
import { byObjectType, checked, fieldsOf, objectOf, type Fields } from '../protocol/fields.js';
import { emptyList, OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import {
  clearable,
  commaList,
  enumOf,
  flag,
  integer,
  only,
  text,
  type Codec,
  type Given,
  type Reader,
} from '../protocol/values.js';
import { entryFilter } from './feed-entry-filter.js';
import { ACTIVE } from './shared-fields.js';

type Feed = OutputOf<typeof getFeed>;

/** Kaltura's generic feed is its MRSS as it is. */
const COPY_ALL =
  '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">' +
  '<xsl:template match="/"><xsl:copy-of select="."/></xsl:template></xsl:stylesheet>';

const { both, shown, derived } = fieldsOf<Feed>();

function adultContent(theirs: { yes: string; no: string; clean?: string }) {
  const words = enumOf(theirs as Record<string, string>);
  const codec: Codec<boolean> = {
    read: (given, name) => words.read(given, name) === 'yes',
    write: (explicit) => words.write(explicit ? 'yes' : 'no'),
  };
  return both('explicit', codec);
}

/** Our other orders are left out, and so stay as they are. */
const newestFirst = enumOf<string>({ '-createdAt': '-createdAt', '-updatedAt': 'recent' });

const COMMON: Fields<Feed> = {
  id: shown('id', text),
  ...OWNER_AND_TIMES,
  // Scripts append `&limit=5`, so the URL must have a query.
  feedUrl: derived(({ feedUrl, id }) => `${feedUrl}?feedId=${id}`),
  name: both('name', text),
  status: derived(() => ACTIVE),
  landingPage: both('landingPage', clearable),
  flavorParamId: both('flavorParamsId', integer),
  categories: both('categories', commaList(text)),
  entriesOrderBy: both('order', newestFirst),
  entryFilter: both('entryFilter', entryFilter),
  feedDescription: both('description', text),
  feedLandingPage: both('siteUrl', clearable),
  // There is no player to embed, and no entitlement to enforce.
  allowEmbed: checked(flag),
  enforceEntitlement: checked(only(0, false)),
  transcodeExistingContent: checked(only(0, false)),
  addToDefaultConversionProfile: checked(only(0, false)),
};

const PODCAST: Fields<Feed> = {
  language: both('language', text),
  ownerName: both('ownerName', clearable),
  ownerEmail: both('ownerEmail', clearable),
  feedAuthor: both('author', clearable),
  feedImageUrl: both('imageUrl', clearable),
  adultContent: adultContent({ yes: 'yes', no: 'no', clean: 'clean' }),
};

const XSLT: Fields<Feed> = {
  xslt: both('xslt', text),
  itemXpathsToExtend: emptyList("Callboard's MRSS is not extended with other entries."),
};

/** `implied` is what the class says of a new feed. */
function feedClass(
  name: string,
  number: number,
  implied: { type: FeedType; xslt?: string },
  fields: Fields<Feed> = {},
) {
  const objectType = `Kaltura${name}SyndicationFeed`;
  const type = { ...checked(only(number)), ...derived(() => number) };
  return { objectType, implied, table: objectOf<Feed>(objectType, { ...COMMON, type, ...fields }) };
}

type FeedClass = ReturnType<typeof feedClass>;

const GENERIC = feedClass('Generic', 5, { type: 'xslt', xslt: COPY_ALL });
const ROKU = feedClass('Roku', 7, { type: 'rokuMrss' });

const FEED_CLASSES: Record<FeedType, FeedClass> = {
  videoSitemap: feedClass(
    'GoogleVideo',
    1,
    { type: 'videoSitemap' },
    { adultContent: adultContent({ yes: 'Yes', no: 'No' }) },
  ),
  mediaRss: feedClass(
    'Yahoo',
    2,
    { type: 'mediaRss' },
    { adultContent: adultContent({ yes: 'adult', no: 'nonadult' }) },
  ),
  podcast: feedClass('ITunes', 3, { type: 'podcast' }, PODCAST),
  xslt: feedClass('GenericXslt', 6, { type: 'xslt' }, XSLT),
  rokuMrss: ROKU,
  rokuSearch: ROKU,
};

export const classOf = (feed: Feed) => (feed.xslt === COPY_ALL ? GENERIC : FEED_CLASSES[feed.type]);

function readerOf(sentAs: FeedClass): [string, Reader<{ sentAs: FeedClass; fields: Given }>] {
  const { objectType, table } = sentAs;
  return [objectType, { ...table, read: (given, name) => ({ sentAs, fields: table.read(given, name) }) }];
}

export const feedTable = {
  ...byObjectType(Object.fromEntries([...Object.values(FEED_CLASSES), GENERIC].map(readerOf))),
  write: (feed: Feed) => classOf(feed).table.write(feed),
};
