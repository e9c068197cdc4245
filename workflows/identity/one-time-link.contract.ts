import type { LinkStatus } from '../../domain/identity/one-time-link.js';
import type { WorkflowContract } from '../engine/workflow.contract.js';

export type LinkCommand = 'revoke' | 'check';

export const oneTimeLinkContract = {
  type: 'oneTimeLink',
  idPrefix: 'link',
  area: 'identity',
  taskQueue: 'interactive',
  summary: 'Send a one-time link, and wait until it is used',
  signals: {
    revoke: 'Make the link and its code useless.',
    check: 'Look at the link again, and try a held send now.',
  },
} as const satisfies WorkflowContract<LinkCommand>;

/** What the workflow knows of its link, and its result. */
export interface LinkProgress {
  status: LinkStatus;
  wasSent: boolean;
  /** Until it expires. */
  msLeft: number;
  /** Why it is held, withheld or failed. */
  reasonCode: string | null;
}
