// What the tables of the messaging services share.
import { taken } from '../protocol/fields.js';
import { commaList, listOf, text } from '../protocol/values.js';

export const DEFAULT_LIMIT = 30;

export const texts = listOf(text);

export const BY_TAGS = {
  adminTags: taken('adminTags', text),
  adminTagsAll: taken('adminTagsAll', commaList(text)),
  excludeAdminTags: taken('excludeAdminTags', commaList(text)),
};
