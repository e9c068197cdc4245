import { sql } from 'drizzle-orm';
import { entries } from '../../media/tables.js';
import { ENTRY_FILTERS, OWNER } from '../filters.js';
import { servedBytes, storageChanges } from '../tables.js';
import { column, distinctOf, sumOf, type Report } from './definition.js';
import { BY_ENTRY } from './dimensions.js';

export const bandwidth: Report = {
  facts: (accountId) =>
    sql`select at, entry_id, nullif(country, '') as country, bytes from ${servedBytes} where account_id = ${accountId}`,
  metrics: { servedBytes: sumOf('bytes') },
  dimensions: { ...BY_ENTRY, country: column('country') },
  filters: [...ENTRY_FILTERS, 'countries'],
};

export const storage: Report = {
  facts: (accountId, { start }) => sql`
    select greatest(at, ${start.toISOString()}) as at, at < ${start.toISOString()} as is_earlier, entry_id, kind, bytes
    from ${storageChanges} where account_id = ${accountId}`,
  metrics: {
    storedBytes: sumOf('bytes'),
    addedBytes: sql`sum(fact.bytes) filter (where fact.bytes > 0 and not fact.is_earlier)`,
    removedBytes: sql`-sum(fact.bytes) filter (where fact.bytes < 0 and not fact.is_earlier)`,
  },
  levels: ['storedBytes'],
  dimensions: { ...BY_ENTRY, assetKind: column('kind') },
  filters: ENTRY_FILTERS,
};

/** An entry that has been deleted since was added all the same. */
export const contributions: Report = {
  facts: (accountId) => sql`
    select created_at as at, id as entry_id, duration, ${OWNER} as owner from ${entries} where account_id = ${accountId}`,
  metrics: {
    entriesAdded: sql`count(*)`,
    minutesAdded: sql`sum(fact.duration) / 60`,
    contributors: distinctOf(sql`fact.owner`),
  },
  dimensions: BY_ENTRY,
  filters: ENTRY_FILTERS,
};
