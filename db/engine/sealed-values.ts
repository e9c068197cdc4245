// Finds what SECRET_KEY has sealed by the rule of its name, so that no new table can be forgotten: a column that begins
// with `sealed_`, or a JSON field that begins with `sealed`.
import { sql } from 'drizzle-orm';
import type { Database } from '../database.js';

const BATCH_SIZE = 500;
/** A key id, and at least a nonce and a tag. */
const SEALED = '[0-9a-f]{8}[.][A-Za-z0-9_-]{38,}';

export interface SealedColumn {
  table: string;
  column: string;
  type: string;
  /** Of a value. Its first group is the value alone. */
  pattern: string;
}

export async function listSealedColumns({ $client }: Database): Promise<SealedColumn[]> {
  const columns = await $client<Omit<SealedColumn, 'pattern'>[]>`
    select relname as table, attname as column, atttypid::regtype::text as type
    from pg_attribute join pg_class on pg_class.oid = attrelid
    where relnamespace = current_schema()::regnamespace and relkind = 'r' and attnum > 0 and not attisdropped
      and (starts_with(attname, 'sealed_') or atttypid in ('json'::regtype, 'jsonb'::regtype))
    order by 1, 2`;
  const patternOf = (column: string) =>
    column.startsWith('sealed_') ? `(${SEALED})` : `"sealed[A-Za-z]*": ?"(${SEALED})`;
  return columns.map((found) => ({ ...found, pattern: patternOf(found.column) }));
}

export async function countByKey(db: Database, { table, column, pattern }: SealedColumn) {
  return db.execute<{ keyId: string; count: number }>(sql`
    select left(found[1], 8) as "keyId", count(*)::int as count
    from ${sql.identifier(table)}, regexp_matches(${sql.identifier(column)}::text, ${pattern}, 'g') as found
    group by 1`);
}

/** Replaces each value of the given keys. A row that changes meanwhile is left alone. Gives how many rows it changed. */
export async function resealColumn(
  { $client }: Database,
  { table, column, type, pattern }: SealedColumn,
  keyIds: string[],
  reseal: (sealed: string) => string,
): Promise<number> {
  const ofTheKeys = pattern.replace('[0-9a-f]{8}', `(?:${keyIds.join('|')})`);
  const rewrite = (text: string) =>
    text.replace(new RegExp(ofTheKeys, 'g'), (match, sealed: string) => match.replace(sealed, reseal(sealed)));
  const batches = $client<{ place: string; text: string }[]>`
    select ctid::text as place, ${$client(column)}::text as text from ${$client(table)}
    where ${$client(column)}::text ~ ${ofTheKeys}`.cursor(BATCH_SIZE);

  let changed = 0;
  for await (const rows of batches) {
    // A row at a time, since a statement that held many locks could deadlock with the running system.
    for (const { place, text } of rows) {
      const { count } = await $client`
        update ${$client(table)} set ${$client(column)} = ${rewrite(text)}::text::${$client.unsafe(type)}
        where ctid = ${place}::tid and ${$client(column)}::text = ${text}`;
      changed += count;
    }
  }
  return changed;
}
