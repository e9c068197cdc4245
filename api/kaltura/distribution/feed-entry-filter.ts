// A feed keeps its filter, so unlike that of a list it is also written back.
import type { EntryFilter } from '../../../domain/distribution/feeds/feed.js';
import type { MediaType } from '../../../domain/media/entry.js';
import { checked, fieldsOf, objectOf, taken, type Fields } from '../protocol/fields.js';
import { filterOf } from '../protocol/lists.js';
import { commaList, endOfUnixTime, enumOf, only, text, unixTime, type Codec } from '../protocol/values.js';
import { integers } from './shared-fields.js';

const READY = 2;
const texts = commaList(text);
const mediaTypes = commaList(enumOf<MediaType>({ video: 1, image: 2, audio: 5 }));
const { both } = fieldsOf<EntryFilter>();

const fields: Fields<EntryFilter> = {
  idEqual: taken('ids', texts),
  idIn: both('ids', texts),
  tagsLike: both('allTags', texts),
  tagsMultiLikeAnd: taken('furtherTags', texts),
  tagsMultiLikeOr: both('tags', texts),
  categoriesIdsMatchOr: both('categoryIds', integers),
  mediaTypeEqual: taken('mediaTypes', mediaTypes),
  mediaTypeIn: both('mediaTypes', mediaTypes),
  freeText: both('text', text),
  createdAtGreaterThanOrEqual: both('createdFrom', unixTime),
  createdAtLessThanOrEqual: both('createdTo', endOfUnixTime),
  statusEqual: checked(only(READY)),
};

const [reader, writer] = [filterOf(fields), objectOf('KalturaMediaEntryFilter', fields)];

export const entryFilter: Codec<EntryFilter> = {
  read(given, name) {
    const { furtherTags, ...filter }: EntryFilter & { furtherTags?: string[] } = reader.read(given, name);
    return furtherTags ? { ...filter, allTags: [...(filter.allTags ?? []), ...furtherTags] } : filter;
  },
  write: (filter) => writer.write(filter),
};

/** The parts that Kaltura has no field for. They stay when its callers replace a filter, since they never saw them. */
export function unseenPartsOf({ withoutTags, ownerIds, metadata, maxAgeDays }: EntryFilter): EntryFilter {
  return { withoutTags, ownerIds, metadata, maxAgeDays };
}
