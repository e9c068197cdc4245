import { sql, type SQL } from 'drizzle-orm';
import { customType } from 'drizzle-orm/pg-core';
import { searchWordsOf } from '../domain/engine/search-words.js';

export const tsvector = customType<{ data: string }>({ dataType: () => 'tsvector' });

/** Each word as it is written, which works in any language, and by its English stem. */
export const vectorOfWords = (words: SQL | string): SQL =>
  sql`(to_tsvector('simple', ${words}) || to_tsvector('english', ${words}))`;

export const vectorOf = (text: string): SQL => vectorOfWords(searchWordsOf(text).join(' '));

/** Matches a word that starts with this one, or shares its stem. */
export const queryOf = (word: string) =>
  sql`(to_tsquery('simple', ${`${word}:*`}) || plainto_tsquery('english', ${word}))`;
