import { Problem, type Reason } from '../engine/problem.js';
import { failedOf, type DeliveryCounts } from './delivery.js';

export const BULK_STATUSES = ['scheduled', 'sending', 'paused', 'completed', 'failed', 'canceled'] as const;
export type BulkStatus = (typeof BULK_STATUSES)[number];

/** A `notice` answers something that its recipients did themselves, so it is not a mailing that they can leave. */
export const BULK_PURPOSES = ['send', 'test', 'announcement', 'notice'] as const;

const OPEN_BULK_STATUSES = ['scheduled', 'sending', 'paused'] as const;

export const BULK_COMMANDS = ['pause', 'resume', 'cancel', 'retryFailed'] as const;
/** What people may ask for, through the API or from the Temporal UI. */
export type BulkCommand = (typeof BULK_COMMANDS)[number];
export type BulkChange = BulkCommand | 'start' | 'complete' | 'passDeadline' | 'fail';

/** For each change, where it leads from each state that allows it. Asking twice is harmless. */
const TRANSITIONS: Record<BulkChange, Partial<Record<BulkStatus, BulkStatus>>> = {
  start: { scheduled: 'sending' },
  pause: { scheduled: 'paused', sending: 'paused', paused: 'paused' },
  resume: { paused: 'sending', scheduled: 'scheduled', sending: 'sending' },
  cancel: { scheduled: 'canceled', sending: 'canceled', paused: 'canceled', canceled: 'canceled' },
  retryFailed: { sending: 'sending', paused: 'paused', completed: 'sending', failed: 'sending' },
  complete: { sending: 'completed' },
  passDeadline: { scheduled: 'completed', sending: 'completed', paused: 'completed' },
  fail: { scheduled: 'failed', sending: 'failed', paused: 'failed' },
};

export interface BulkState {
  status: BulkStatus;
  /** Whether the send has begun, or its time has come. */
  due: boolean;
  pastDeadline?: boolean;
  counts: DeliveryCounts;
}

/** The state that a change leads to, or `undefined` where it is not allowed. */
export function statusAfter(change: BulkChange, state: BulkState): BulkStatus | undefined {
  const { status, due, pastDeadline, counts } = state;
  if (change === 'retryFailed' && pastDeadline) return undefined;
  if (change === 'complete' && counts.waiting > 0) return undefined;
  if (change === 'retryFailed' && status === 'completed' && failedOf(counts) === 0) return 'completed';
  const next = TRANSITIONS[change][status];
  return next === 'sending' && change !== 'start' && !due ? 'scheduled' : next;
}

export function wrongState(command: BulkCommand, status: BulkStatus): Problem {
  if (TRANSITIONS[command][status])
    return new Problem(
      'conflict',
      'deadlinePassed',
      'The deadline has passed, so nothing more is sent. Send a new message.',
    );
  const allowed = BULK_COMMANDS.filter((other) => TRANSITIONS[other][status]);
  const message = `A message that is ${status} does not take ${command}. It takes: ${allowed.join(', ')}.`;
  return new Problem('conflict', 'wrongState', message, { allowed });
}

export function isOver(status: BulkStatus): boolean {
  return !OPEN_BULK_STATUSES.some((open) => open === status);
}

export const BULK_ERROR_CODES = ['noActiveGroups', 'noActiveGroupUsers', 'runEnded'] as const;
export type BulkError = Reason<(typeof BULK_ERROR_CODES)[number]>;
export type BulkWarning = Reason<'someGroupsHaveNoActiveUsers'>;

export interface GroupStanding {
  name: string;
  active: boolean;
  hasActiveUsers: boolean;
}

/** Whether the groups of a message have anyone to write to. */
export function judgeGroups(groups: readonly GroupStanding[]): { error?: BulkError; warning?: BulkWarning } {
  const empty = groups.filter((group) => !group.active || !group.hasActiveUsers);
  if (!groups.some((group) => group.active)) {
    return {
      error: { code: 'noActiveGroups', message: 'None of the groups is active. Activate one, or choose others.' },
    };
  }
  if (empty.length === groups.length) {
    return { error: { code: 'noActiveGroupUsers', message: 'The groups have no active users. Add people first.' } };
  }
  if (empty.length === 0) return {};
  const message = `These groups are inactive or have no active users: ${empty.map((group) => group.name).join(', ')}.`;
  return { warning: { code: 'someGroupsHaveNoActiveUsers', message } };
}
