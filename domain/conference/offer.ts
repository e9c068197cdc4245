// What speakers are told of a talk, and when.
import { Problem } from '../engine/problem.js';
import { requireStateFor, type TalkState } from './talk.js';

const DAY_MS = 86_400_000;
/** No reminder follows another mail more closely. */
const LEAST_GAP_MS = DAY_MS / 2;

export const NOTICE_KINDS = ['offer', 'reminder', 'waitingList', 'rejection', 'cancellation', 'lapse'] as const;
export type NoticeKind = (typeof NOTICE_KINDS)[number];

/** `unsent` is the notice of the state before, if it has not gone out. Then the speakers get one mail for both. */
export function noticeOf(from: TalkState, to: TalkState, unsent: NoticeKind | null): NoticeKind | null {
  const neverOffered = unsent === 'offer';
  if (to === 'accepted') return neverOffered ? unsent : null;
  if (to === 'rejected') return ['pending', 'accepted'].includes(from) && !neverOffered ? 'cancellation' : 'rejection';
  const notices: Partial<Record<TalkState, NoticeKind>> = {
    pending: 'offer',
    waitingList: 'waitingList',
    lapsed: 'lapse',
  };
  return notices[to] ?? null;
}

/** The conference's own deadline holds while it leaves a day to answer. */
export function deadlineOfOffer(rules: { acceptanceDeadline: Date | null; acceptanceDays: number }, now: Date): Date {
  const { acceptanceDeadline: fixed, acceptanceDays } = rules;
  return fixed && fixed.getTime() - now.getTime() >= DAY_MS ? fixed : new Date(now.getTime() + acceptanceDays * DAY_MS);
}

export function nextReminderAt(deadline: number, reminderDays: readonly number[], lastToldAt: number): number | null {
  const later = reminderDays.map((days) => deadline - days * DAY_MS).filter((at) => at >= lastToldAt + LEAST_GAP_MS);
  return later.length > 0 ? Math.min(...later) : null;
}

/** The deadline holds even while no worker is there to act on it. */
export function requireOpenOffer(
  { state, acceptanceDeadline }: { state: TalkState; acceptanceDeadline: Date | null },
  now: Date,
): void {
  if (state === 'lapsed' || (state === 'pending' && acceptanceDeadline && acceptanceDeadline <= now))
    throw new Problem(
      'conflict',
      'offerLapsed',
      'The time to answer is over. If you still wish to speak, tell the organizers.',
    );
  requireStateFor('confirmed or declined', state);
}
