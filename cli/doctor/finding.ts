import type { Config } from '../../runtime/config.js';

/** What a check saw. Unless all is well, `detail` ends with the remedy. */
export interface Finding {
  status: 'ok' | 'warning' | 'failed' | 'skipped';
  detail: string;
}

/** Gives nothing for what is not set up and need not be. */
export type Check = (config: Config) => Promise<Finding | undefined>;

export const ok = (detail: string): Finding => ({ status: 'ok', detail });
export const warning = (detail: string): Finding => ({ status: 'warning', detail });
export const failed = (detail: string): Finding => ({ status: 'failed', detail });
