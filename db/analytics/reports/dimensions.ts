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

/** The offset has the key worked out once for each entry, and not again for each fact. */
const ofEntry = (key: SQL): Dimension => ({
  key: sql`keyed.key`,
  join: (accountId) => sql`join (
    select ${entries.id}, ${key} as key from ${entries} left join ${ingests} on ${IS_LATEST_INGEST}
    where ${entries.accountId} = ${accountId} offset 0) keyed on keyed.id = fact.entry_id`,
});

export const BY_ENTRY = {
  entry: { key: sql`fact.entry_id`, labels: labelsFrom(entries, 'name', 'uuid') },
  owner: { ...ofEntry(OWNER), labels: personLabels },
  mediaType: ofEntry(sql`${entries.mediaType}`),
  source: ofEntry(SOURCE),
  tag: ofEntry(sql`unnest(${entries.tags})`),
  category: {
    key: sql`filed.category_id`,
    join: () => sql`join ${categoryEntries} filed on filed.entry_id = fact.entry_id and filed.status = 'active'`,
    labels: labelsFrom(categories, 'full_name', 'int'),
  },
} satisfies Record<string, Dimension>;
