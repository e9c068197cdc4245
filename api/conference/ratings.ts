import { z } from 'zod';
import * as stored from '../../db/conference/ratings.js';
import { readRatingStatistics } from '../../db/conference/statistics.js';
import { EXAMPLE_ID, EXAMPLE_ROW, id, idParams, requestBody, resource, row, text } from '../http/fields.js';
import { listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { FOR_REVIEWERS, forbidden, lockSeenTalk, seeTalk, viewerOf, type SeenTalk } from './access.js';
import { EXAMPLE_PERSON, EXAMPLE_TALK, person } from './fields.js';

const verdict = { rating: z.int().min(1).max(5), notes: text(1000).nullable() };

const rating = resource(
  'Rating',
  { ...row, talkId: z.uuid(), reviewerId: z.uuid(), reviewer: person, ...verdict },
  {
    ...EXAMPLE_ROW,
    talkId: EXAMPLE_ID,
    reviewerId: EXAMPLE_ID,
    reviewer: EXAMPLE_PERSON,
    rating: 5,
    notes: 'Clear aims.',
  },
);

function raterOf(call: Call, { talk, sight }: SeenTalk) {
  if (!sight.seesRatings) throw forbidden('Nobody rates their own talk, or sees its ratings.', 'ownTalk');
  return { talkId: talk.id, reviewerId: viewerOf(call).id };
}

export const rateTalk = operation({
  ...FOR_REVIEWERS,
  method: 'POST',
  path: '/talks/{id}/rate',
  summary: 'Rate a talk, or change your rating',
  params: idParams,
  body: requestBody({ ...verdict, notes: verdict.notes.optional() }, { rating: 5, notes: 'Clear aims.' }),
  output: rating,
  handle: async (call) => stored.rate(call.scope, raterOf(call, await lockSeenTalk(call, call.params.id)), call.body),
});

export const getOwnRating = operation({
  ...FOR_REVIEWERS,
  method: 'GET',
  path: '/talks/{id}/rate/mine',
  summary: 'Get your rating of a talk',
  params: idParams,
  output: rating,
  handle: async (call) => stored.getRating(call.scope, raterOf(call, await seeTalk(call, call.params.id))),
});

export const deleteOwnRating = operation({
  ...FOR_REVIEWERS,
  method: 'DELETE',
  path: '/talks/{id}/rate',
  summary: 'Delete your rating of a talk',
  params: idParams,
  handle: async (call) => stored.deleteRating(call.scope, raterOf(call, await seeTalk(call, call.params.id))),
});

export const listRatings = operation({
  ...FOR_REVIEWERS,
  method: 'GET',
  path: '/talks/{id}/ratings',
  summary: 'List the ratings of a talk',
  params: idParams,
  query: listQuery(stored.ratingListing, 'createdAt', {}),
  output: listOf(rating).extend({ average: z.number().nullable() }),
  async handle(call) {
    const seen = await seeTalk(call, call.params.id);
    const page = await stored.listRatings(call.scope, raterOf(call, seen).talkId, call.query);
    return { ...listed(call, page), average: seen.talk.averageRating };
  },
});

export const getRatingStatistics = operation({
  ...FOR_REVIEWERS,
  method: 'GET',
  path: '/ratings/statistics',
  summary: 'Get figures about the ratings',
  description: 'Over the talks that you review. Your own talks count in none of them.',
  query: z.strictObject({ conferenceId: id.optional() }),
  output: resource(
    'RatingStatistics',
    {
      totalRatings: z.int(),
      totalTalksRated: z.int(),
      averageRating: z.number().nullable(),
      unratedCount: z.int(),
      toRateCount: z.int().describe('Those that wait for your own rating.'),
      distribution: z.record(z.string(), z.int()),
      topRatedTalks: z.array(
        z.object({ id: z.uuid(), title: z.string(), averageRating: z.number(), ratingCount: z.int() }),
      ),
      reviewers: z.array(person.extend({ ratingCount: z.int() })),
    },
    {
      totalRatings: 2,
      totalTalksRated: 1,
      averageRating: 4.5,
      unratedCount: 25,
      toRateCount: 25,
      distribution: { 1: 0, 2: 0, 3: 0, 4: 1, 5: 1 },
      topRatedTalks: [{ id: EXAMPLE_ID, title: EXAMPLE_TALK.title, averageRating: 4.5, ratingCount: 2 }],
      reviewers: [{ ...EXAMPLE_PERSON, ratingCount: 1 }],
    },
  ),
  handle: (call) => readRatingStatistics(call.scope, viewerOf(call), call.query.conferenceId),
});
