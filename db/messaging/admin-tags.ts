import { and, not, sql } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import { filter } from '../pagination.js';

export interface TagFilters {
  adminTags?: string;
  adminTagsAll?: string[];
  excludeAdminTags?: string[];
}

/** Filters a column of comma-separated tags. */
export function tagFilters(column: PgColumn, { adminTags, adminTagsAll, excludeAdminTags }: TagFilters) {
  const tags = sql`string_to_array(${column}, ',')`;
  return and(
    filter.containing(column, adminTags),
    adminTagsAll && sql`${tags} @> ${sql.param(adminTagsAll)}::text[]`,
    excludeAdminTags && not(sql`(${tags} && ${sql.param(excludeAdminTags)}::text[])`),
  );
}
