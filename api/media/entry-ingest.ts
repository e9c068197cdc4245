import { findEntry, type EntryRow } from '../../db/media/entries.js';
import { startIngest, type MediaSource } from '../../db/media/ingests.js';
import { takeUpload, type UploadRow } from '../../db/media/uploads.js';
import { statusOf } from '../../domain/media/upload.js';
import type { Call } from '../http/operation.js';
import { reviewUnlessTrusted } from './entry-access.js';

/** A ready entry is reviewed again when the new file takes the old one's place. Any other was approved with no file. */
export async function ingest(call: Call, found: EntryRow, source: MediaSource, flavorParamsIds?: number[]) {
  if (found.status !== 'ready') await reviewUnlessTrusted(call, found, 'Its file came after the approval.');
  return startIngest(call.scope, found, source, flavorParamsIds);
}

/** Hands an upload that has become whole to the entry that waits for it. The upload must be locked. */
export async function deliverIfWhole(call: Call, upload: UploadRow): Promise<UploadRow> {
  if (!upload.destination || statusOf(upload) !== 'whole') return upload;
  const { entryId, flavorParamsIds } = upload.destination;
  const found = await findEntry(call.scope, entryId, { lock: true });
  if (!found || found.status === 'deleted') return upload;
  await ingest(call, found, { partKeys: await takeUpload(call.scope, upload) }, flavorParamsIds);
  return { ...upload, isTaken: true };
}
