import type { NoticeKind } from '../../domain/conference/offer.js';
import type { TalkState } from '../../domain/conference/talk.js';
import type { WorkflowContract } from '../engine/workflow.contract.js';

export type DecisionCommand = 'check' | 'confirm' | 'decline' | 'remind' | 'lapse';

export const talkDecisionContract = {
  type: 'talkDecision',
  idPrefix: 'talk-decision',
  area: 'conference',
  taskQueue: 'interactive',
  summary: 'Tell speakers the decision on their talk, and wait for their answer',
  signals: {
    check: 'Look again at the talk and its deadline.',
    confirm: 'Take the offer, on behalf of the speakers.',
    decline: 'Turn the offer down, on behalf of the speakers.',
    remind: 'Remind the speakers now.',
    lapse: 'End the offer now, as its deadline would.',
  },
} as const satisfies WorkflowContract<DecisionCommand>;

/** What the workflow knows of its talk. Times are in milliseconds since 1970. */
export interface DecisionProgress {
  state: TalkState | 'deleted';
  owedNotice: NoticeKind | null;
  /** Its place has still to be offered to the waiting list. */
  owesPlace: boolean;
  /** Set while an offer is open. */
  deadline: number | null;
  remindAt: number | null;
}
