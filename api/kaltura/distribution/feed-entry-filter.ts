// A feed's filter is read as that of a list of entries. The feed keeps it, so it is also written back.
import type { EntryFilter } from '../../../domain/distribution/feeds/feed.js';
import { ENTRY_FILTER } from '../media/entry-filter.js';
import { mediaType } from '../media/entry.js';
import { checked, fieldsOf, objectOf } from '../protocol/fields.js';
import { filterOf } from '../protocol/lists.js';
import { commaList, decimal, only, text, unixTime, type Codec } from '../protocol/values.js';
import { integers } from './shared-fields.js';

const texts = commaList(text);
const onlyReady = checked(only(2));

/** A feed lists what is playable, in an order of its own. */
const reader = filterOf({
  ...Object.fromEntries(Object.entries(ENTRY_FILTER).filter(([name]) => !/^(status|moderation|orderBy)/.test(name))),
  statusEqual: onlyReady,
  statusIn: onlyReady,
});

/** The parts that a feed names otherwise than the list does. */
const FEED_NAMES: Record<string, keyof EntryFilter> = {
  id: 'ids',
  idNot: 'withoutIds',
  referenceId: 'referenceIds',
  search: 'text',
  tag: 'tags',
  withinCategoryId: 'categoryIds',
  categoryId: 'directCategoryIds',
  categoryName: 'categoryNames',
  ownerName: 'ownerNames',
  mediaType: 'mediaTypes',
};

const { shown } = fieldsOf<EntryFilter>();

const writer = objectOf<EntryFilter>('KalturaMediaEntryFilter', {
  idIn: shown('ids', texts),
  idNotIn: shown('withoutIds', texts),
  referenceIdIn: shown('referenceIds', texts),
  nameEqual: shown('name', text),
  nameLike: shown('nameContains', text),
  freeText: shown('text', text),
  tagsLike: shown('allTags', texts),
  tagsMultiLikeOr: shown('tags', texts),
  categoryAncestorIdIn: shown('categoryIds', integers),
  categoriesIdsMatchOr: shown('directCategoryIds', integers),
  categoriesIdsMatchAnd: shown('allCategoryIds', integers),
  categoriesFullNameIn: shown('categoryNames', texts),
  userIdIn: shown('ownerNames', texts),
  mediaTypeIn: shown('mediaTypes', commaList(mediaType)),
  durationGreaterThanOrEqual: shown('durationFrom', decimal),
  durationLessThanOrEqual: shown('durationTo', decimal),
  createdAtGreaterThanOrEqual: shown('createdFrom', unixTime),
  createdAtLessThanOrEqual: shown('createdTo', unixTime),
  updatedAtGreaterThanOrEqual: shown('updatedFrom', unixTime),
  updatedAtLessThanOrEqual: shown('updatedTo', unixTime),
});

export const entryFilter: Codec<EntryFilter> = {
  read(given, name) {
    const query = reader.read(given, name);
    if ('allTags' in query) query.allTags = texts.read(query.allTags, name);
    return Object.fromEntries(Object.entries(query).map(([key, wanted]) => [FEED_NAMES[key] ?? key, wanted]));
  },
  write: (filter) => writer.write(filter),
};

/** The parts that Kaltura has no field for. They stay when its callers replace a filter, since they never saw them. */
export function unseenPartsOf({ withoutTags, ownerIds, metadata, maxAgeDays }: EntryFilter): EntryFilter {
  return { withoutTags, ownerIds, metadata, maxAgeDays };
}
