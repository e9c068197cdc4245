// Who sees what of a talk.
import type { TalkState } from './talk.js';

/** The conferences in which somebody holds a permission. */
export type Reach = 'all' | readonly string[];

export interface Viewer {
  /** Of the user, or of the key. */
  id: string;
  isPerson: boolean;
  reviews: Reach;
  organizes: Reach;
}

export const reaches = (reach: Reach, conferenceId: string) => reach === 'all' || reach.includes(conferenceId);

interface Seen {
  conferenceId: string;
  state: TalkState;
  anonymousReview: boolean;
  speakers: readonly { userId: string | null }[];
}

export function sightOf(viewer: Viewer, { conferenceId, state, anonymousReview, speakers }: Seen) {
  const isSpeaker = speakers.some(({ userId }) => userId === viewer.id);
  const organizes = reaches(viewer.organizes, conferenceId);
  const judges = organizes || reaches(viewer.reviews, conferenceId);
  // Organizers rate too, so they are kept from the names like anybody else. Their programs are not.
  const isAnonymous = anonymousReview && state === 'submitted' && (viewer.isPerson || !organizes);
  return {
    isSpeaker,
    organizes,
    seesTalk: isSpeaker || judges,
    seesSpeakers: isSpeaker || !isAnonymous,
    seesRatings: judges && !isSpeaker,
    seesHeldDecision: organizes && !isSpeaker,
  };
}

export type Sight = ReturnType<typeof sightOf>;
