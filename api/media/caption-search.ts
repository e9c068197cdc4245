import { z } from 'zod';
import { answerFrom } from '../../adapters/language-model/sourced-answer.js';
import type { Scope } from '../../db/database.js';
import * as stored from '../../db/media/caption-search.js';
import { FinalFault, PassingFault } from '../../adapters/hosted-faults.js';
import { Problem } from '../../domain/engine/problem.js';
import { bestMomentOf, textOf } from '../../domain/media/passage.js';
import { EXAMPLE_ID, id, integerId, integerIdText, requestBody, resource, text } from '../http/fields.js';
import { by } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { FOR_VIEWERS } from './entry-access.js';

const PASSAGES_FOR_AN_ANSWER = 8;

const hit = z.object({
  entryId: z.uuid(),
  entryName: z.string(),
  assetId: z.uuid(),
  language: z.string().nullable(),
  start: z.number().describe('In seconds.'),
  end: z.number(),
  text: z.string(),
  matches: z.array(z.string()).describe('The words of text that were sought.'),
});

const EXAMPLE_HIT = {
  entryId: EXAMPLE_ID,
  entryName: 'Opening keynote',
  assetId: EXAMPLE_ID,
  language: 'en',
  start: 192,
  end: 199.5,
  text: 'A durable timer outlives the process that set it.',
  matches: ['timer'],
};

const sought = text(500).trim().min(1);

async function findHits(scope: Scope, query: stored.CaptionQuery) {
  const { words, passages } = await stored.searchCaptions(scope, query);
  const hits = passages.map(({ cues, ...where }) => ({
    ...where,
    ...bestMomentOf(cues, words),
    passage: textOf(cues),
  }));
  // Passages overlap by a cue.
  return hits.filter(
    (it, index) => hits.findIndex(({ assetId, start }) => assetId === it.assetId && start === it.start) === index,
  );
}

export const searchCaptions = operation({
  ...FOR_VIEWERS,
  method: 'GET',
  path: '/captions/search',
  embeddable: true,
  summary: 'Find the moments at which something is said',
  description: 'In the captions of playable entries. Those with more of the words come first.',
  query: z.strictObject({
    q: sought,
    entryId: by.anyOf(id),
    categoryId: by.anyOf(integerIdText),
    limit: z.coerce.number<number>().int().min(1).max(100).default(20),
  }),
  output: resource(
    'CaptionHits',
    { hits: z.array(hit), canAnswer: z.boolean().describe('Whether a language model is set up for /captions/answer.') },
    { hits: [EXAMPLE_HIT], canAnswer: false },
  ),
  handle: async ({ scope, query, dependencies }) => ({
    hits: await findHits(scope, query),
    canAnswer: dependencies.languageModel !== undefined,
  }),
});

export const answerFromCaptions = operation({
  ...FOR_VIEWERS,
  method: 'POST',
  path: '/captions/answer',
  embeddable: true,
  changesNothing: true,
  summary: 'Answer a question from the captions, with its sources',
  body: requestBody(
    {
      q: sought,
      entryId: z.array(id).min(1).max(100).optional(),
      categoryId: z.array(integerId).min(1).max(100).optional(),
    },
    { q: 'What is a durable timer?' },
  ),
  output: resource(
    'CaptionAnswer',
    {
      sentences: z
        .array(z.object({ text: z.string(), sources: z.array(z.int()).describe('Places in hits, from 0.') }))
        .describe('None if the captions do not answer it, or no language model is set up.'),
      hits: z.array(hit),
    },
    { sentences: [{ text: 'It is a timer that outlives its process.', sources: [0] }], hits: [EXAMPLE_HIT] },
  ),
  // Each answer costs money, and anybody may be able to register.
  limits: async ({ caller, scope }) => [
    { name: 'answers', key: caller?.type === 'apiKey' ? caller.id : (scope.actor.ip ?? ''), points: 30, seconds: 600 },
    { name: 'answersOfAccount', key: '', points: 1000, seconds: 3600 },
  ],
  async handle({ scope, body, dependencies: { languageModel, log } }) {
    const hits = await findHits(scope, { ...body, limit: PASSAGES_FOR_AN_ANSWER });
    if (!languageModel || hits.length === 0) return { sentences: [], hits };
    try {
      const passages = hits.map(({ entryName, passage }) => ({ title: entryName, text: passage }));
      return { sentences: await answerFrom(languageModel, body.q, passages), hits };
    } catch (error) {
      if (!(error instanceof PassingFault || error instanceof FinalFault)) throw error;
      log.warn({ reason: error.message }, 'The language model gave no answer');
      throw new Problem('unavailable', 'modelUnavailable', 'The language model gave no answer. Try again later.', {
        retryAfterSeconds: 30,
      });
    }
  },
});
