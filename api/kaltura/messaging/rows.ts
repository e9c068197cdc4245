// What the tables of the messaging services share.
import { taken } from '../protocol/fields.js';
import { commaList, listOf, text } from '../protocol/values.js';

export const DEFAULT_LIMIT = 30;

export const texts = listOf(text);

/** Scripts clear a field by sending it empty. */
export const clearable = { ...text, read: (given: unknown, name: string) => text.read(given, name) || null };

export const BY_TAGS = {
  adminTags: taken('adminTags', text),
  adminTagsAll: taken('adminTagsAll', commaList(text)),
  excludeAdminTags: taken('excludeAdminTags', commaList(text)),
};
