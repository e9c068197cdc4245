import type { AssetKind } from '../../domain/media/asset.js';
import type { AutomationRule, Trigger } from '../../domain/moderation/automation.js';
import { isOpen } from '../../domain/moderation/task.js';
import type { Scope } from '../database.js';
import { recordUpdate } from '../events/event-log.js';
import { findCategoryEntry, readPlacesOf } from '../media/category-entries.js';
import { findEntry, type EntryRow } from '../media/entries.js';
import { entryMatches } from '../media/entry-search.js';
import { catalogStore, profileStore } from './configuration.js';
import { orderTask, readTasksOf, writeTask, type TaskOrder, type TaskSummary } from './tasks.js';

export interface Occasion {
  trigger: Trigger;
  entryId: string;
  categoryId?: number;
  assetKind?: AssetKind;
}

/** Orders what the account's profiles ask for on this occasion, unless it is under way or was done. */
export async function automate(scope: Scope, occasion: Occasion): Promise<void> {
  const { trigger, entryId, categoryId } = occasion;
  const due = (await profileStore.own(scope))
    .filter(({ enabled }) => enabled)
    .flatMap((profile) => profile.rules.filter(({ on }) => on.includes(trigger)).map((rule) => ({ profile, rule })));
  const entry = due.length > 0 ? await findEntry(scope, entryId, { lock: true }) : undefined;
  if (!entry || entry.status === 'deleted' || entry.status === 'failed') return;

  for (const { profile, rule } of due) {
    if (!(await applies(scope, rule, occasion))) continue;
    const categoryIds = categoryId === undefined ? rule.categoryIds : [...rule.categoryIds, categoryId];
    for (const item of (await catalogStore.all(scope)).filter(({ id }) => rule.catalogItemIds.includes(id)))
      await orderOnce(scope, entry, { item, profile, trigger, categoryIds });
  }
}

/** A new file is news to the entry's categories: it replaces the one that was checked, or one that failed. */
export async function automateInCategories(scope: Scope, entryId: string): Promise<void> {
  for (const { member } of await readPlacesOf(scope, entryId)) {
    if (member.status === 'rejected') continue;
    const trigger = member.status === 'active' ? 'categoryEntryActive' : 'categoryEntryPending';
    await automate(scope, { trigger, entryId, categoryId: member.categoryId });
  }
}

async function applies(scope: Scope, { conditions }: AutomationRule, occasion: Occasion): Promise<boolean> {
  const { categoryId: categoryIds, assetKind: kinds, referenceId, ...filters } = conditions;
  if (kinds && occasion.assetKind && !kinds.includes(occasion.assetKind)) return false;
  if (categoryIds) {
    const candidates = categoryIds.filter((id) => id === (occasion.categoryId ?? id));
    if ((await categoriesHolding(scope, occasion.entryId, candidates)).length === 0) return false;
  }
  return entryMatches(scope, occasion.entryId, {
    ...filters,
    referenceId: referenceId === undefined ? undefined : [referenceId],
  });
}

/** Those of the categories in which the entry is pending or active. */
async function categoriesHolding(scope: Scope, entryId: string, categoryIds: number[]): Promise<number[]> {
  const holding: number[] = [];
  for (const categoryId of categoryIds) {
    const member = await findCategoryEntry(scope, { categoryId, entryId });
    if (member && member.status !== 'rejected') holding.push(categoryId);
  }
  return holding;
}

/**
 * An open task reads the entry as it is in the end, so it serves for every occasion until then. One that has ended
 * serves until the content changes. That also keeps a task's own activation from ordering the next.
 */
async function orderOnce(scope: Scope, entry: EntryRow, order: TaskOrder & { categoryIds: number[] }): Promise<void> {
  const alike = (await readTasksOf(scope, entry.id)).filter(
    (task) => task.trigger !== null && task.profileId === order.profile?.id && task.catalogItemId === order.item.id,
  );
  const open = alike.find(({ status }) => isOpen(status));
  if (open) return addCategories(scope, open, order.categoryIds);

  const current = alike.filter((task) => task.entryRevision === entry.revision && task.status !== 'error');
  const wanted = await categoriesHolding(scope, entry.id, order.categoryIds);
  const isDone = current.length > 0 && wanted.every((id) => current.some((task) => hasSeenIn(task, id)));
  if (!isDone) await orderTask(scope, entry, order);
}

const hasSeenIn = ({ categoryIds, actions }: TaskSummary, id: number) =>
  categoryIds.includes(id) && !actions.some((it) => it.categoryId === id && it.because === 'notInCategory');

async function addCategories(scope: Scope, task: TaskSummary, added: number[]): Promise<void> {
  const changes = { categoryIds: [...new Set([...task.categoryIds, ...added])] };
  if (changes.categoryIds.length === task.categoryIds.length) return;
  await writeTask(scope, task.id, changes);
  await recordUpdate(scope, 'moderationTask.updated', task.id, changes);
}
