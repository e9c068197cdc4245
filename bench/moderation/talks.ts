import { convert } from 'html-to-text';
import type { Cue } from '../../domain/media/cue.js';
import { SCHEDULES, talksOf } from '../conference/real-schedules.js';

export interface Talk {
  name: string;
  description: string;
}

const WORDS_A_SECOND = 2.5;
const WORDS_A_CUE = 8;

/** Real talks that have a description. Nothing is trained or tuned on them. */
export function readTalks(): Talk[] {
  return SCHEDULES.flatMap(talksOf)
    .map((event) => ({
      name: event.title ?? '',
      description: convert(`${event.abstract ?? ''}\n${event.description ?? ''}`, { wordwrap: false }).trim(),
    }))
    .filter(({ description }) => description);
}

/** The descriptions read aloud at 150 words a minute, as one caption track for each full hour. */
export function spokenHours(talks: readonly Talk[]): Cue[][] {
  const words = talks.flatMap(({ description }) => description.split(/\s+/));
  const wordsAnHour = 3600 * WORDS_A_SECOND;
  return Array.from({ length: Math.floor(words.length / wordsAnHour) }, (_, hour) =>
    Array.from({ length: wordsAnHour / WORDS_A_CUE }, (_cue, index) => {
      const first = index * WORDS_A_CUE;
      const text = words.slice(hour * wordsAnHour + first, hour * wordsAnHour + first + WORDS_A_CUE).join(' ');
      return { start: first / WORDS_A_SECOND, end: (first + WORDS_A_CUE) / WORDS_A_SECOND, text };
    }),
  );
}
