import type { ImportCounts, ImportStatus } from '../../domain/identity/people-import.js';
import type { WorkflowContract } from '../engine/workflow.contract.js';

export const peopleImportContract = {
  type: 'peopleImport',
  idPrefix: 'import',
  area: 'identity',
  taskQueue: 'bulk',
  summary: 'Import people from a file',
  signals: { cancel: 'Stop importing. People who were read already stay.' },
} as const satisfies WorkflowContract<'cancel'>;

/** What the workflow knows of its import, and its result. */
export interface ImportProgress {
  status: ImportStatus;
  counts: ImportCounts;
  errorCode: string | null;
}
