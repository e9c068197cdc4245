import { and, eq, sql } from 'drizzle-orm';
import { groupedBy } from '../../domain/engine/grouping.js';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import { isAnyOf, ownRow } from '../columns.js';
import { unlessDuplicate, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { users } from '../identity/tables.js';
import { filter, readPage, type PageRequest, type SortFieldOf } from '../pagination.js';
import { labels, talkLabels, type LabelRow } from './label-tables.js';

type LabelInput = Omit<typeof labels.$inferInsert, 'accountId'>;

const nameTaken = () => new Problem('conflict', 'alreadyExists', 'A label of this name exists.');

export async function createLabel(scope: Scope, input: LabelInput): Promise<LabelRow> {
  const [label] = await createMissingLabels(scope, [input]);
  if (label) return label;
  throw nameTaken();
}

/** Gives those that it made. Names are the same in any letter case. */
export async function createMissingLabels(scope: Scope, inputs: LabelInput[]): Promise<LabelRow[]> {
  if (inputs.length === 0) return [];
  const values = inputs.map((input) => ({ ...input, accountId: scope.accountId }));
  const created = await scope.db.insert(labels).values(values).onConflictDoNothing().returning();
  for (const { id } of created) await recordEvent(scope, 'label.created', id);
  return created;
}

export async function hasLabels({ db, accountId }: Scope): Promise<boolean> {
  return (await db.$count(labels, eq(labels.accountId, accountId))) > 0;
}

export async function getLabel(scope: Scope, id: string): Promise<LabelRow> {
  const [label] = await scope.db
    .select()
    .from(labels)
    .where(ownRow(scope, labels, id));
  return label ?? notFound('label');
}

export async function updateLabel(scope: Scope, id: string, changes: Partial<LabelInput>): Promise<LabelRow> {
  const update = scope.db
    .update(labels)
    .set({ ...changes, updatedAt: new Date() })
    .where(ownRow(scope, labels, id));
  const [label = notFound('label')] = await unlessDuplicate(update.returning(), nameTaken);
  await recordUpdate(scope, 'label.updated', id, changes);
  return label;
}

export async function deleteLabel(scope: Scope, id: string): Promise<void> {
  if ((await scope.db.delete(labels).where(ownRow(scope, labels, id))).count === 0) notFound('label');
  await recordEvent(scope, 'label.deleted', id);
}

export const labelListing = {
  table: labels,
  key: labels.id,
  sortable: { name: labels.name, createdAt: labels.createdAt },
};

export function listLabels(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof labelListing>> & { name?: string; isAiGenerated?: boolean },
) {
  return readPage(scope, labelListing, query, [
    filter.containing(labels.name, query.name),
    filter.equal(labels.isAiGenerated, query.isAiGenerated),
  ]);
}

/** By talk, in the order in which they were added. */
export async function readLabelsOf({ db }: Scope, talkIds: string[]) {
  const { talkId, addedById, createdAt: addedAt } = talkLabels;
  const rows = await db
    .select({
      talkId,
      id: labels.id,
      name: labels.name,
      color: labels.color,
      addedById,
      addedByName: users.fullName,
      addedAt,
    })
    .from(talkLabels)
    .innerJoin(labels, eq(labels.id, talkLabels.labelId))
    .leftJoin(users, eq(users.id, addedById))
    .where(isAnyOf(talkId, talkIds))
    .orderBy(addedAt, labels.name);
  return groupedBy(rows, (row) => row.talkId);
}

/** Holds them against deletion, too. */
export async function requireLabels({ db, accountId }: Scope, field: string, ids: string[]): Promise<void> {
  const found = await db
    .select({ id: labels.id })
    .from(labels)
    .where(and(eq(labels.accountId, accountId), isAnyOf(labels.id, ids)))
    .for('key share');
  const unknown = ids.find((id) => !found.some((label) => label.id === id));
  if (unknown) throw invalidField(field, 'unknownLabel', `No label has the id ${unknown}.`);
}

export async function addLabels(scope: Scope, talkId: string, labelIds: string[]): Promise<void> {
  if (labelIds.length === 0) return;
  await requireLabels(scope, 'labelIds', labelIds);
  const values = labelIds.map((labelId) => ({
    accountId: scope.accountId,
    talkId,
    labelId,
    addedById: scope.actor.id,
  }));
  const added = await scope.db.insert(talkLabels).values(values).onConflictDoNothing().returning();
  if (added.length > 0)
    await recordEvent(scope, 'talk.labelsAdded', talkId, { labelIds: added.map((it) => it.labelId) });
}

/** A name that no label has is passed over. Gives the talk and the label of each pair that is new. */
export function addLabelsByName(scope: Scope, pairs: { talkId: string; name: string }[], addedById: string | null) {
  return scope.db.execute<{ talkId: string; labelId: string }>(sql`
    insert into talk_labels (account_id, talk_id, label_id, added_by_id)
    select labels.account_id, pair."talkId", labels.id, ${addedById}::uuid
    from json_to_recordset(${JSON.stringify(pairs)}::json) as pair ("talkId" uuid, name text)
    join labels on labels.account_id = ${scope.accountId} and lower(labels.name) = lower(pair.name)
    for key share of labels
    on conflict do nothing returning talk_id as "talkId", label_id as "labelId"`);
}

export async function removeLabel(scope: Scope, talkId: string, labelId: string): Promise<void> {
  const { count } = await scope.db
    .delete(talkLabels)
    .where(and(eq(talkLabels.talkId, talkId), eq(talkLabels.labelId, labelId)));
  if (count === 0) notFound('label on that talk');
  await recordEvent(scope, 'talk.labelRemoved', talkId, { labelId });
}
