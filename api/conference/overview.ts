import { z } from 'zod';
import { MAX_SLIDES_BYTES } from '../../adapters/schedules/slides-type.js';
import { findConference } from '../../db/conference/conferences.js';
import { readOverview, readRatingStatistics } from '../../db/conference/statistics.js';
import { getAccountSettings } from '../../db/identity/accounts.js';
import { findDefaultSender } from '../../db/messaging/email-providers.js';
import { LABELLING_METHODS } from '../../domain/conference/labelling.js';
import { DECISIONS, TALK_LIMITS, TALK_STATES } from '../../domain/conference/talk.js';
import { EXAMPLE_ID, EXAMPLE_TIME, id, resource, time } from '../http/fields.js';
import { operation } from '../http/operation.js';
import { FOR_ORGANIZERS, viewerOf } from './access.js';
import { EXAMPLE_CONFERENCE } from './conference-resource.js';
import { EXAMPLE_LABEL, EXAMPLE_PERSON, EXAMPLE_TALK } from './fields.js';
import { talkPresenter } from './talk-resource.js';

const counts = <Name extends string>(...names: Name[]) =>
  z.object(Object.fromEntries(names.map((name) => [name, z.int()])) as Record<Name, z.ZodInt>);

export const getDashboardStatistics = operation({
  ...FOR_ORGANIZERS,
  method: 'GET',
  path: '/dashboard/stats',
  summary: "Get the figures for an organizer's dashboard",
  query: z.strictObject({ conferenceId: id.optional().describe('All that you organize by default.') }),
  output: resource(
    'DashboardStatistics',
    {
      talks: counts('total', ...TALK_STATES),
      heldDecisions: counts(...DECISIONS),
      speakers: counts('total', 'withSubmissions', 'respondedToAcceptance'),
      ratings: counts('totalRatings', 'talksRated', 'talksUnrated', 'talksToRate').extend({
        averageRating: z.number().nullable(),
      }),
      schedule: counts('totalSlots', 'assignedSlots', 'unassignedSlots'),
      labels: z.object({
        total: z.int(),
        mostUsed: z.array(z.object({ id: z.uuid(), name: z.string(), usageCount: z.int() })),
      }),
      recentSubmissions: z.array(
        z.object({ id: z.uuid(), title: z.string(), speaker: z.string().nullable(), submittedAt: time }),
      ),
    },
    {
      talks: {
        total: 150,
        submitted: 100,
        waitingList: 5,
        pending: 10,
        accepted: 30,
        rejected: 2,
        declined: 1,
        withdrawn: 1,
        lapsed: 1,
      },
      heldDecisions: { pending: 0, waitingList: 0, rejected: 80 },
      speakers: { total: 171, withSubmissions: 171, respondedToAcceptance: 36 },
      ratings: { totalRatings: 450, averageRating: 3.8, talksRated: 140, talksUnrated: 9, talksToRate: 20 },
      schedule: { totalSlots: 48, assignedSlots: 30, unassignedSlots: 18 },
      labels: { total: 25, mostUsed: [{ id: EXAMPLE_ID, name: EXAMPLE_LABEL.name, usageCount: 45 }] },
      recentSubmissions: [
        { id: EXAMPLE_ID, title: EXAMPLE_TALK.title, speaker: EXAMPLE_PERSON.fullName, submittedAt: EXAMPLE_TIME },
      ],
    },
  ),
  async handle(call) {
    const { scope, query } = call;
    const viewer = viewerOf(call);
    const { recent, ...overview } = await readOverview(scope, viewer, query.conferenceId);
    const rated = await readRatingStatistics(scope, viewer, query.conferenceId);
    return {
      ...overview,
      ratings: {
        ...rated,
        talksRated: rated.totalTalksRated,
        talksUnrated: rated.unratedCount,
        talksToRate: rated.toRateCount,
      },
      recentSubmissions: recent
        .map(talkPresenter(call))
        .map((talk) => ({ ...talk, speaker: talk.speaker?.fullName ?? null })),
    };
  },
});

const SUBMISSION = {
  minTitleLength: TALK_LIMITS.title.min,
  maxTitleLength: TALK_LIMITS.title.max,
  minSummaryLength: TALK_LIMITS.shortSummary.min,
  maxSummaryLength: TALK_LIMITS.shortSummary.max,
  maxDescriptionLength: TALK_LIMITS.longDescription.max,
  maxSlidesBytes: MAX_SLIDES_BYTES,
};

export const getConferenceConfiguration = operation({
  ...FOR_ORGANIZERS,
  method: 'GET',
  path: '/configuration',
  summary: 'See how the call for papers is set up',
  description: 'The integrations are those of the API process. No secret is shown.',
  output: resource(
    'ConferenceConfiguration',
    {
      conference: z
        .object({ id: z.uuid(), name: z.string(), shortName: z.string().nullable(), year: z.int() })
        .nullable()
        .describe('The active one.'),
      features: z.object({
        speakerRegistration: z.boolean(),
        anonymousReview: z.boolean(),
        labellingMethods: z.array(z.enum(LABELLING_METHODS)),
      }),
      integrations: z.object({
        socialLogins: z.array(z.string()),
        languageModelConfigured: z.boolean(),
        mailSenderConfigured: z.boolean(),
      }),
      submission: counts(...(Object.keys(SUBMISSION) as (keyof typeof SUBMISSION)[])),
    },
    {
      conference: { id: EXAMPLE_ID, name: EXAMPLE_CONFERENCE.name, shortName: null, year: 2027 },
      features: { speakerRegistration: true, anonymousReview: false, labellingMethods: ['keywords'] },
      integrations: { socialLogins: ['github'], languageModelConfigured: false, mailSenderConfigured: true },
      submission: SUBMISSION,
    },
  ),
  async handle({ scope, dependencies: { labellers, socialProviders, settings } }) {
    const active = await findConference(scope, undefined);
    return {
      conference: active ? { ...active, year: Number(active.startDate.slice(0, 4)) } : null,
      features: {
        speakerRegistration: (await getAccountSettings(scope)).registration,
        anonymousReview: active?.anonymousReview ?? false,
        labellingMethods: LABELLING_METHODS.filter((method) => labellers[method]),
      },
      integrations: {
        socialLogins: socialProviders.map(({ name }) => name),
        languageModelConfigured: labellers.languageModel !== undefined,
        mailSenderConfigured: Boolean((await findDefaultSender(scope, null)) ?? settings.mailFrom),
      },
      submission: SUBMISSION,
    };
  },
});
