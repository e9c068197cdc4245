// Gives a talk the labels that it is most like: by the words that they share, and by meaning where there is a model.
import {
  commonTopics,
  sharedWeight,
  withoutMarkup,
  wordWeigher,
  type TalkText,
} from '../../domain/conference/keywords.js';
import { MAX_LABELS_PER_TALK, MAX_PROPOSED_LABELS } from '../../domain/conference/labelling.js';
import type { Embedder } from '../moderation/classifier/text-classifier.js';
import type { Labeller } from './labeller.js';

/** A label must come this near to the best one to be given as well. */
const NEAR_THE_BEST = 0.85;
/** Below these, a talk is like none of the labels. */
const LEAST_LIKENESS = { words: 0.02, withMeaning: 0.15 };
const NEAREST_EXAMPLES = 3;

const dot = (a: Float32Array, b: Float32Array) => a.reduce((sum, value, index) => sum + value * (b[index] ?? 0), 0);

export function likenessLabeller(embedder?: Embedder): Labeller {
  const least = embedder ? LEAST_LIKENESS.withMeaning : LEAST_LIKENESS.words;
  return {
    propose: async (talks, taken) => commonTopics(talks, taken, MAX_PROPOSED_LABELS),

    async prepare(candidates, talks, signal) {
      const weigh = wordWeigher(talks);
      async function read(texts: TalkText[]) {
        const meanings = await embedder?.ask(
          texts.map(({ title, text }) => `${title}. ${withoutMarkup(text)}`),
          signal,
        );
        return texts.map((text, index) => ({ id: text.id, words: weigh(text), meaning: meanings?.[index] }));
      }
      type Reading = Awaited<ReturnType<typeof read>>[number];
      const likeness = (a: Reading, b: Reading) =>
        sharedWeight(a.words, b.words) + (a.meaning && b.meaning ? dot(a.meaning, b.meaning) : 0);

      const labels: { name: string; readings: Reading[] }[] = [];
      for (const { name, description, examples } of candidates)
        labels.push({ name, readings: await read([{ id: '', title: name, text: description ?? '' }, ...examples]) });

      /** A talk is no example for itself. Examples can raise a label, and never lower it. */
      function scoreOf(talk: Reading, readings: Reading[]): number {
        const [byName = 0, ...byExample] = readings.filter(({ id }) => id !== talk.id).map((it) => likeness(talk, it));
        const nearest = byExample.toSorted((a, b) => b - a).slice(0, NEAREST_EXAMPLES);
        const mean = nearest.reduce((sum, value) => sum + value, 0) / (nearest.length || 1);
        return Math.max(byName, (byName + 2 * mean) / 3);
      }

      function labelsOf(talk: Reading): string[] {
        const ranked = labels
          .map(({ name, readings }) => ({ name, score: scoreOf(talk, readings) }))
          .toSorted((a, b) => b.score - a.score);
        const bar = Math.max(least, NEAR_THE_BEST * (ranked[0]?.score ?? 0));
        return ranked.slice(0, MAX_LABELS_PER_TALK).flatMap(({ name, score }) => (score >= bar ? name : []));
      }

      return async (batch) => new Map((await read(batch)).map((talk) => [talk.id, labelsOf(talk)]));
    },
  };
}
