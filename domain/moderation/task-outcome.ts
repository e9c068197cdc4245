import type { CategoryEntryStatus } from '../media/category.js';
import { mayChange, QUEUED_STATUSES, type ModerationStatus } from './moderation-status.js';
import type { ModerationReport } from './report.js';
import type { ReviewPlan } from './review-plan.js';

/** What a report is good for: to let the entry through, to keep it out, or only to be shown to a person. */
export const OUTCOMES = ['pass', 'reject', 'review', 'incomplete'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export function outcomeOf(report: ModerationReport, plan: ReviewPlan, rejectOnLocalFindings: boolean): Outcome {
  if (report.verdict === 'failed') return report.localOnly && !rejectOnLocalFindings ? 'review' : 'reject';
  const scored = new Set(plan.policies.flatMap(({ ruleConfs }) => ruleConfs.map(({ id }) => String(id))));
  // No policy says how much of such a finding is too much.
  if (report.verdict === 'needsReview' || report.violations.some(({ id }) => !scored.has(id))) return 'review';
  return report.verdict === 'clean' ? 'pass' : 'incomplete';
}

export const hasFindings = (outcome: Outcome | null): boolean => outcome === 'reject' || outcome === 'review';

export const EFFECTS = ['approved', 'held', 'flagged', 'activated', 'rejected', 'none'] as const;

/** Why a task left something as it was. */
export const RESTRAINTS = [
  'noBridge',
  'notInCategory',
  'alreadySo',
  'personDecided',
  'personNeeded',
  'otherAnalysis',
] as const;
type Restraint = (typeof RESTRAINTS)[number];

/** What a task did to its entry, or to the entry's place in one category. */
export interface TaskAction {
  categoryId: number | null;
  effect: (typeof EFFECTS)[number];
  because: Restraint | null;
}
type Action = Omit<TaskAction, 'categoryId'>;

/** Who else has a say in the same thing. */
export interface Say {
  /** The latest decision by a person, and whether it came after the task was ordered. */
  person?: { rejected: boolean; isLater: boolean };
  /** Another analysis stands against a pass. */
  isContested: boolean;
}

const act = (effect: Action['effect']): Action => ({ effect, because: null });
const leave = (because: Restraint): Action => ({ effect: 'none', because });

export function actionInCategory(outcome: Outcome, status: CategoryEntryStatus | undefined, say: Say): Action {
  if (!status) return leave('notInCategory');
  if (say.person?.isLater || say.person?.rejected) return leave('personDecided');
  if (outcome === 'reject') return status === 'rejected' ? leave('alreadySo') : act('rejected');
  if (outcome !== 'pass') return leave('personNeeded');
  if (status === 'active') return leave('alreadySo');
  return say.isContested ? leave('otherAnalysis') : act('activated');
}

export function actionOnEntry(
  outcome: Outcome,
  entry: { moderationStatus: ModerationStatus; moderationCount: number },
  say: Say & { bridge: boolean },
): Action {
  const status = entry.moderationStatus;
  if (!say.bridge && !hasFindings(outcome)) return leave('noBridge');
  if (status === 'rejected') return leave('personDecided');
  if (outcome === 'reject' && say.bridge && !say.person?.isLater && mayChange('pendingModeration', status))
    return act('held');
  // A flag takes nothing from viewers, so findings go back even to a person who has approved without them.
  if (say.person?.isLater && !hasFindings(outcome)) return leave('personDecided');
  if (outcome !== 'pass') return QUEUED_STATUSES.includes(status) ? leave('alreadySo') : act('flagged');

  if (status === 'approved') return leave('alreadySo');
  if (status === 'flaggedForReview' || entry.moderationCount > 0) return leave('personNeeded');
  return say.isContested ? leave('otherAnalysis') : act('approved');
}

/** For mails and the entry's history. It names rules and times, and quotes nothing. */
export function describeOutcome(taskId: number, outcome: Outcome, report: ModerationReport): string {
  if (outcome === 'pass') return `Analysis ${taskId} checked every rule, and the entry complies.`;
  const firstOfEachRule = report.violations.filter(
    ({ id }, index, all) => all.findIndex((other) => other.id === id) === index,
  );
  const found = firstOfEachRule.map(
    ({ rule, attribute, startTime: [time] }) =>
      `${rule} ${time === undefined ? `in the ${attribute}` : `at ${time} s`}`,
  );
  const unchecked = report.coverage.filter(({ checked }) => !checked).map(({ id }) => id);
  return [
    `Analysis ${taskId} found ${found.join('; ') || 'nothing'}.`,
    ...(unchecked.length > 0 ? [`Rules not checked: ${unchecked.join(', ')}.`] : []),
  ].join(' ');
}
