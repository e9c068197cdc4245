// Captions are searched in passages, since a sentence rarely fits into one cue.
import { searchWordsOf } from '../engine/search-words.js';
import type { Cue } from './cue.js';

const PASSAGE_CHARACTERS = 400;
const MAX_CUE_CHARACTERS = 2000;
/** After a silence this long, the talk is likely about something else. */
const SILENCE_SECONDS = 20;

/** Each starts with the last cue of the one before, so that no phrase is cut in two. */
export function passagesOf(cues: readonly Cue[]): Cue[][] {
  const passages: Cue[][] = [];
  let length = 0;
  for (const { start, end, text } of cues.toSorted((a, b) => a.start - b.start)) {
    const cue = {
      start,
      end,
      text: text
        .replace(/[\s\0]+/g, ' ')
        .slice(0, MAX_CUE_CHARACTERS)
        .toWellFormed()
        .trim(),
    };
    const last = passages.at(-1)?.at(-1);
    if (!cue.text) continue;
    const follows = last && cue.start - last.end < SILENCE_SECONDS;
    if (!follows || length > PASSAGE_CHARACTERS) {
      passages.push(follows ? [last] : []);
      length = 0;
    }
    passages.at(-1)?.push(cue);
    length += cue.text.length;
  }
  return passages;
}

export const textOf = (cues: readonly Cue[]) => cues.map(({ text }) => text).join(' ');

/** Rougher than the stemmer of Postgres, which has found the passage already. */
const stemOf = (word: string) =>
  word
    .replace(/(?<=...)(ations?|ions?|ing|ies|ied|e?d|e?s|ly)$/, '')
    .replace(/(?<=...)[ey]$/, '')
    .replace(/(.)\1$/, '$1');

/** The moment in a passage at which most of the sought words are said, and the words as they are written there. */
export function bestMomentOf(cues: readonly Cue[], sought: readonly string[]) {
  const meant = (written: string) => {
    const [word = ''] = searchWordsOf(written);
    return sought.find((it) => word.startsWith(it) || stemOf(word) === stemOf(it));
  };
  const matchesIn = (text: string) =>
    (text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{M}\p{N}]+/gu) ?? []).filter(meant);
  const scores = cues.map((cue, index) =>
    matchesIn(cue.text).length === 0 ? 0 : new Set(matchesIn(textOf(cues.slice(index, index + 2))).map(meant)).size,
  );
  const best = scores.indexOf(Math.max(...scores));
  const shown = cues.slice(best, best + 3);
  const text = textOf(shown);
  return { start: shown[0]?.start ?? 0, end: shown.at(-1)?.end ?? 0, text, matches: [...new Set(matchesIn(text))] };
}
