import { and, eq, ne, sql } from 'drizzle-orm';
import { invalidField, notFound } from '../../domain/engine/problem.js';
import { ownRow } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { getAccountSettings } from '../identity/accounts.js';
import { entries } from './tables.js';

export type EntryRow = typeof entries.$inferSelect;
export type EntryChanges = Partial<
  Pick<
    EntryRow,
    'name' | 'description' | 'tags' | 'referenceId' | 'metadata' | 'ownerId' | 'ownerName' | 'startsAt' | 'endsAt'
  >
>;

export const nextRevision = sql`${entries.revision} + 1`;

export async function createEntry(
  scope: Scope,
  input: EntryChanges & Pick<EntryRow, 'name'> & Partial<Pick<EntryRow, 'mediaType'>>,
): Promise<EntryRow> {
  requireOrderedTimes(input);
  const { moderateContent } = await getAccountSettings(scope);
  const moderationStatus = moderateContent ? 'pendingModeration' : 'autoApproved';
  const createdByKeyId = ['apiKey', 'kalturaSession'].includes(scope.actor.type) ? scope.actor.id : undefined;
  const values = { ...input, accountId: scope.accountId, moderationStatus, createdByKeyId } as const;
  const entry = theRow(await scope.db.insert(entries).values(values).returning());
  await recordEvent(scope, 'entry.created', entry.id, { moderationStatus });
  if (moderateContent) await recordEvent(scope, 'entry.pendingModeration', entry.id);
  return entry;
}

/** Gives a deleted entry too. Whatever changes an entry, its assets or its standing locks it first. */
export async function findEntry(scope: Scope, id: string, { lock = false } = {}): Promise<EntryRow | undefined> {
  const query = scope.db
    .select()
    .from(entries)
    .where(ownRow(scope, entries, id));
  const [entry] = await (lock ? query.for('no key update') : query);
  return entry;
}

export async function getEntry(scope: Scope, id: string, options?: { lock: boolean }): Promise<EntryRow> {
  const entry = await findEntry(scope, id, options);
  return entry && entry.status !== 'deleted' ? entry : notFound('entry');
}

export function lockEntry(scope: Scope, id: string): Promise<EntryRow> {
  return getEntry(scope, id, { lock: true });
}

export async function updateEntry(scope: Scope, entry: EntryRow, changes: EntryChanges): Promise<EntryRow> {
  const differing = Object.entries(changes).filter(
    ([field, value]) => JSON.stringify(value) !== JSON.stringify(entry[field as keyof EntryChanges]),
  );
  if (differing.length === 0) return entry;
  requireOrderedTimes({ ...entry, ...changes });
  const changed: EntryChanges = Object.fromEntries(differing);
  const isSeen = ['name', 'description', 'tags'].some((field) => field in changed);
  await recordUpdate(scope, 'entry.updated', entry.id, changed);
  return writeEntry(scope, entry.id, { ...changed, ...(isSeen && { revision: nextRevision }) });
}

/** For the functions that own a change of state, and record its event. */
export async function writeEntry(
  { db }: Scope,
  id: string,
  values: Parameters<ReturnType<typeof db.update<typeof entries>>['set']>[0],
): Promise<EntryRow> {
  return theRow(await db.update(entries).set(values).where(eq(entries.id, id)).returning());
}

function requireOrderedTimes({ startsAt, endsAt }: EntryChanges): void {
  if (startsAt && endsAt && endsAt <= startsAt) throw invalidField('endsAt', 'order', 'Give a time after startsAt.');
}

export function listEntriesOwnedBy({ db }: Scope, userId: string) {
  return db
    .select({ id: entries.id, name: entries.name, createdAt: entries.createdAt })
    .from(entries)
    .where(and(eq(entries.ownerId, userId), ne(entries.status, 'deleted')));
}
