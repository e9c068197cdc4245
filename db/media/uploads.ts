import { and, eq, lt, or, sql } from 'drizzle-orm';
import { notFound, Problem } from '../../domain/engine/problem.js';
import { endOf, requireWhole, withPart, type Part } from '../../domain/media/upload.js';
import { ownRow } from '../columns.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { discardFiles } from '../engine/discarded-files.js';
import { uploads } from './ingest-tables.js';

export type UploadRow = typeof uploads.$inferSelect;

export const UPLOAD_IDLE_DAYS = 7;

const startedBy = (scope: Scope) => scope.actor.id ?? '';
/** Those of an upload that was taken belong to its ingest. */
const keysOf = ({ parts, isTaken }: UploadRow) => (isTaken ? [] : parts.map(({ key }) => key));

export async function createUpload(
  scope: Scope,
  input: { fileName?: string; size?: number; isShared?: boolean },
): Promise<UploadRow> {
  const values = { ...input, accountId: scope.accountId, startedBy: startedBy(scope) };
  return theRow(await scope.db.insert(uploads).values(values).returning());
}

export async function getUpload(scope: Scope, id: string, { lock = false } = {}): Promise<UploadRow> {
  const query = scope.db
    .select()
    .from(uploads)
    .where(and(ownRow(scope, uploads, id), or(eq(uploads.isShared, true), eq(uploads.startedBy, startedBy(scope)))));
  const [upload] = await (lock ? query.for('update') : query);
  return upload ?? notFound('upload');
}

export const lockUpload = (scope: Scope, id: string) => getUpload(scope, id, { lock: true });

async function writeUpload({ db }: Scope, { id }: UploadRow, values: Partial<UploadRow>): Promise<UploadRow> {
  return theRow(await db.update(uploads).set(values).where(eq(uploads.id, id)).returning());
}

/** A part that is sent again, because its answer was lost, changes nothing. The upload must be locked. */
export async function addPart(scope: Scope, upload: UploadRow, part: Part): Promise<UploadRow> {
  if (upload.parts.some((known) => known.offset === part.offset && known.sha256 === part.sha256)) {
    await discardFiles(scope, [part.key]);
    return upload;
  }
  const progress = withPart(upload, part);
  const overlapped = upload.parts.filter((it) => !progress.parts.includes(it));
  await discardFiles(scope, keysOf({ ...upload, parts: overlapped }));
  return writeUpload(scope, upload, progress);
}

/** The upload must be locked. */
export async function restartUpload(scope: Scope, upload: UploadRow): Promise<UploadRow> {
  await discardFiles(scope, keysOf(upload));
  return writeUpload(scope, upload, { parts: [], received: 0 });
}

/** Says how long the file is. The upload must be locked. */
export async function endUpload(scope: Scope, upload: UploadRow, size: number): Promise<UploadRow> {
  if (size === 0) throw new Problem('invalid', 'emptyFile', 'The file is empty. Send its bytes.');
  if (size !== (upload.size ?? size))
    throw new Problem('conflict', 'wrongSize', `${upload.size} bytes were announced, so it cannot end at ${size}.`);
  if (size < endOf(upload.parts.at(-1)))
    throw new Problem('conflict', 'wrongSize', `A part lies beyond ${size} bytes, so it cannot end there.`);
  return writeUpload(scope, upload, { size });
}

/** Names the entry that gets the file once it is whole. The upload must be locked. */
export function promiseUpload(scope: Scope, upload: UploadRow, destination: NonNullable<UploadRow['destination']>) {
  if (upload.destination && upload.destination.entryId !== destination.entryId)
    throw new Problem('conflict', 'uploadEnded', 'The upload is meant for another entry. Begin another.');
  return writeUpload(scope, upload, { destination });
}

/** Ends an upload that is whole, and hands over the keys of its parts. The upload must be locked. */
export async function takeUpload(scope: Scope, upload: UploadRow): Promise<string[]> {
  requireWhole(upload);
  await writeUpload(scope, upload, { isTaken: true });
  return keysOf(upload);
}

export async function deleteUpload(scope: Scope, id: string): Promise<void> {
  await discardFiles(scope, keysOf(await lockUpload(scope, id)));
  await scope.db.delete(uploads).where(eq(uploads.id, id));
}

export function forgetIdleUploads(pool: Queryable): Promise<number> {
  return pool.transaction(async (db) => {
    const idle = lt(uploads.updatedAt, sql`now() - ${UPLOAD_IDLE_DAYS} * interval '1 day'`);
    const forgotten = await db.delete(uploads).where(idle).returning();
    for (const upload of forgotten) await discardFiles({ db }, keysOf(upload));
    return forgotten.length;
  });
}
