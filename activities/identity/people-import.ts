import { Readable } from 'node:stream';
import { cancellationSignal, heartbeat } from '@temporalio/activity';
import { openPeopleFile, type PeopleFile } from '../../adapters/tables/people-file.js';
import { inTransaction } from '../../db/database.js';
import { notePeopleAdded, storeImportBatch, type ImportBatch } from '../../db/identity/import-batches.js';
import {
  changeImport,
  getImport,
  readFirstRejectedRows,
  type ImportFindings,
  type ImportRow,
} from '../../db/identity/imports.js';
import { codeOf, Problem, reasonOf } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import type { ImportChange } from '../../domain/identity/people-import.js';
import { noUsableRows } from '../../domain/identity/people-rows.js';
import type { ImportProgress } from '../../workflows/identity/people-import.contract.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';

const BATCH_ROWS = 2_000;

export function importActivities({ db, files }: ActivityDependencies) {
  const change = (upload: EntityRef, name: ImportChange, findings: ImportFindings) =>
    inTransaction(scopeOf(db, upload), (scope) => changeImport(scope, upload.id, name, findings));

  async function openFile({ fileKey, encoding, options }: ImportRow): Promise<PeopleFile> {
    const source = await files.open(fileKey).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      throw new Problem(
        'gone',
        'fileMissing',
        'The worker cannot find the upload. Give it the DATA_DIR or S3_BUCKET of the API.',
      );
    });
    return openPeopleFile(source, { ...options, encoding: encoding ?? options.encoding });
  }

  /** A fault in the file is final. Its words may quote the file, so they go to the row and not to the history. */
  async function failingOnBadFile(upload: EntityRef, step: () => Promise<unknown>): Promise<ImportProgress> {
    try {
      await step();
    } catch (error) {
      const reason = reasonOf(error);
      if (!reason) throw error;
      await change(upload, 'failed', { error: reason });
    }
    return progressOf(await getImport(scopeOf(db, upload), upload.id));
  }

  return {
    async inspectImportFile(upload: EntityRef): Promise<ImportProgress> {
      const row = await getImport(scopeOf(db, upload), upload.id);
      if (row.status !== 'pending') return progressOf(row);
      return failingOnBadFile(upload, async () => {
        const { format, encoding, separator, sheet, columns } = await openFile(row);
        await change(upload, 'started', { format, encoding, separator, sheet, columns });
      });
    },

    async importRows(upload: EntityRef): Promise<ImportProgress> {
      const scope = scopeOf(db, upload);
      const row = await getImport(scope, upload.id);
      if (row.status !== 'importing') return progressOf(row);
      return failingOnBadFile(upload, async () => {
        for await (const batch of readingAhead(batchesAfter(await openFile(row), row.counts.rows))) {
          cancellationSignal().throwIfAborted();
          const counts = await inTransaction(scope, (tx) => storeImportBatch(tx, upload.id, batch));
          if (!counts) return;
          heartbeat(counts);
        }
      });
    },

    async finishImport(upload: EntityRef): Promise<ImportProgress> {
      const scope = scopeOf(db, upload);
      const { counts } = await getImport(scope, upload.id);
      await notePeopleAdded(scope, counts.rows);
      const finished =
        counts.rows > counts.rejected
          ? await change(upload, 'completed', { progress: 100 })
          : await change(upload, 'failed', { error: noUsableRows(await readFirstRejectedRows(scope, upload.id, 1)) });
      await files.remove(finished.fileKey);
      return progressOf(finished);
    },

    async cancelImport(upload: EntityRef): Promise<void> {
      await inTransaction(scopeOf(db, upload, 'operator'), (scope) => changeImport(scope, upload.id, 'canceled'));
    },
  };
}

function progressOf({ status, counts, error }: ImportRow): ImportProgress {
  return { status, counts, errorCode: error?.code ?? null };
}

/** Regroups the rows of a file into batches, passing over those that an earlier attempt has stored. */
async function* batchesAfter(file: PeopleFile, storedRows: number): AsyncGenerator<ImportBatch> {
  let batch: ImportBatch = { offset: storedRows, rows: [], progress: 0 };
  let seen = 0;
  for await (const { rows, share } of file.batches()) {
    for (const row of rows) {
      if (seen++ < storedRows) continue;
      batch.progress = Math.min(Math.floor(share * 100), 99);
      if (batch.rows.push(row) < BATCH_ROWS) continue;
      yield batch;
      batch = { offset: seen, rows: [], progress: 0 };
    }
  }
  if (batch.rows.length > 0) yield batch;
}

/** Parses the next batch while Postgres stores this one. */
function readingAhead(batches: AsyncIterable<ImportBatch>): AsyncIterable<ImportBatch> {
  return Readable.from(batches, { highWaterMark: 1 });
}
