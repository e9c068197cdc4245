import type { TalkText } from '../../domain/conference/keywords.js';
import type { LabellingMethod } from '../../domain/conference/labelling.js';

interface Candidate {
  name: string;
  description: string | null;
  /** Talks that people have given it to. */
  examples: TalkText[];
}

/** One way to find labels. It throws a `PassingFault` or a `FinalFault` where its model fails. */
export interface Labeller {
  /** Labels that the account lacks. */
  propose(
    talks: TalkText[],
    taken: string[],
    signal?: AbortSignal,
  ): Promise<{ name: string; description?: string; talkIds: string[] }[]>;
  /** Gives the function that names the labels of some of these talks, by talk and with the best first. */
  prepare(
    candidates: Candidate[],
    talks: TalkText[],
    signal?: AbortSignal,
  ): Promise<(batch: TalkText[]) => Promise<Map<string, string[]>>>;
}

/** Those that are set up. */
export type Labellers = Partial<Record<LabellingMethod, Labeller>>;
