import type { LabellingStatus } from '../../domain/conference/labelling.js';
import type { WorkflowContract } from '../engine/workflow.contract.js';

export type LabellingCommand = 'retry' | 'cancel';

export const talkLabellingContract = {
  type: 'talkLabelling',
  idPrefix: 'talk-labelling',
  area: 'conference',
  taskQueue: 'bulk',
  summary: "Find labels for a conference's talks",
  signals: {
    retry: 'Ask a model that was busy again now.',
    cancel: 'Stop. The labels that it has given stay.',
  },
} as const satisfies WorkflowContract<LabellingCommand>;

/** What the workflow knows of its job, and its result. */
export interface LabellingProgress {
  status: LabellingStatus;
  nextStep: 'propose' | 'label' | 'finish';
  talksTotal: number;
  talksAnalyzed: number;
  errorCode: string | null;
}

/** The model was busy or away. */
export interface Setback {
  retryAfterSeconds: number;
}
