import { listedWordsIn } from '../lexicon.js';
import { FRAMING_GROUPS, groupOf } from './word-groups.js';

export interface SparseVector {
  indices: Int32Array;
  values: Float32Array;
}

/** Features are hashed, so the weights hold no words of the training data. Those of word groups come first. */
const GROUP_SLOTS = 2048;
export const FEATURE_SLOTS = GROUP_SLOTS + 2 ** 15;

/** Added to every text's length, so that the two words of a title do not each weigh as much as a paragraph. */
const LENGTH_PRIOR = 60;
const GROUP_SCALE = 0.08;
/** How many words apart two groups still count as a pair. */
const REACH = 8;

/** Any change here or in the word groups needs new weights: see docs/detectors.md. */
export function featuresOf(text: string): SparseVector {
  const words = wordsOf(text);
  const spelling = new Set<number>();
  const add = (feature: string) => spelling.add(GROUP_SLOTS + (hashOf(feature) % (FEATURE_SLOTS - GROUP_SLOTS)));
  for (const [index, word] of words.entries()) {
    add(`w ${word}`);
    if (index > 0) add(`p ${words[index - 1]} ${word}`);
    const padded = `<${word}>`;
    for (let start = 0; start + 4 <= padded.length; start++) add(padded.slice(start, start + 4));
  }

  const vector = new Map([...spelling].map((slot) => [slot, 1 / Math.sqrt(spelling.size + LENGTH_PRIOR)]));
  for (const [feature, examples] of groupFeaturesOf(text, words))
    vector.set(hashOf(feature) % GROUP_SLOTS, GROUP_SCALE * Math.log2(1 + examples.size));
  return { indices: Int32Array.from(vector.keys()), values: Float32Array.from(vector.values()) };
}

/** Each with its distinct examples: a talk that says "kill" ten times is about processes. */
function groupFeaturesOf(text: string, words: string[]): Map<string, Set<string>> {
  const features = new Map<string, Set<string>>();
  const add = (feature: string, example: string) =>
    features.set(feature, (features.get(feature) ?? new Set<string>()).add(example));

  for (const { start, end, listing } of listedWordsIn(text)) add(listing, text.slice(start, end).toLowerCase());
  const grouped = words.flatMap((word, place) => {
    const group = groupOf(word);
    return group ? [{ word, place, group, framing: FRAMING_GROUPS.has(group) }] : [];
  });
  for (const [index, one] of grouped.entries()) {
    if (!one.framing) add(one.group, one.word);
    for (const other of grouped.slice(index + 1, index + 1 + REACH)) {
      if (other.place - one.place > REACH || other.word === one.word || (one.framing && other.framing)) continue;
      add([one.group, other.group].toSorted().join(' '), one.framing ? other.word : one.word);
    }
  }
  return features;
}

const LOOKALIKES: Record<string, string> = { 0: 'o', 1: 'i', 3: 'e', 4: 'a', 5: 's', $: 's' };

function wordsOf(text: string): string[] {
  const plain = text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/https?:\/\/\S+|[\p{M}\p{Cf}'’]/gu, '')
    .replace(/(?<=[a-z])[01345$](?=[a-z])/g, (sign) => LOOKALIKES[sign] ?? sign)
    .replace(/(\p{L})\1{2,}/gu, (run, letter: string) => (letter === 'x' ? run : letter + letter));
  return plain.match(/\p{L}+/gu) ?? [];
}

/** FNV-1a. */
function hashOf(feature: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < feature.length; index++) hash = Math.imul(hash ^ feature.charCodeAt(index), 0x01000193);
  return (hash ^ (hash >>> 15)) >>> 0;
}

export function denseVector(values: Float32Array): SparseVector {
  return { indices: Int32Array.from(values.keys()), values };
}
