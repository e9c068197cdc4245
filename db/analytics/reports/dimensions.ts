// The groupings that several reports share.
import { sql, type SQL } from 'drizzle-orm';
import { validate as isUuid } from 'uuid';
import { users } from '../../identity/tables.js';
import { ingests } from '../../media/ingest-tables.js';
import { categories, categoryEntries, entries } from '../../media/tables.js';
import { IS_LATEST_INGEST, OWNER, SOURCE } from '../filters.js';
import type { Dimension } from './definition.js';

/** Labels from a table of the account whose ids are the keys. */
export const labelsFrom =
  (table: unknown, label: string, type: 'uuid' | 'int'): Dimension['labels'] =>
  (accountId, keys) => sql`
    select id::text as key, ${sql.raw(label)} as label from ${table} where account_id = ${accountId}
      and id = any(${sql.param(type === 'uuid' ? keys.filter(isUuid) : keys)}::${sql.raw(type)}[])`;

export const personLabels = labelsFrom(users, 'coalesce(full_name, email)', 'uuid');

const ENTRY = sql`fact.entry_id`;

const ofEntry = (key: SQL): Dimension => ({
  key: ENTRY,
  lookUp: (accountId) => sql`
    select ${entries.id}, ${key} as key from ${entries} left join ${ingests} on ${IS_LATEST_INGEST}
    where ${entries.accountId} = ${accountId}`,
});

/** As in the filter, a category has the entries of those below it. The filter also says which categories to show. */
const entriesOfCategories: Dimension['lookUp'] = (accountId, { categoryIds }) => sql`
  with recursive lines (id, line) as (
    select id, array[id] from ${categories}
    where account_id = ${accountId} and ${categoryIds ? sql`id in ${categoryIds}` : sql`parent_id is null`}
    union all
    select below.id, line || below.id from lines
    join ${categories} below on below.parent_id = lines.id and below.account_id = ${accountId}
  )
  select distinct entry_id as id, unnest(line) as key
  from lines join ${categoryEntries} filed on filed.category_id = lines.id and filed.status = 'active'`;

export const BY_ENTRY = {
  entry: { key: ENTRY, labels: labelsFrom(entries, 'name', 'uuid') },
  owner: { ...ofEntry(OWNER), labels: personLabels },
  mediaType: ofEntry(sql`${entries.mediaType}`),
  source: ofEntry(SOURCE),
  tag: ofEntry(sql`unnest(${entries.tags})`),
  category: { key: ENTRY, lookUp: entriesOfCategories, labels: labelsFrom(categories, 'full_name', 'int') },
} satisfies Record<string, Dimension>;
