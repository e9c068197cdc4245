import { eq } from 'drizzle-orm';
import { Problem, type Reason } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { canBeMadeFrom, flavorParamsOf } from '../../domain/media/flavor-params.js';
import type { MadeFile, Recipe } from '../../domain/media/ingest.js';
import { startCommand } from '../../workflows/engine/workflow.contract.js';
import { renditionContract } from '../../workflows/media/rendition.contract.js';
import { newId } from '../columns.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { discardFiles } from '../engine/discarded-files.js';
import { enqueue } from '../engine/outbox.js';
import { recordEvent } from '../events/event-log.js';
import { assetEvent, dropAssets, findAsset, insertAsset, isFlavor, readAssetsOf, type AssetRow } from './assets.js';
import { findEntry, writeEntry, type EntryRow } from './entries.js';
import { assets } from './tables.js';

export function canRender(entry: Pick<EntryRow, 'mediaType'>, recipe: Recipe): boolean {
  if (recipe.kind === 'thumbnail') return entry.mediaType !== 'audio';
  const params = flavorParamsOf(recipe.flavorParamsId);
  return params !== undefined && canBeMadeFrom(params, entry);
}

/** Orders a flavor or a thumbnail to be made from the source. A flavor that exists is given as it is. */
export async function orderRendition(scope: Scope, entry: EntryRow, recipe: Recipe): Promise<AssetRow> {
  if (entry.status !== 'ready')
    throw new Problem(
      'conflict',
      'entryNotReady',
      'The entry has no source to make it from yet. Wait until it is ready.',
    );
  if (!canRender(entry, recipe))
    throw new Problem(
      'conflict',
      'wrongMediaType',
      `This ${recipe.kind} cannot be made from an entry of type ${entry.mediaType}.`,
    );
  if (recipe.kind === 'flavor') {
    const existing = (await readAssetsOf(scope, [entry.id])).find((it) => it.flavorParamsId === recipe.flavorParamsId);
    if (existing?.status === 'queued' || existing?.status === 'ready') return existing;
    await dropAssets(scope, isFlavor(entry.id, recipe.flavorParamsId));
  }
  const [id, { accountId }] = [newId(), scope];
  const file = { fileKey: `${accountId}/media/${id}`, extension: '', contentType: '' };
  await enqueue(scope, startCommand(renditionContract, { accountId, id }));
  return insertAsset(scope, { ...recipe, ...file, id, entryId: entry.id, status: 'queued', isDerived: true });
}

export function recipeOf({ flavorParamsId, width, height, atSecond }: AssetRow): Recipe {
  return flavorParamsId === null ? { kind: 'thumbnail', width, height, atSecond } : { kind: 'flavor', flavorParamsId };
}

/** Locks its entry, and gives the asset if it is still to be made. */
export async function lockQueuedAsset(scope: Scope, id: string): Promise<AssetRow | undefined> {
  const unlocked = await findAsset(scope, id);
  const asset = unlocked && (await findEntry(scope, unlocked.entryId, { lock: true })) && (await findAsset(scope, id));
  return asset?.status === 'queued' ? asset : undefined;
}

export async function finishRendition(scope: Scope, id: string, outcome: MadeFile | { error: Reason }): Promise<void> {
  const queued = await lockQueuedAsset(scope, id);
  if (!queued) {
    const isWanted = (await findAsset(scope, id))?.status === 'ready';
    return discardFiles(scope, 'fileKey' in outcome && !isWanted ? [outcome.fileKey] : []);
  }
  const status = 'error' in outcome ? 'failed' : 'ready';
  const asset = theRow(
    await scope.db
      .update(assets)
      .set({ ...outcome, status })
      .where(eq(assets.id, id))
      .returning(),
  );
  await writeEntry(scope, asset.entryId, { updatedAt: new Date() });
  const event = status === 'ready' ? 'entry.assetReady' : 'entry.assetFailed';
  await recordEvent(scope, event, asset.entryId, { ...assetEvent(asset), isDerived: true });
}

/** Across accounts, for the sweep. */
export function listQueuedAssets(db: Queryable): Promise<EntityRef[]> {
  return db.select({ accountId: assets.accountId, id: assets.id }).from(assets).where(eq(assets.status, 'queued'));
}
