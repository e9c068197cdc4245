import { and, eq, getTableColumns, sql } from 'drizzle-orm';
import { toSnakeCase } from 'drizzle-orm/casing';
import type { ImportCounts } from '../../domain/identity/people-import.js';
import type { Person, RejectedRow } from '../../domain/identity/people-rows.js';
import { changeProfile, PROFILE_FIELDS, type Profile } from '../../domain/identity/profile.js';
import { newId } from '../columns.js';
import type { Scope } from '../database.js';
import { noteGrowth } from '../statistics.js';
import { insertMembers } from './groups.js';
import { lockImport } from './imports.js';
import { optOut } from './opt-outs.js';
import { groupMembers, imports, rejectedRows, users } from './tables.js';

export interface ImportBatch {
  /** How many rows of the file come before this batch. */
  offset: number;
  rows: (Person | RejectedRow)[];
  progress: number;
}

type ImportedUser = Profile & { id: string; email: string };

/**
 * Stores a batch and moves the import's position with it, so that each row counts once however often the import
 * restarts. Returns nothing if the import has ended.
 */
export async function storeImportBatch(
  scope: Scope,
  importId: string,
  batch: ImportBatch,
): Promise<ImportCounts | undefined> {
  // Two files with the same people in another order would otherwise deadlock.
  await scope.db.execute(sql`select pg_advisory_xact_lock(hashtext('callboard.import'), ${scope.accountId})`);
  const { status, counts, groupId, options, columns } = await lockImport(scope, importId);
  if (status !== 'importing') return undefined;
  if (counts.rows !== batch.offset) throw new Error('Another attempt has moved this import on.');

  const people = batch.rows.filter((row) => 'email' in row);
  const rejected = batch.rows.filter((row) => 'reason' in row);
  const replaced =
    (options.clearEmptyAttributes && columns?.flatMap((column) => ('attribute' in column ? column.attribute : []))) ||
    [];
  const { ids, created, duplicates } = await mergePeople(scope, importId, people, replaced);
  if (groupId) await insertMembers(scope, groupId, ids);
  await optOut(
    scope,
    people.flatMap((person) => (person.optedOut ? person.email : [])),
  );
  if (rejected.length > 0) {
    await scope.db
      .insert(rejectedRows)
      .values(rejected.map((row) => ({ ...row, importId, accountId: scope.accountId })));
  }

  const newCounts = {
    rows: counts.rows + batch.rows.length,
    created: counts.created + created,
    updated: counts.updated + people.length - created - duplicates,
    duplicates: counts.duplicates + duplicates,
    rejected: counts.rejected + rejected.length,
  };
  await scope.db.update(imports).set({ counts: newCounts, progress: batch.progress }).where(eq(imports.id, importId));
  return newCounts;
}

/** The `replaced` attributes are what this file says, or nothing. */
async function mergePeople(scope: Scope, importId: string, people: Person[], replaced: string[]) {
  const emails = sql.param(people.map((person) => person.email));
  const storedUsers = await scope.db
    .select()
    .from(users)
    .where(and(eq(users.accountId, scope.accountId), sql`${users.email} = any(${emails}::text[])`))
    .for('no key update');
  for (const user of storedUsers) {
    if (user.lastImportId !== importId) for (const name of replaced) delete user.attributes[name];
  }
  const stored = new Map(storedUsers.map((user) => [user.email, user]));

  const merged = new Map<string, ImportedUser>();
  let duplicates = 0;
  for (const { email, changes } of people) {
    const known = merged.get(email) ?? stored.get(email);
    if (merged.has(email) || stored.get(email)?.lastImportId === importId) duplicates++;
    merged.set(email, Object.assign(changeProfile(known, changes), { id: known?.id ?? newId(), email }));
  }

  const all = [...merged.values()];
  const newcomers = all.filter((user) => !stored.has(user.email));
  await insertUsers(scope, importId, newcomers);
  await updateUsers(
    scope,
    importId,
    all.filter((user) => stored.has(user.email)),
  );
  return { ids: all.map((user) => user.id), created: newcomers.length, duplicates };
}

const FIELDS = ['id', 'email', 'attributes', ...PROFILE_FIELDS] as const;
const COLUMNS = sql.raw(FIELDS.map(toSnakeCase).join(', '));
const TYPED = FIELDS.map((field, index) => `(cells ->> ${index})::${getTableColumns(users)[field].getSQLType()}`);

// One JSON parameter, since building a statement with a parameter per value takes longer than running it.
function asRecords(rows: ImportedUser[]) {
  const json = JSON.stringify(rows.map((row) => FIELDS.map((field) => row[field])));
  return sql`(select ${sql.raw(TYPED.join(', '))} from jsonb_array_elements(${json}::jsonb) cells) person (${COLUMNS})`;
}

async function insertUsers({ db, accountId }: Scope, importId: string, rows: ImportedUser[]): Promise<void> {
  if (rows.length === 0) return;
  await db.execute(sql`
    insert into ${users} (${COLUMNS}, account_id, last_import_id)
    select person.*, ${accountId}::int, ${importId}::uuid from ${asRecords(rows)}`);
}

async function updateUsers({ db }: Scope, importId: string, rows: ImportedUser[]): Promise<void> {
  if (rows.length === 0) return;
  await db.execute(sql`
    update ${users} set (${COLUMNS}) = row(person.*), last_import_id = ${importId}, updated_at = now()
    from ${asRecords(rows)} where ${users.id} = person.id`);
}

export async function notePeopleAdded({ db }: Scope, rows: number): Promise<void> {
  await noteGrowth(db, users, rows, [users.id, users.accountId, users.email, users.status]);
  await noteGrowth(db, groupMembers, rows, [groupMembers.groupId, groupMembers.userId]);
}
