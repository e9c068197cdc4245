import type { Reason } from '../engine/problem.js';
import type { Attribute } from './policies.js';

export const DETECTORS = [
  'lexicon',
  'patterns',
  'linearModel',
  'embeddings',
  'languageModel',
  'rekognition',
  'nsfwjs',
] as const;
export type DetectorName = (typeof DETECTORS)[number];

export const UNCHECKED_REASONS = [
  'noDetector',
  'noContent',
  'unreadable',
  'contentChanged',
  'refused',
  'garbled',
  'quotaExceeded',
  'badCredentials',
  'badRequest',
  'unavailable',
  'unfinished',
] as const;
export type UncheckedReason = Reason<(typeof UNCHECKED_REASONS)[number]>;

export interface Finding {
  ruleId: number;
  attribute: Attribute;
  detector: DetectorName;
  /** Words that occur in the content, with secrets masked, or else a description: of a frame, for one. */
  text: string;
  isQuote: boolean;
  severity: number;
  /** In seconds. Empty where the content has no times. */
  startTime: number[];
  /** Proved by a checksum, or judged by a hosted model. The guesses of local detectors are not. */
  decisive: boolean;
  explanation?: string;
}

/** A picture of a video, and every sampled time at which it shows. */
export interface Frame {
  times: [first: number, ...later: number[]];
  /** Which of the file's picture tracks shows it, if not the first. */
  track?: number;
}

/** One batch for one detector. It holds none of the content's words. */
export interface ReviewStep {
  /** The same for the same content and detector, and unique within a review. */
  key: string;
  detector: DetectorName;
  attributes: Attribute[];
  ruleIds: number[];
  /** For the rules that the detector covers only in part, which part. */
  limits: Record<number, string>;
  /** Only in a step on video. */
  frames?: Frame[];
}

/** Content that no step will check: for these rules, or else for all. */
interface Gap {
  attributes: Attribute[];
  ruleIds?: number[];
  reason: UncheckedReason;
}

/** The work on the text or on the video. */
export interface ReviewPart {
  steps: ReviewStep[];
  gaps: Gap[];
}

export interface StepResult {
  key: string;
  findings: Finding[];
  /** Set if the step's rules were not checked on the whole batch. What was found until then still counts. */
  failure?: UncheckedReason;
  /** What a detector saw and no rule covers. */
  notes?: string[];
}

/** The result of a step that the caller has given up on. */
export function notChecked(step: Pick<ReviewStep, 'key'>, failure: UncheckedReason): StepResult {
  return { key: step.key, findings: [], failure };
}

/** Stands for captions or a video that could not be read. */
export function unreadable(attribute: Attribute, message: string): ReviewPart {
  return { steps: [], gaps: [{ attributes: [attribute], reason: { code: 'unreadable', message } }] };
}
