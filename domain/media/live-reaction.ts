export const LIVE_REACTIONS = ['heart', 'clap', 'laugh', 'wow', 'think'] as const;
export type LiveReaction = (typeof LIVE_REACTIONS)[number];
