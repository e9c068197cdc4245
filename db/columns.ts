import { and, eq, sql, type SQL } from 'drizzle-orm';
import { integer, timestamp, uuid, type PgColumn, type PgTable } from 'drizzle-orm/pg-core';
import { v7 } from 'uuid';
import type { Queryable, Scope } from './database.js';

/** Ordered by time, so that new rows land together at the end of an index. */
export const newId = (): string => v7();

export const idColumn = () => uuid().primaryKey().$defaultFn(newId);

/** For objects to which Kaltura's protocol gives an integer id. */
export const integerIdColumn = (startWith = 1) => integer().primaryKey().generatedAlwaysAsIdentity({ startWith });

/** Milliseconds, so that a time survives the trip through JavaScript and JSON unchanged. */
export const instant = () => timestamp({ withTimezone: true, precision: 3 });

export const createdAtColumn = () => instant().notNull().defaultNow();

export const timestampColumns = () => ({
  createdAt: createdAtColumn(),
  updatedAt: instant()
    .notNull()
    .defaultNow()
    .$onUpdate(() => new Date()),
});

/** Matches one row, and only within the scope's account. */
export function ownRow(
  scope: Scope,
  table: { id: PgColumn; accountId: PgColumn },
  id: string | number,
): SQL | undefined {
  return and(eq(table.accountId, scope.accountId), eq(table.id, id));
}

/** One parameter, however many ids there are. */
export const isAnyOf = (column: PgColumn, ids: readonly string[]): SQL =>
  sql`${column} = any(${sql.param(ids)}::uuid[])`;

const ROWS_PER_INSERT = 1000;

/** Takes no rows, and more than one statement has parameters for. */
export async function insertAll<Table extends PgTable>(db: Queryable, table: Table, rows: Table['$inferInsert'][]) {
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT)
    await db.insert(table).values(rows.slice(start, start + ROWS_PER_INSERT));
}
