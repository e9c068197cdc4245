import { and, asc, desc, eq, getTableColumns, gte, ilike, inArray, lte, not, sql, type SQL } from 'drizzle-orm';
import type { PgColumn, PgTable } from 'drizzle-orm/pg-core';
import { codeOf, invalidField } from '../domain/engine/problem.js';
import { driverError, type Scope } from './database.js';

/** The last row of a page: its sort value and its key, as text. */
type Bookmark = [sortValue: string, key: string];

export interface PageRequest<SortField extends string> {
  page: number;
  pageSize: number;
  sort: { field: SortField; descending: boolean };
  /** Continue after this row, which costs the same however deep it lies. */
  after?: Bookmark;
}

export interface Page<Row> {
  items: Row[];
  total: number;
  /** Present when more rows follow. */
  last?: Bookmark;
}

export interface Listing<Table, SortField extends string> {
  table: Table;
  /** Unique within the list. It breaks ties, so that no row is repeated or skipped between pages. */
  key: PgColumn | SQL;
  /** Never null. */
  sortable: Record<SortField, PgColumn | SQL>;
}

export type SortFieldOf<L extends { sortable: object }> = keyof L['sortable'] & string;

/** Reads one page of the scope's own rows. A `knownTotal` spares it the counting. */
export async function readPage<Table extends PgTable & { accountId: PgColumn }, SortField extends string>(
  scope: Scope,
  { table, key, sortable }: Listing<Table, SortField>,
  { page, pageSize, sort, after }: PageRequest<SortField>,
  filters: (SQL | undefined)[],
  knownTotal?: number,
): Promise<Page<Table['$inferSelect']>> {
  const source: PgTable = table;
  const where = and(eq(table.accountId, scope.accountId), ...filters);
  const sorted = sortable[sort.field];
  const direction = sort.descending ? desc : asc;
  const beyond = after && sql`(${sorted}, ${key}) ${sql.raw(sort.descending ? '<' : '>')} (${after[0]}, ${after[1]})`;

  const rows = await scope.db
    .select({ row: getTableColumns(source), sortValue: sql<string>`${sorted}::text`, key: sql<string>`${key}::text` })
    .from(source)
    .where(and(where, beyond))
    .orderBy(direction(sorted), direction(key))
    .limit(pageSize + 1)
    .offset(after ? 0 : (page - 1) * pageSize)
    .catch((error: unknown) => {
      throw after && codeOf(driverError(error))?.startsWith('22') ? invalidCursor() : error;
    });
  const last = rows.length > pageSize ? rows[pageSize - 1] : undefined;
  return {
    items: rows.slice(0, pageSize).map(({ row }) => row),
    total: knownTotal ?? (await scope.db.$count(source, where)),
    last: last && [last.sortValue, last.key],
  };
}

export function invalidCursor(): Error {
  return invalidField('cursor', 'invalidCursor', 'Pass the nextCursor of the same list and sort, unchanged.');
}

export interface TimeFilters {
  createdFrom?: Date;
  createdTo?: Date;
  updatedFrom?: Date;
  updatedTo?: Date;
}

const literally = (text: string) => text.replace(/[\\%_]/g, '\\$&');

/** Conditions that apply only when their filter was given. */
export const filter = {
  equal: (column: PgColumn, value: unknown) => (value === undefined ? undefined : eq(column, value)),
  oneOf: (column: PgColumn, values: readonly unknown[] | undefined) => values && inArray(column, values),
  containing: (column: PgColumn | SQL, text: string | undefined) =>
    text === undefined ? undefined : ilike(column, `%${literally(text)}%`),
  startingWith: (column: PgColumn, text: string | undefined) =>
    text === undefined ? undefined : ilike(column, `${literally(text)}%`),
  whether: (condition: SQL, wanted: boolean | undefined) =>
    wanted === undefined ? undefined : wanted ? condition : not(condition),
  times: (table: { createdAt: PgColumn; updatedAt?: PgColumn }, times: TimeFilters) =>
    and(
      times.createdFrom && gte(table.createdAt, times.createdFrom),
      times.createdTo && lte(table.createdAt, times.createdTo),
      times.updatedFrom && table.updatedAt && gte(table.updatedAt, times.updatedFrom),
      times.updatedTo && table.updatedAt && lte(table.updatedAt, times.updatedTo),
    ),
};
