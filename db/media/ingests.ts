import { and, eq, inArray, or } from 'drizzle-orm';
import { notFound, type Reason } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { SOURCE_FLAVOR } from '../../domain/media/flavor-params.js';
import { isUnderWay } from '../../domain/media/ingest.js';
import { signalCommand, startCommand } from '../../workflows/engine/workflow.contract.js';
import { mediaIngestContract } from '../../workflows/media/media-ingest.contract.js';
import { newId, ownRow } from '../columns.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { discardFiles } from '../engine/discarded-files.js';
import { enqueue } from '../engine/outbox.js';
import { recordEvent } from '../events/event-log.js';
import { getAccountSettings } from '../identity/accounts.js';
import { reviewAgain } from '../moderation/review-again.js';
import { dropAssets, insertAsset } from './assets.js';
import { findEntry, nextRevision, writeEntry, type EntryRow } from './entries.js';
import { ingests } from './ingest-tables.js';
import { assets } from './tables.js';

export type IngestRow = typeof ingests.$inferSelect;
export type MediaSource = { sourceKey: string } | { partKeys: string[] } | { sealedUrl: string };

const CANCELED = { code: 'canceled', message: 'The ingest was canceled.' };

export const madeKey = ({ accountId, id }: IngestRow, index: number) => `${accountId}/media/${id}-${index}`;

/** An entry that is ready keeps its media until the new one is. The entry must be locked. */
export async function startIngest(scope: Scope, entry: EntryRow, source: MediaSource, flavorParamsIds?: number[]) {
  await cancelIngestOf(scope, entry);
  const [id, { accountId }] = [newId(), scope];
  const status = 'sourceKey' in source ? 'processing' : 'importing';
  await scope.db.insert(ingests).values({
    id,
    accountId,
    entryId: entry.id,
    status,
    sourceKey: `${accountId}/media/${id}`,
    ...source,
    isFromUrl: 'sealedUrl' in source,
    flavorParamsIds: flavorParamsIds ?? (await getAccountSettings(scope)).flavorParamsIds,
  });
  await recordEvent(scope, 'entry.ingestStarted', entry.id, { ingestId: id });
  await enqueue(scope, startCommand(mediaIngestContract, { accountId, id }));
  return writeEntry(scope, entry.id, { ingestId: id, ...(entry.status !== 'ready' && { status }) });
}

export async function cancelIngestOf(scope: Scope, { ingestId: id }: EntryRow): Promise<void> {
  if (id === null || !isUnderWay((await getIngest(scope, id)).status)) return;
  await abandonIngest(scope, id, 'canceled');
  await enqueue(scope, signalCommand(mediaIngestContract, { accountId: scope.accountId, id }, 'cancel'));
}

export async function getIngest(scope: Scope, id: string): Promise<IngestRow> {
  const [ingest] = await scope.db
    .select()
    .from(ingests)
    .where(ownRow(scope, ingests, id));
  return ingest ?? notFound('ingest');
}

export function readIngests({ db }: Scope, ids: string[]) {
  const { id, status, error } = ingests;
  return db.select({ id, status, error }).from(ingests).where(inArray(id, ids));
}

/** Locks its entry, and gives both if the ingest is still under way. */
export async function lockOpenIngest(scope: Scope, id: string) {
  const entry = await findEntry(scope, (await getIngest(scope, id)).entryId, { lock: true });
  const ingest = await getIngest(scope, id);
  return entry && isUnderWay(ingest.status) ? { entry, ingest } : undefined;
}

async function writeIngest({ db }: Scope, id: string, values: Partial<IngestRow>): Promise<IngestRow> {
  return theRow(await db.update(ingests).set(values).where(eq(ingests.id, id)).returning());
}

/** Writes down a step's result. Files that an ingest wrote after it had ended are discarded. */
export async function advanceIngest(scope: Scope, id: string, progress: Partial<IngestRow>): Promise<void> {
  const open = await lockOpenIngest(scope, id);
  if (!open) return discardLeftovers(scope, await getIngest(scope, id));
  await discardFiles(scope, open.ingest.partKeys);
  await writeIngest(scope, id, { ...progress, status: 'processing', sealedUrl: null, partKeys: [] });
  if (open.entry.status === 'importing') await writeEntry(scope, open.entry.id, { status: 'processing' });
}

export async function abandonIngest(scope: Scope, id: string, status: 'failed' | 'canceled', error: Reason = CANCELED) {
  const open = await lockOpenIngest(scope, id);
  if (!open) return;
  const { entry } = open;
  await discardLeftovers(scope, await writeIngest(scope, id, { status, error, sealedUrl: null }));
  if (entry.status !== 'ready')
    await writeEntry(scope, entry.id, { status: status === 'failed' ? status : 'noContent' });
  const failure = entry.status === 'ready' ? 'entry.replacementFailed' : 'entry.failed';
  await recordEvent(scope, status === 'failed' ? failure : 'entry.ingestCanceled', entry.id, {
    ingestId: id,
    code: error.code,
  });
}

async function discardLeftovers(scope: Scope, ingest: IngestRow): Promise<void> {
  if (ingest.status === 'ready') return;
  const made = ingest.recipes.map((_, index) => madeKey(ingest, index));
  await discardFiles(scope, [ingest.sourceKey, ...ingest.partKeys, ...made]);
}

/** Puts the source and all that was made of it in the place of the old media, in one step. */
export async function publishIngest(scope: Scope, id: string): Promise<void> {
  const open = await lockOpenIngest(scope, id);
  if (!open?.ingest.probe) return;
  const { entry, ingest } = open;
  const { mediaType, duration, ...source } = open.ingest.probe;
  const ready = { entryId: entry.id, status: 'ready' } as const;

  await dropAssets(scope, and(eq(assets.entryId, entry.id), or(eq(assets.kind, 'flavor'), eq(assets.isDerived, true))));
  await insertAsset(scope, {
    ...source,
    ...ready,
    kind: 'flavor',
    flavorParamsId: SOURCE_FLAVOR,
    fileKey: ingest.sourceKey,
  });
  for (const [index, recipe] of ingest.recipes.entries()) {
    const made = ingest.made[index];
    if (made) await insertAsset(scope, { ...recipe, ...made, ...ready, isDerived: true });
  }
  await writeIngest(scope, id, { status: 'ready' });
  await writeEntry(scope, entry.id, { status: 'ready', mediaType, duration, revision: nextRevision });
  const isReplacement = entry.status === 'ready';
  if (isReplacement) await reviewAgain(scope, entry, 'Its file was replaced.');
  await recordEvent(scope, 'entry.ready', entry.id, { ingestId: id, isReplacement });
}

/** Across accounts, for the sweep. */
export function listOpenIngests(db: Queryable): Promise<EntityRef[]> {
  return db
    .select({ accountId: ingests.accountId, id: ingests.id })
    .from(ingests)
    .where(inArray(ingests.status, ['importing', 'processing']));
}
