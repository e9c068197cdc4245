import type { EntryDescription } from '../media/entry-description.js';
import type { DirtyStatus, DistributionError, DistributionStatus, Phase, SunWindow } from './entry-distribution.js';
import type { ProfileRules } from './profile.js';
import type { ValidationError } from './validation-error.js';

export const COMMIT_OUTCOMES = ['refused', 'inDoubt'] as const;
export const AFTER_REMOVAL = ['rest', 'resume', 'requeue', 'forget'] as const;
export type AfterRemoval = (typeof AFTER_REMOVAL)[number];

/** All that the state machine knows of one entry at one partner. */
export interface DistributionState extends SunWindow {
  status: DistributionStatus;
  dirtyStatus: DirtyStatus;
  remoteId: string | null;
  validationErrors: ValidationError[];
  error: DistributionError | null;
  submittedAt: Date | null;
  phase: Phase;
  phaseSince: Date | null;
  /** What `prepare` gave, until the remote id is known. */
  sealedHandle: string | null;
  /** How the handle's last commit ended. It is in doubt from just before it is sent. */
  lastCommit: (typeof COMMIT_OUTCOMES)[number] | null;
  /** The connector's notes on the remote object. */
  memory: Record<string, unknown>;
  /** Of what the remote holds. Null where that is not known. */
  fingerprint: string | null;
  /** Failures in a row, and when to go on. */
  attempts: number;
  retryAt: Date | null;
  /** Edits are counted, so that one which comes during a step is not taken for sent. */
  changeCount: number;
  comparedCount: number;
  changedAt: Date | null;
  dirtySince: Date | null;
  reportDueAt: Date | null;
  /**
   * What follows once the entry is off the partner. `requeue` sends it as soon as it may be sent, `resume` does so
   * only for a profile that submits automatically, and `forget` deletes the record.
   */
  afterRemoval: AfterRemoval;
}
export type Changes = Partial<DistributionState>;

/** What it depends on. */
export interface Circumstances {
  entry: Pick<EntryDescription, 'status' | 'moderationStatus' | 'startsAt' | 'endsAt'>;
  hasAssetsInTheMaking: boolean;
  profile: ProfileRules;
  now: Date;
}

/** Reasons for which the partner must not have the entry. */
export type Bar = 'deleted' | 'rejected' | 'sunset' | 'sunrise';

const ERROR_STATUS_OF = {
  queued: 'errorSubmitting',
  importSubmitting: 'errorSubmitting',
  submitting: 'errorSubmitting',
  importUpdating: 'errorUpdating',
  updating: 'errorUpdating',
  deleting: 'errorDeleting',
} as const satisfies Partial<Record<DistributionStatus, DistributionStatus>>;

const isUnderWay = (status: DistributionStatus): status is keyof typeof ERROR_STATUS_OF => status in ERROR_STATUS_OF;
export const isFailed = (status: DistributionStatus) => status.startsWith('error');

/** Whether the partner may hold anything of the entry. */
export function mayBeThere({ remoteId, lastCommit, memory }: DistributionState): boolean {
  return remoteId !== null || lastCommit === 'inDoubt' || (lastCommit !== null && Object.keys(memory).length > 0);
}

/** The distribution's own window, narrowed to the entry's. */
export function windowOf({ sunrise, sunset }: SunWindow, { startsAt, endsAt }: Circumstances['entry']): SunWindow {
  return {
    sunrise: startsAt && (!sunrise || startsAt > sunrise) ? startsAt : sunrise,
    sunset: endsAt && (!sunset || endsAt < sunset) ? endsAt : sunset,
  };
}

export function barOf(state: SunWindow, { entry, profile, now }: Circumstances): Bar | undefined {
  if (entry.status === 'deleted') return 'deleted';
  if (entry.moderationStatus === 'rejected') return 'rejected';
  const { sunrise, sunset } = windowOf(state, entry);
  if (sunset && (sunset <= now || (sunrise && sunset <= sunrise))) return 'sunset';
  return sunrise && sunrise > now && !profile.schedulesSunrise ? 'sunrise' : undefined;
}

/** Reasons to send nothing yet. What the partner has, it may keep. */
export function holdOf(
  { remoteId }: DistributionState,
  { entry, profile }: Circumstances,
): 'entry' | 'approval' | undefined {
  if (entry.status !== 'ready') return 'entry';
  const needsVerdict = profile.distributeTrigger === 'moderationApproved' && remoteId === null;
  const isApproved = needsVerdict
    ? entry.moderationStatus === 'approved'
    : entry.moderationStatus !== 'pendingModeration';
  return isApproved ? undefined : 'approval';
}

/** The start of an action. */
export function begin(status: DistributionStatus, afterRemoval: AfterRemoval = 'rest'): Changes {
  return { status, afterRemoval, phase: 'send', attempts: 0, retryAt: null, error: null };
}

export const NOTHING_SENT = {
  remoteId: null,
  sealedHandle: null,
  lastCommit: null,
  memory: {},
  fingerprint: null,
} as const;

/** Gives up a submit, and removes whatever of it has arrived. */
export function withdraw(state: DistributionState, afterRemoval: AfterRemoval): Changes {
  if (mayBeThere(state)) return { ...begin('deleting', afterRemoval), dirtyStatus: 'deleteRequired' };
  const status = afterRemoval === 'forget' ? 'deleted' : 'pending';
  return {
    ...begin(status, afterRemoval),
    ...NOTHING_SENT,
    submittedAt: null,
    dirtyStatus: afterRemoval === 'requeue' ? 'submitRequired' : 'none',
  };
}

/** Ends the action that is under way in its error status. */
export function fail(state: DistributionState, error: DistributionError): Changes {
  if (!isUnderWay(state.status)) return {};
  // A record that was to be forgotten comes back, so that someone sees what is left at the partner.
  const afterRemoval = state.afterRemoval === 'forget' ? 'rest' : state.afterRemoval;
  const seen = state.status === 'deleting' && { comparedCount: state.changeCount };
  // A second submit is an update, and from its failure the entry must still be removable.
  const isUpdate = state.status !== 'deleting' && state.submittedAt !== null;
  return {
    status: isUpdate ? 'errorUpdating' : ERROR_STATUS_OF[state.status],
    error,
    retryAt: null,
    afterRemoval,
    ...seen,
  };
}

export function localError(code: string, message: string): DistributionError {
  return { type: 'local', code, number: null, message };
}

export const later = (time: Date, ms: number) => new Date(time.getTime() + ms);
