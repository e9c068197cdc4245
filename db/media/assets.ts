import { and, asc, desc, eq, inArray, type SQL } from 'drizzle-orm';
import { notFound, Problem } from '../../domain/engine/problem.js';
import type { AssetKind } from '../../domain/media/asset.js';
import { SOURCE_FLAVOR } from '../../domain/media/flavor-params.js';
import type { Cue } from '../../domain/media/cue.js';
import { newId, ownRow } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { discardFiles } from '../engine/discarded-files.js';
import { recordEvent } from '../events/event-log.js';
import { nextRevision, writeEntry } from './entries.js';
import { indexCaptions } from './caption-search.js';
import { playable } from './entry-descriptions.js';
import { assets, entries } from './tables.js';

export type AssetRow = typeof assets.$inferSelect;
export type NewAsset = Omit<typeof assets.$inferInsert, 'accountId'>;

const MAX_ASSETS = 300;

export const assetEvent = ({ id, kind }: AssetRow) => ({ assetId: id, kind });

export async function findAsset(scope: Scope, id: string): Promise<AssetRow | undefined> {
  const [asset] = await scope.db
    .select()
    .from(assets)
    .where(ownRow(scope, assets, id));
  return asset;
}

export async function getAsset(scope: Scope, id: string): Promise<AssetRow> {
  return (await findAsset(scope, id)) ?? notFound('asset');
}

export async function getPlayableAsset(scope: Scope, id: string): Promise<AssetRow> {
  const [found] = await scope.db
    .select({ asset: assets })
    .from(assets)
    .innerJoin(entries, eq(entries.id, assets.entryId))
    .where(and(ownRow(scope, assets, id), eq(assets.status, 'ready'), playable));
  return found?.asset ?? notFound('playable file');
}

export function readAssetsOf({ db, accountId }: Scope, entryIds: string[]): Promise<AssetRow[]> {
  return db
    .select()
    .from(assets)
    .where(and(eq(assets.accountId, accountId), inArray(assets.entryId, entryIds)))
    .orderBy(desc(assets.isDefault), asc(assets.flavorParamsId), asc(assets.id));
}

export async function findSource(scope: Scope, entryId: string): Promise<AssetRow | undefined> {
  return (await readAssetsOf(scope, [entryId])).find(({ flavorParamsId }) => flavorParamsId === SOURCE_FLAVOR);
}

/** The entry must be locked. The first thumbnail and the first caption become the default. */
export async function insertAsset(scope: Scope, input: NewAsset): Promise<AssetRow> {
  const others = await readAssetsOf(scope, [input.entryId]);
  if (others.length >= MAX_ASSETS)
    throw new Problem('conflict', 'tooManyAssets', `An entry may have ${MAX_ASSETS} assets. Remove some first.`);
  const isReady = input.status === 'ready';
  const isFirst = !others.some((other) => other.kind === input.kind && other.status === 'ready' && other.isDefault);
  const isDefault = input.kind !== 'flavor' && (input.isDefault === true || (isReady && isFirst));
  if (isDefault && isReady) await clearDefault(scope, input);
  const values = { ...input, isDefault, accountId: scope.accountId };
  return theRow(await scope.db.insert(assets).values(values).returning());
}

/** Adds a file that someone uploaded. The entry must be locked. */
export async function addAsset(
  scope: Scope,
  { cues, ...input }: Omit<NewAsset, 'status'> & AssetFile,
): Promise<AssetRow> {
  if (input.kind === 'flavor') await dropAssets(scope, isFlavor(input.entryId, input.flavorParamsId ?? SOURCE_FLAVOR));
  const asset = await insertAsset(scope, { ...input, status: 'ready' });
  if (cues) await indexCaptions(scope, asset.id, cues);
  await writeEntry(scope, asset.entryId, { revision: nextRevision });
  await recordEvent(scope, 'entry.assetReady', asset.entryId, assetEvent(asset));
  return asset;
}

/** Announces an asset whose file comes later. The entry must be locked. */
export async function addEmptyAsset(
  scope: Scope,
  input: Pick<NewAsset, 'entryId' | 'kind' | 'flavorParamsId' | 'language' | 'label' | 'isDefault'>,
): Promise<AssetRow> {
  const { entryId, flavorParamsId } = input;
  if (flavorParamsId && (await scope.db.$count(assets, isFlavor(entryId, flavorParamsId))) > 0)
    throw new Problem('conflict', 'alreadyExists', 'The entry has this flavor already. Give that one the new file.');
  const id = newId();
  const file = { fileKey: `${scope.accountId}/media/${id}`, extension: '', contentType: '' };
  return insertAsset(scope, { ...input, ...file, id, status: 'noContent' });
}

export type AssetFile = Omit<NewAsset, 'entryId' | 'kind' | 'status'> & { cues?: readonly Cue[] };

/**
 * Partners and caches know a file by its asset's id, so one that has a file is succeeded by a new asset. The entry must
 * be locked.
 */
export async function giveAssetFile(scope: Scope, asset: AssetRow, file: AssetFile): Promise<AssetRow> {
  const { id, entryId, kind, status, flavorParamsId, language, label, isDefault, createdAt } = asset;
  if (flavorParamsId === SOURCE_FLAVOR)
    throw new Problem('conflict', 'isSource', "This is the source. Replace the entry's content instead.");
  if (status === 'queued') throw new Problem('conflict', 'beingMade', 'It is being made. Wait until it is ready.');
  await dropAssets(scope, eq(assets.id, id));
  if (status === 'ready') await recordEvent(scope, 'entry.assetRemoved', entryId, assetEvent(asset));
  const identity = status !== 'ready' && { id, createdAt };
  return addAsset(scope, { ...file, ...identity, entryId, kind, flavorParamsId, language, label, isDefault });
}

export const isFlavor = (entryId: string, flavorParamsId: number) =>
  and(eq(assets.entryId, entryId), eq(assets.flavorParamsId, flavorParamsId));

export const isNewLabel = (asset: AssetRow, { label }: Partial<AssetRow>) => Boolean(label) && label !== asset.label;

/** The entry must be locked. */
export async function updateAsset(
  scope: Scope,
  asset: AssetRow,
  changes: Partial<Pick<AssetRow, 'language' | 'label' | 'isDefault'>>,
): Promise<AssetRow> {
  if (changes.isDefault && asset.status === 'ready') await clearDefault(scope, asset);
  if (isNewLabel(asset, changes)) await writeEntry(scope, asset.entryId, { revision: nextRevision });
  await recordEvent(scope, 'entry.assetUpdated', asset.entryId, assetEvent(asset));
  const values = { ...changes, updatedAt: new Date() };
  return theRow(await scope.db.update(assets).set(values).where(eq(assets.id, asset.id)).returning());
}

export async function removeAsset(scope: Scope, asset: AssetRow): Promise<void> {
  if (asset.flavorParamsId === SOURCE_FLAVOR)
    throw new Problem(
      'conflict',
      'isSource',
      "The source cannot be removed. Replace the entry's content, or delete the entry.",
    );
  await dropAssets(scope, eq(assets.id, asset.id));
  const heir = (await readAssetsOf(scope, [asset.entryId])).find(
    (it) => it.kind === asset.kind && it.status === 'ready',
  );
  if (asset.isDefault && heir) await scope.db.update(assets).set({ isDefault: true }).where(eq(assets.id, heir.id));
  await writeEntry(scope, asset.entryId, { updatedAt: new Date() });
  await recordEvent(scope, 'entry.assetRemoved', asset.entryId, assetEvent(asset));
}

export async function dropAssets(scope: Scope, which: SQL | undefined): Promise<void> {
  const dropped = await scope.db
    .delete(assets)
    .where(and(eq(assets.accountId, scope.accountId), which))
    .returning();
  await discardFiles(
    scope,
    dropped.map(({ fileKey }) => fileKey),
  );
}

async function clearDefault({ db }: Scope, { entryId, kind }: { entryId: string; kind: AssetKind }): Promise<void> {
  await db
    .update(assets)
    .set({ isDefault: false })
    .where(
      and(eq(assets.entryId, entryId), eq(assets.kind, kind), eq(assets.status, 'ready'), eq(assets.isDefault, true)),
    );
}
