import { Problem, type Reason } from '../engine/problem.js';
import type { EntryStatus } from '../media/entry.js';

/** Kaltura numbers them from 1, in this order. */
export const TASK_STATUSES = [
  'pending',
  'ready',
  'processing',
  'pendingModeration',
  'rejected',
  'error',
  'aborted',
  'pendingEntryReady',
  'scheduled',
] as const;
export type TaskStatus = (typeof TASK_STATUSES)[number];

/** What each state can become. A task skips the waits that do not apply to it, and never goes back. */
const NEXT: Record<TaskStatus, TaskStatus[]> = {
  pendingModeration: ['scheduled', 'pendingEntryReady', 'pending', 'rejected', 'aborted', 'error'],
  scheduled: ['pendingEntryReady', 'pending', 'aborted', 'error'],
  pendingEntryReady: ['pending', 'aborted', 'error'],
  pending: ['processing', 'aborted', 'error'],
  processing: ['ready', 'aborted', 'error'],
  ready: [],
  rejected: [],
  aborted: [],
  error: [],
};

export const mayBecome = (from: TaskStatus, to: TaskStatus): boolean => NEXT[from].includes(to);
export const isOpen = (status: TaskStatus): boolean => NEXT[status].length > 0;

const TASK_COMMANDS = ['approve', 'reject', 'abort'] as const;
export type TaskCommand = (typeof TASK_COMMANDS)[number];

export function takes(status: TaskStatus, command: TaskCommand): boolean {
  return command === 'abort' ? isOpen(status) : status === 'pendingModeration';
}

export function wrongTaskState(command: TaskCommand, status: TaskStatus): Problem {
  const allowed = TASK_COMMANDS.filter((other) => takes(status, other));
  const advice = allowed.length > 0 ? `It takes: ${allowed.join(', ')}.` : 'It has ended. Order another.';
  return new Problem('conflict', 'wrongState', `A task that is ${status} does not take ${command}. ${advice}`, {
    allowed,
  });
}

/** What a task that needs no more approval waits for. */
export function waitingStatus(scheduledAt: Date | null | undefined, entry: EntryStatus, now: number): TaskStatus {
  if (scheduledAt && scheduledAt.getTime() > now) return 'scheduled';
  return entry === 'ready' ? 'pending' : 'pendingEntryReady';
}

export const ENDED_BY_ENTRY: Partial<Record<EntryStatus, { status: TaskStatus; error: Reason }>> = {
  deleted: { status: 'aborted', error: { code: 'entryDeleted', message: 'The entry was deleted.' } },
  failed: {
    status: 'error',
    error: { code: 'entryFailed', message: "The entry's file could not be used. Replace it, and order again." },
  },
};
