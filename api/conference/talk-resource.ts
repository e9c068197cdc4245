import { z } from 'zod';
import { getDetailedTalk, type DetailedTalk } from '../../db/conference/talk-search.js';
import { sightOf } from '../../domain/conference/viewer.js';
import { talkDecisionContract } from '../../workflows/conference/talk-decision.contract.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { EXAMPLE_ID, EXAMPLE_ROW, EXAMPLE_TIME, resource, row, time, workflowLink } from '../http/fields.js';
import { API_ROOT, type Call } from '../http/operation.js';
import { viewerOf } from './access.js';
import { decision, EXAMPLE_LABEL, EXAMPLE_PERSON, EXAMPLE_TALK, labelOnTalk, person, talkState } from './fields.js';

const anyText = z.string().nullable();
const speaker = person.extend({
  userId: z.uuid().nullable().describe('Null for somebody who came with an imported schedule.'),
  email: anyText.describe('For its speakers and the organizers.'),
  bio: anyText,
});
const exampleSpeaker = { ...EXAMPLE_PERSON, userId: EXAMPLE_ID, email: 'ana@example.com', bio: null };

const EXAMPLE_TALK_RESOURCE = {
  ...EXAMPLE_ROW,
  ...EXAMPLE_TALK,
  conferenceId: EXAMPLE_ID,
  subtitle: null,
  longDescription: null,
  topic: null,
  format: null,
  language: null,
  speakerId: EXAMPLE_ID,
  speaker: exampleSpeaker,
  speakers: [exampleSpeaker],
  slidesUrl: null,
  state: 'submitted' as const,
  heldState: null,
  waitingListRank: null,
  acceptanceDeadline: null,
  labels: [EXAMPLE_LABEL],
  averageRating: 4.5,
  ratingCount: 2,
  slot: null,
  submittedAt: EXAMPLE_TIME,
  workflow: null,
};

export const talk = resource(
  'Talk',
  {
    ...row,
    conferenceId: z.uuid(),
    title: z.string(),
    subtitle: anyText,
    shortSummary: z.string(),
    longDescription: anyText,
    topic: anyText,
    format: anyText,
    language: anyText,
    speakerId: z.uuid().nullable(),
    speaker: speaker.nullable().describe('The first of speakers.'),
    speakers: z.array(speaker).describe('Empty during an anonymous review.'),
    slidesUrl: anyText,
    state: talkState,
    heldState: decision
      .nullable()
      .describe('A decision that waits for its release. For organizers, and never on their own talk.'),
    waitingListRank: z.int().nullable().describe('Shown as heldState is.'),
    acceptanceDeadline: time.nullable().describe('Set when the offer is sent.'),
    labels: z.array(labelOnTalk),
    averageRating: z.number().nullable(),
    ratingCount: z.int().nullable().describe('Null for its own speakers.'),
    slot: z.object({ id: z.uuid(), trackId: z.uuid(), trackName: z.string(), startsAt: time, endsAt: time }).nullable(),
    submittedAt: time,
    workflow: workflowLink.nullable().describe('From the first mail about a decision on.'),
  },
  EXAMPLE_TALK_RESOURCE,
);

/** The one place that takes out of a talk what the caller may not see. */
export function talkPresenter(call: Pick<Call, 'caller' | 'scope' | 'dependencies'>) {
  const viewer = viewerOf(call);
  return (stored: DetailedTalk) => {
    const { isSpeaker, organizes, seesSpeakers, seesRatings, seesHeldDecision } = sightOf(viewer, stored);
    const speakers = seesSpeakers
      ? stored.speakers.map((it) => ({ ...it, email: isSpeaker || organizes ? it.email : null }))
      : [];
    const hasRun = stored.lastToldAt !== null || stored.owedNotice !== null;
    return {
      ...stored,
      ...(!seesRatings && { averageRating: null, ratingCount: null }),
      ...(!seesHeldDecision && { heldState: null, waitingListRank: null }),
      speakers,
      speaker: speakers[0] ?? null,
      speakerId: speakers[0]?.id ?? null,
      slidesUrl: stored.slides && seesSpeakers ? `${API_ROOT}/talks/${stored.id}/slides` : null,
      slot: stored.schedulePublished || organizes ? stored.slot : null,
      submittedAt: stored.createdAt,
      workflow: hasRun ? call.dependencies.temporal.linkTo(workflowIdOf(talkDecisionContract, stored.id)) : null,
    };
  };
}

export const presentTalk = async (call: Call, id: string) => talkPresenter(call)(await getDetailedTalk(call.scope, id));

export const conferenceData = z.object({
  talks: z.array(
    z.object({
      id: z.uuid(),
      title: z.string(),
      shortSummary: z.string(),
      longDescription: anyText,
      state: talkState,
      createdAt: time,
    }),
  ),
  ratings: z.array(z.object({ talkId: z.uuid(), rating: z.int(), notes: anyText, createdAt: time })),
  followedTalkIds: z.array(z.uuid()),
});
