// What happens to a distribution with no command: because of its entry, its profile or the time.
import { retry } from './commands.js';
import {
  barOf,
  begin,
  fail,
  holdOf,
  isFailed,
  later,
  localError,
  mayBeThere,
  windowOf,
  withdraw,
  type Bar,
  type Changes,
  type Circumstances,
  type DistributionState,
} from './distribution-state.js';
import { sunStatusAt } from './entry-distribution.js';

const REPORT_INTERVAL_MS = 24 * 3_600_000;
/** Edits that never pause put an update off by this many delays at most. */
const MOST_DELAYS = 12;

const AFTER_BAR = { deleted: 'rest', rejected: 'resume', sunset: 'resume', sunrise: 'requeue' } as const;

/** Applies every change that is due. */
export function caughtUp<State extends DistributionState>(state: State, given: Circumstances): State {
  const changes = nextChange(state, given);
  const isNews = Object.entries(changes).some(([field, value]) => state[field as keyof Changes] !== value);
  return isNews ? caughtUp({ ...state, ...changes }, given) : state;
}

function nextChange(state: DistributionState, given: Circumstances): Changes {
  const { status, error } = state;
  if (status === 'deleted' || status === 'deleting') return {};
  const bar = barOf(state, given);
  if (status === 'pending' || status === 'removed') return whileOff(state, given, bar);
  if (isFailed(status) && given.profile.status === 'deleted') return begin('deleted');
  if (isFailed(status) && error?.type === 'authorization' && !given.profile.needsAuthorization) return retry(state);
  // A worker that was taken for dead has brought the answer after all.
  if (isFailed(status) && error?.code === 'outcomeUnknown' && state.remoteId !== null) return retry(state);
  // A removal that has failed is tried once more for each piece of news that bars the entry.
  if (status === 'errorDeleting')
    return bar && hasEdits(state) && given.profile.deleteEnabled !== 'disabled' ? retry(state) : {};
  if (bar) return mayBeThere(state) ? takeDown(state, given, bar) : keepBack(state, bar);
  if (state.dirtyStatus === 'deleteRequired') return { dirtyStatus: 'none', comparedCount: -1 };

  const isHeld = holdOf(state, given) !== undefined;
  if (status === 'queued') return isHeld ? {} : { status: 'submitting' };
  if (status === 'submitting' && isHeld && !mayBeThere(state)) return { status: 'queued' };
  if (status === 'importSubmitting' && !given.hasAssetsInTheMaking) return { status: 'submitting' };
  if (status === 'importUpdating' && !given.hasAssetsInTheMaking) return { status: 'updating' };
  if (status === 'submitting' || status === 'updating') return isDone(state, given) ? finish(state, given) : {};

  const resendAt = automaticResendAt(state, given);
  if (resendAt && resendAt <= given.now)
    return { ...begin(status === 'errorSubmitting' ? 'submitting' : 'updating'), comparedCount: state.changeCount };
  return status === 'ready' ? scheduleReport(state, given) : {};
}

function whileOff(state: DistributionState, { profile }: Circumstances, bar: Bar | undefined): Changes {
  if (bar === 'deleted' && state.status === 'pending') return begin('deleted');
  if (bar && bar !== 'sunrise') return state.dirtyStatus === 'enableRequired' ? { dirtyStatus: 'none' } : {};
  const isAutomatic = profile.submitEnabled === 'automatic';
  const mayMeetConditions =
    state.validationErrors.length > 0 && state.dirtyStatus === 'submitRequired' && hasEdits(state);
  if (state.afterRemoval === 'requeue' || (isAutomatic && (state.afterRemoval === 'resume' || mayMeetConditions)))
    return { ...begin('queued'), dirtyStatus: 'submitRequired' };
  return state.afterRemoval === 'resume' ? { dirtyStatus: 'enableRequired' } : {};
}

/** The order to submit stands, for when the bar is lifted. */
function keepBack(state: DistributionState, bar: Bar): Changes {
  if (bar === 'deleted') return withdraw(state, 'forget');
  if (isFailed(state.status)) return {};
  return bar === 'sunrise' ? { status: 'queued' } : withdraw(state, 'requeue');
}

function takeDown(state: DistributionState, { profile, entry, now }: Circumstances, bar: Bar): Changes {
  const isOver = sunStatusAt(now, windowOf(state, entry)) === 'afterSunset';
  const isHalfDone = state.submittedAt === null || state.remoteId === null;
  const isByItself = bar !== 'deleted' || isHalfDone || isOver || profile.deleteEnabled === 'automatic';
  if (profile.deleteEnabled !== 'disabled' && isByItself) return withdraw(state, AFTER_BAR[bar]);
  const stop: Changes =
    state.remoteId === null || isFailed(state.status)
      ? fail(state, localError('entryWithdrawn', 'The entry may no longer be sent.'))
      : { status: 'ready' };
  return { ...stop, dirtyStatus: 'deleteRequired' };
}

/** A connector that has no use for a phase passes it by. */
export function phaseDue({ phase }: DistributionState, { profile }: Circumstances) {
  if (phase === 'complete' && !profile.completes) return profile.checks ? 'check' : 'done';
  return phase === 'check' && !profile.checks ? 'done' : phase;
}

const isDone = (state: DistributionState, given: Circumstances) => phaseDue(state, given) === 'done';

function finish({ fingerprint, submittedAt }: DistributionState, { now }: Circumstances): Changes {
  const dirty: Changes =
    fingerprint === null
      ? { dirtyStatus: 'updateRequired', dirtySince: now }
      : { dirtyStatus: 'none', dirtySince: null };
  return { ...begin('ready'), ...dirty, submittedAt: submittedAt ?? now };
}

export const hasEdits = ({ changeCount, comparedCount }: DistributionState) => changeCount !== comparedCount;

/** When edits will be sent unasked: after a pause in them, so that a burst becomes one update. */
export function automaticResendAt(state: DistributionState, given: Circumstances): Date | undefined {
  const { status, changedAt, dirtySince } = state;
  const { profile, now } = given;
  const mayNowPass =
    status === 'errorSubmitting' && state.error?.type === 'validation' && profile.submitEnabled === 'automatic';
  const isDue =
    status === 'ready'
      ? state.dirtyStatus === 'updateRequired' && !hasEdits(state) && profile.updateEnabled === 'automatic'
      : hasEdits(state) && (mayNowPass || (status === 'errorUpdating' && profile.updateEnabled === 'automatic'));
  if (!isDue || profile.status !== 'enabled' || barOf(state, given) || holdOf(state, given)) return undefined;

  const delayMs = profile.updateDelaySeconds * 1000;
  const afterPause = changedAt ? later(changedAt, delayMs) : now;
  const latest = status === 'ready' && dirtySince ? later(dirtySince, delayMs * MOST_DELAYS) : afterPause;
  return afterPause < latest ? afterPause : latest;
}

function scheduleReport({ reportDueAt }: DistributionState, { profile, now }: Circumstances): Changes {
  if (profile.reportEnabled === 'automatic' && profile.reports)
    return { reportDueAt: reportDueAt ?? later(now, REPORT_INTERVAL_MS) };
  return profile.reportEnabled === 'disabled' ? { reportDueAt: null } : {};
}
