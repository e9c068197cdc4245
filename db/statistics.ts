import { getTableName, sql } from 'drizzle-orm';
import { toSnakeCase } from 'drizzle-orm/casing';
import type { PgColumn, PgTable } from 'drizzle-orm/pg-core';
import { theRow, type Queryable } from './database.js';

const FEW_ROWS = 2_000;

/**
 * Tells the planner at once that a table has grown by a tenth or more. Autovacuum would within a minute, but until
 * then queries would keep the plans that suited the small table, and a send follows an import within seconds.
 */
export async function noteGrowth(db: Queryable, table: PgTable, addedRows: number, columns: PgColumn[]): Promise<void> {
  if (addedRows < FEW_ROWS) return;
  const { known } = theRow(
    await db.execute<{ known: number }>(
      sql`select reltuples as known from pg_class where oid = ${getTableName(table)}::regclass`,
    ),
  );
  const names = columns.map((column) => sql.identifier(toSnakeCase(column.name)));
  if (addedRows > known / 10) await db.execute(sql`analyze (skip_locked) ${table} (${sql.join(names, sql`, `)})`);
}
