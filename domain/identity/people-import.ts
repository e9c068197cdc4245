export const IMPORT_STATUSES = ['pending', 'importing', 'completed', 'failed', 'canceled'] as const;
export type ImportStatus = (typeof IMPORT_STATUSES)[number];

const OPEN_IMPORT_STATUSES = ['pending', 'importing'] as const;

/** For each change, the states that allow it and the state that it leads to. */
export const IMPORT_TRANSITIONS = {
  started: { from: ['pending'], to: 'importing' },
  completed: { from: ['importing'], to: 'completed' },
  failed: { from: OPEN_IMPORT_STATUSES, to: 'failed' },
  canceled: { from: OPEN_IMPORT_STATUSES, to: 'canceled' },
} as const satisfies Record<string, { from: readonly ImportStatus[]; to: ImportStatus }>;

export type ImportChange = keyof typeof IMPORT_TRANSITIONS;

/** Every row read is counted in exactly one of the other four. */
export interface ImportCounts {
  rows: number;
  created: number;
  updated: number;
  duplicates: number;
  rejected: number;
}

export const NO_ROWS: ImportCounts = { rows: 0, created: 0, updated: 0, duplicates: 0, rejected: 0 };

export const MAX_IMPORT_BYTES = 1024 * 2 ** 20;
