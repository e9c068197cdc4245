export const LABELLING_KINDS = ['autoTag', 'createLabels'] as const;
/** In order of preference. */
export const LABELLING_METHODS = ['languageModel', 'embeddings', 'keywords'] as const;
export type LabellingMethod = (typeof LABELLING_METHODS)[number];
export const LABELLING_STATUSES = ['processing', 'completed', 'failed', 'canceled'] as const;
export type LabellingStatus = (typeof LABELLING_STATUSES)[number];

export const MAX_LABEL_NAME = 100;
export const MAX_LABEL_DESCRIPTION = 500;
export const MAX_LABELS_PER_TALK = 3;
export const MAX_PROPOSED_LABELS = 20;

export interface ProposedLabel {
  name: string;
  description: string | null;
  color: string;
  /** Its share of the talks, where the commonest of the proposals has 1. */
  relevanceScore: number;
  relatedTalkIds: string[];
}

/** White text can be read on each. */
const COLORS = ['#1565c0', '#2e7d32', '#ad1457', '#6a1b9a', '#bf360c', '#00695c', '#4e342e', '#37474f'];

export function rankProposals(found: { name: string; description?: string; talkIds: string[] }[]): ProposedLabel[] {
  const ranked = found.toSorted((a, b) => b.talkIds.length - a.talkIds.length);
  return ranked.map(({ name, description, talkIds }, index) => ({
    name,
    description: description || null,
    color: COLORS[index % COLORS.length] ?? '',
    relevanceScore: Math.round((100 * talkIds.length) / (ranked[0]?.talkIds.length || 1)) / 100,
    relatedTalkIds: talkIds,
  }));
}
