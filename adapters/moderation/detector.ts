import type { ReviewPlan } from '../../domain/moderation/review-plan.js';
import type { DetectorName, Finding, Frame } from '../../domain/moderation/review-steps.js';
import type { Rule } from '../../domain/moderation/rules.js';
import type { TextBatch } from '../../domain/moderation/windows.js';
import type { PictureFormat } from '../ffmpeg/frames.js';

interface Assignment extends Pick<ReviewPlan, 'allowedWords'> {
  /** Only those that the detector covers. */
  rules: Rule[];
  signal?: AbortSignal;
}

export type Observation = Omit<Finding, 'detector'> | { note: string };

export interface Detector<Batch> {
  name: DetectorName;
  covers(rule: Rule): boolean;
  /** For the rules that it covers only in part, which part. */
  limits?: Record<number, string>;
  /** Throws a `PassingFault` or a `FinalFault` when it cannot finish. */
  review(batch: Batch, assignment: Assignment): AsyncIterable<Observation> | Iterable<Observation>;
  close?(): void;
}

export type TextDetector = Detector<TextBatch>;

interface Picture extends Frame {
  bytes: Buffer;
}

export interface FrameDetector extends Detector<Picture[]> {
  format: PictureFormat;
}

/** A finding in a picture is described, and stands at every time at which the picture shows. */
export function seenIn({ times }: Frame, text: string) {
  return { attribute: 'video' as const, text, isQuote: false, startTime: times.map((time) => Math.max(time, 0)) };
}
