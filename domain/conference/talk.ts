import { Problem } from '../engine/problem.js';
import { instantOf } from '../engine/zoned-time.js';

/** `pending` is an offer that waits for the speakers' answer. */
export const TALK_STATES = [
  'submitted',
  'waitingList',
  'pending',
  'accepted',
  'rejected',
  'declined',
  'withdrawn',
  'lapsed',
] as const;
export type TalkState = (typeof TALK_STATES)[number];

const NEXT_STATES: Record<TalkState, TalkState[]> = {
  submitted: ['pending', 'waitingList', 'rejected', 'withdrawn'],
  waitingList: ['pending', 'rejected', 'withdrawn'],
  pending: ['accepted', 'declined', 'lapsed', 'rejected', 'withdrawn'],
  accepted: ['rejected', 'withdrawn'],
  rejected: ['submitted'],
  declined: ['submitted'],
  withdrawn: ['submitted'],
  lapsed: ['pending', 'submitted'],
};

const mayBecome = (from: TalkState, to: TalkState) => NEXT_STATES[from].includes(to);

export function requireTransition(from: TalkState, to: TalkState): void {
  if (mayBecome(from, to)) return;
  const allowed = NEXT_STATES[from];
  throw new Problem('conflict', 'wrongState', `A talk that is ${from} can become ${allowed.join(', ')}.`, { allowed });
}

export const DECISIONS = ['pending', 'waitingList', 'rejected'] as const;
export type Decision = (typeof DECISIONS)[number];

/** Only a verdict on a talk that still waits for one can be held back. */
export function canBeHeld(from: TalkState, to: TalkState): to is Decision {
  return (from === 'submitted' || from === 'waitingList') && DECISIONS.some((it) => it === to);
}

/** A place that the speakers gave up goes to the waiting list. One that the organizers took away does not. */
export function freesPlace(from: TalkState, to: TalkState): boolean {
  return ['pending', 'accepted'].includes(from) && ['declined', 'lapsed', 'withdrawn'].includes(to);
}

const LIVE_STATES: TalkState[] = ['submitted', 'waitingList', 'pending', 'accepted'];

const STATES_FOR = {
  edited: ['submitted', 'waitingList', 'pending'],
  deleted: ['submitted', 'rejected', 'withdrawn'],
  joined: LIVE_STATES,
  'given slides': LIVE_STATES,
  'given a deadline': ['pending'],
  'confirmed or declined': ['pending'],
  scheduled: ['accepted'],
} satisfies Record<string, TalkState[]>;

export function requireStateFor(done: keyof typeof STATES_FOR, state: TalkState): void {
  const states: TalkState[] = STATES_FOR[done];
  if (states.includes(state)) return;
  const message = `This talk is ${state}. It can be ${done} only while it is ${states.join(' or ')}.`;
  throw new Problem('conflict', 'wrongState', message);
}

export const TALK_LIMITS = {
  title: { min: 10, max: 500 },
  shortSummary: { min: 50, max: 1000 },
  longDescription: { min: 0, max: 5000 },
} as const;

export const MAX_SPEAKERS = 20;

export interface TalkLink {
  title: string;
  url: string;
}

interface SubmissionWindow {
  submissionsOpenAt: Date | null;
  submissionsCloseAt: Date | null;
  endDate: string;
  timeZone: string;
}

/** A call that names no end lasts until the conference is over. */
const closingOf = ({ submissionsCloseAt, endDate, timeZone }: SubmissionWindow) =>
  submissionsCloseAt ?? new Date(instantOf(`${endDate}T23:59`, timeZone).getTime() + 60_000);

export function takesSubmissions(window: SubmissionWindow, now: Date): boolean {
  return (window.submissionsOpenAt ?? now) <= now && now < closingOf(window);
}

export function requireOpenCall(window: SubmissionWindow, now: Date): void {
  if (takesSubmissions(window, now)) return;
  const opens = window.submissionsOpenAt;
  throw opens && opens > now
    ? new Problem('conflict', 'submissionsNotOpen', `The call for papers opens at ${opens.toISOString()}.`)
    : new Problem('conflict', 'submissionsClosed', `The call for papers closed at ${closingOf(window).toISOString()}.`);
}
