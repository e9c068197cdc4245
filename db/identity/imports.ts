import { and, eq, inArray, isNull } from 'drizzle-orm';
import { notFound } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { IMPORT_TRANSITIONS, type ImportChange } from '../../domain/identity/people-import.js';
import { startCommand } from '../../workflows/engine/workflow.contract.js';
import { peopleImportContract } from '../../workflows/identity/people-import.contract.js';
import { ownRow } from '../columns.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { enqueue } from '../engine/outbox.js';
import { recordEvent } from '../events/event-log.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { imports, rejectedRows } from './tables.js';

export type ImportRow = typeof imports.$inferSelect;
type NewImport = Pick<typeof imports.$inferInsert, 'groupId' | 'fileKey' | 'fileSize' | 'options'>;
export type ImportFindings = Partial<
  Pick<ImportRow, 'format' | 'encoding' | 'separator' | 'sheet' | 'columns' | 'error' | 'progress'>
>;

export async function createImport(scope: Scope, input: NewImport): Promise<ImportRow> {
  const { accountId } = scope;
  const created = theRow(
    await scope.db
      .insert(imports)
      .values({ ...input, accountId })
      .returning(),
  );
  await recordEvent(scope, 'import.created', created.id, { groupId: created.groupId });
  await enqueue(scope, startCommand(peopleImportContract, { accountId, id: created.id }));
  return created;
}

export async function getImport(scope: Scope, id: string): Promise<ImportRow> {
  const [found] = await scope.db
    .select()
    .from(imports)
    .where(ownRow(scope, imports, id));
  return found ?? notFound('import');
}

export async function lockImport(scope: Scope, id: string): Promise<ImportRow> {
  const [found] = await scope.db
    .select()
    .from(imports)
    .where(ownRow(scope, imports, id))
    .for('no key update');
  return found ?? notFound('import');
}

/** Applies a change where the state allows it, and returns the import as it then stands. */
export async function changeImport(
  scope: Scope,
  id: string,
  change: ImportChange,
  findings: ImportFindings = {},
): Promise<ImportRow> {
  const { from, to } = IMPORT_TRANSITIONS[change];
  const [changed] = await scope.db
    .update(imports)
    .set({ ...findings, status: to, finishedAt: to === 'importing' ? null : new Date() })
    .where(and(ownRow(scope, imports, id), inArray(imports.status, from)))
    .returning();
  if (!changed) return getImport(scope, id);
  await recordEvent(scope, `import.${change}`, id, { counts: changed.counts, code: changed.error?.code });
  return changed;
}

/** Across accounts, for the sweep. */
export function listOpenImports(db: Queryable): Promise<EntityRef[]> {
  return db.select({ accountId: imports.accountId, id: imports.id }).from(imports).where(isNull(imports.finishedAt));
}

export const importListing = {
  table: imports,
  key: imports.id,
  sortable: { createdAt: imports.createdAt, updatedAt: imports.updatedAt },
};

export function listImports(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof importListing>> & TimeFilters & { status?: string[]; groupId?: string },
) {
  return readPage(scope, importListing, query, [
    filter.oneOf(imports.status, query.status),
    filter.equal(imports.groupId, query.groupId),
    filter.times(imports, query),
  ]);
}

export function readFirstRejectedRows({ db }: Scope, importId: string, limit: number) {
  return db
    .select()
    .from(rejectedRows)
    .where(eq(rejectedRows.importId, importId))
    .orderBy(rejectedRows.line)
    .limit(limit);
}

export const rejectedRowListing = {
  table: rejectedRows,
  key: rejectedRows.line,
  sortable: { line: rejectedRows.line },
};

export function listRejectedRows(scope: Scope, importId: string, query: PageRequest<'line'> & { code?: string[] }) {
  return readPage(scope, rejectedRowListing, query, [
    eq(rejectedRows.importId, importId),
    filter.oneOf(rejectedRows.code, query.code),
  ]);
}
