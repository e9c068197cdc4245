import { Problem } from '../../engine/problem.js';
import { holds } from '../../identity/permissions.js';
import { permissionsFor, type Grant } from '../../identity/roles.js';
import type { Json } from './definition.js';

/** A `refused` run is the note that one was not started, because too many had led to it. */
export const RUN_STATUSES = ['running', 'waiting', 'completed', 'failed', 'canceled', 'refused'] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];
export const OPEN_STATUSES = ['running', 'waiting'] as const satisfies RunStatus[];

export const STEP_STATUSES = ['running', 'waiting', 'completed', 'skipped', 'failed', 'canceled'] as const;
export const APPROVAL_STATUSES = ['pending', 'approved', 'rejected', 'timedOut', 'canceled'] as const;
export type Verdict = 'approved' | 'rejected';

export const isOpen = (status: RunStatus) => status === 'running' || status === 'waiting';

export function wrongRunState(command: 'cancel' | 'retry', status: RunStatus): Problem {
  const needed = command === 'cancel' ? 'is running or waiting' : 'has failed';
  return new Problem('conflict', 'wrongState', `This needs a run that ${needed}, and this one is ${status}.`, {
    allowed: isOpen(status) ? ['cancel'] : status === 'failed' ? ['retry'] : [],
  });
}

/** The loops that a run is in, by name: the round, counted from 0, and what a `forEach` goes through. */
export type Loops = Record<string, { index: number; items: Json[] }>;

export const AUTHOR_TYPES = ['user', 'apiKey'] as const;

export interface AuthorRef {
  authorType: (typeof AUTHOR_TYPES)[number];
  authorId: string;
  /** Whether they had just proved a second factor when they saved. Their steps then count as proved. */
  provedSecondFactor: boolean;
}

/** An author, with what they may do at this moment. */
export interface Author extends AuthorRef {
  grants: Grant[];
  expiresAt: Date | null;
}

export const AUTHOR_GONE = {
  code: 'authorGone',
  message: 'Its author is blocked or deleted, or is a key that was revoked or has expired. Save the definition anew.',
} as const;

export function withGrants(known: Grant[], current: Grant[]): Grant[] {
  const keyOf = ({ permissions, target }: Grant) => JSON.stringify([permissions, target?.type, target?.id]);
  return [...new Map([...known, ...current].map((grant) => [keyOf(grant), grant])).values()];
}

/**
 * A run's values were read with its author's eyes, and what an operation shows depends on who asks as well as on their
 * permissions. So they are for the author, while they hold all that they held then, and for whoever may do everything.
 */
export function maySeeValues(
  reader: { id: string; grants: readonly Grant[] },
  source: { authorId: string; grants: Grant[]; isPersonal: boolean },
): boolean {
  if (reader.id !== source.authorId) return !source.isPersonal && holds(permissionsFor(reader.grants), '*');
  return source.grants.every(({ permissions, target }) =>
    permissions.every((permission) => holds(permissionsFor(reader.grants, target), permission)),
  );
}
