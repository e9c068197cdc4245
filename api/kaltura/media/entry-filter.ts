import { taken, type Field } from '../protocol/fields.js';
import { alwaysIs, BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { commaList, decimal, integer, text, type Reader } from '../protocol/values.js';
import { entryStatus, MEDIA_CLIP, mediaType, moderationStatus } from './entry.js';
import { ids } from './ids.js';
import { without } from './unused-values.js';

const names = commaList(text);
const categoryIds = commaList(integer);
const one: Reader<string[]> = { read: (given, name) => [text.read(given, name)] };

/** As one text, since two lists about one thing would be narrowed to what they share. */
const allOf: Reader<string> = { read: (given, name) => names.read(given, name).join(',') };

/** Those of Kaltura's statuses that no entry has here. Scripts list them among the others. */
const UNUSED_STATUSES = ['-2', '4', '5', '6', 'virusScan.Infected', 'virusScan.ScanFailure'];

const withoutUnused = (reader: Reader<string[]>) => without(UNUSED_STATUSES, reader);

/** Leaving one status out does not ask for what is deleted. */
const undeleted = (reader: Reader<string[]>): Reader<string[]> => ({
  read: (given, name) => reader.read(given, name).filter((it) => it !== 'deleted'),
});

/** The rows of `KalturaBaseEntryFilter` and `KalturaMediaEntryFilter`, as the query of our list of entries. */
export const ENTRY_FILTER = {
  idEqual: taken('id', ids),
  idIn: taken('id', ids),
  idNotIn: { read: (given, name) => (ids.read(given, name).length > 0 ? { idNot: ids.read(given, name) } : {}) },
  nameEqual: taken('name', text),
  nameLike: taken('nameContains', text),
  freeText: taken('search', text),
  searchTextMatchAnd: taken('search', { read: (given, name) => names.read(given, name).join(' ') }),
  tagsLike: taken('allTags', allOf),
  tagsMultiLikeAnd: taken('allTags', allOf),
  tagsMultiLikeOr: taken('tag', names),
  userIdEqual: taken('ownerName', one),
  userIdIn: taken('ownerName', names),
  referenceIdEqual: taken('referenceId', one),
  referenceIdIn: taken('referenceId', names),
  categoriesIdsMatchOr: taken('categoryId', categoryIds),
  categoriesIdsMatchAnd: taken('allCategoryIds', categoryIds),
  categoriesFullNameIn: taken('categoryName', names),
  categoryAncestorIdIn: taken('withinCategoryId', categoryIds),
  typeEqual: alwaysIs(MEDIA_CLIP),
  typeIn: alwaysIs(MEDIA_CLIP),
  mediaTypeEqual: taken('mediaType', mediaType.anyOf),
  mediaTypeIn: taken('mediaType', mediaType.anyOf),
  statusEqual: taken('status', withoutUnused(entryStatus.anyOf)),
  statusIn: taken('status', withoutUnused(entryStatus.anyOf)),
  statusNotEqual: taken('status', undeleted(withoutUnused(entryStatus.noneOf))),
  statusNotIn: taken('status', undeleted(withoutUnused(entryStatus.noneOf))),
  moderationStatusEqual: taken('moderationStatus', moderationStatus.anyOf),
  moderationStatusIn: taken('moderationStatus', moderationStatus.anyOf),
  moderationStatusNotEqual: taken('moderationStatus', undeleted(moderationStatus.noneOf)),
  moderationStatusNotIn: taken('moderationStatus', undeleted(moderationStatus.noneOf)),
  durationGreaterThanOrEqual: taken('durationFrom', decimal),
  durationLessThanOrEqual: taken('durationTo', decimal),
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({
    createdAt: 'createdAt',
    recent: 'createdAt',
    updatedAt: 'updatedAt',
    name: 'name',
    duration: 'duration',
    moderationCount: 'moderationCount',
  }),
} satisfies Record<string, Field<unknown>>;

export const entryFilter = filterOf(ENTRY_FILTER);
