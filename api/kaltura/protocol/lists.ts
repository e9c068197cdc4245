// Filters, orders and pagers, as the query of one of our lists.
import { refuse } from './exception.js';
import { inputOf, matchNames, taken, type Field, type Fields } from './fields.js';
import { optional, parameters } from './parameters.js';
import { commaList, endOfUnixTime, integer, text, unixTime, type Given, type Reader, type Wire } from './values.js';

const DEFAULT_PAGE_SIZE = 30;
const MAX_PAGE_SIZE = 500;
const MAX_LIMIT = 1000;

export const BY_CREATION = {
  createdAtGreaterThanOrEqual: taken('createdFrom', unixTime),
  createdAtLessThanOrEqual: taken('createdTo', endOfUnixTime),
};

export const BY_UPDATE = {
  updatedAtGreaterThanOrEqual: taken('updatedFrom', unixTime),
  updatedAtLessThanOrEqual: taken('updatedTo', endOfUnixTime),
};

/** The row `orderBy`, from our sort field for each of Kaltura's. */
export function orderBy(sorts: Record<string, string>): Field<unknown> {
  return taken('sort', {
    read(given, name) {
      // A form turns an unescaped + into a space.
      const [, sign, theirs = ''] = /^[ +]*(-?)(.*)/s.exec(text.read(given, name)) ?? [];
      const known = Object.keys(sorts).find((it) => it.toLowerCase() === theirs.toLowerCase());
      if (known) return `${sign}${sorts[known]}`;
      return refuse('INVALID_ENUM_VALUE', name, `Give + or -, and one of ${Object.keys(sorts).join(', ')}.`);
    },
  });
}

/** A row about something that is the same for all our objects. Asking for any other value finds nothing. */
export function alwaysIs(value: string | number): Field<unknown> {
  return { read: (given, name) => (commaList(text).read(given, name).includes(String(value)) ? {} : { id: [] }) };
}

/** Every field must narrow the list: one that is unknown or empty is refused, and two about one thing both hold. */
export function filterOf(fields: Fields<never>): Reader<Given> {
  return {
    theirNames: inputOf(fields).theirNames,
    read(given, parent) {
      const query: Given = {};
      for (const { field, name, value } of matchNames(given, Object.keys(fields), parent)) {
        if (value === null) continue;
        if (typeof value === 'string' && /^[\s,]*$/.test(value))
          refuse('INVALID_FIELD_VALUE', name, 'Give a value, or leave the field out.');
        for (const [key, wanted] of Object.entries(fields[field]?.read?.(value, name) ?? {}))
          query[key] = key in query ? bothOf(query[key], wanted, name) : wanted;
      }
      return query;
    },
  };
}

function bothOf(earlier: unknown, later: unknown, name: string): unknown {
  if (Array.isArray(earlier) && Array.isArray(later)) return earlier.filter((it) => later.includes(it));
  if (earlier === later) return later;
  return refuse('INVALID_FIELD_VALUE', name, 'Another field of the filter is about the same thing. Give only one.');
}

/** Which items of a list are wanted. */
export interface Window {
  offset: number;
  limit: number;
}

const pagerFields = parameters({ pageSize: optional(integer), pageIndex: optional(integer) });

/** Of /api_v3. As on Kaltura, a page is cut to 500, and page 0 is the first. */
export const pager = optional<Window>({
  read(given, name) {
    const { pageSize = DEFAULT_PAGE_SIZE, pageIndex = 1 } = pagerFields.read(given, name);
    const limit = Math.min(Math.max(pageSize, 1), MAX_PAGE_SIZE);
    return { offset: (Math.max(pageIndex, 1) - 1) * limit, limit };
  },
});

const offsetFields = parameters({ offset: optional(integer), limit: optional(integer) });

/** Of /api/v1, where each family of services has its own default limit. */
export const offsetPager = (defaultLimit: number) =>
  optional<Window>({
    read(given, name) {
      const { offset = 0, limit = defaultLimit } = offsetFields.read(given, name);
      if (offset < 0 || limit < 1 || limit > MAX_LIMIT)
        refuse('INVALID_FIELD_VALUE', name, `Give an offset from 0, and a limit from 1 to ${MAX_LIMIT}.`);
      return { offset, limit };
    },
  });

export interface Found<Item> {
  items: Item[];
  total: number;
}

/** Our lists come in pages, so a window that starts within one takes the next as well. */
export async function readWindow<Item>(
  readPage: (query: Given) => Promise<Found<Item>>,
  query: Given = {},
  { offset, limit }: Window = { offset: 0, limit: DEFAULT_PAGE_SIZE },
): Promise<Found<Item>> {
  const page = Math.floor(offset / limit) + 1;
  const skipped = offset % limit;
  // A query string cannot say "none of them". The list is read all the same, so that a caller who may not is refused.
  const asked = Object.entries(query).filter(([, value]) => !Array.isArray(value) || value.length > 0);
  const read = (number: number) => readPage({ ...Object.fromEntries(asked), page: number, pageSize: limit });
  const { items, total } = await read(page);
  if (asked.length < Object.keys(query).length) return { items: [], total: 0 };
  const following = skipped > 0 && total > page * limit ? (await read(page + 1)).items : [];
  return { items: [...items, ...following].slice(skipped, skipped + limit), total };
}

export function listResponse<Item>(
  objectType: string | undefined,
  found: Found<Item>,
  table: { write(item: Item): Wire },
) {
  return { objects: found.items.map((item) => table.write(item)), totalCount: found.total, objectType };
}
