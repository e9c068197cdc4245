import { sql, type SQL } from 'drizzle-orm';
import { customType } from 'drizzle-orm/pg-core';
import { searchWordsOf } from '../domain/engine/search-words.js';

export const tsvector = customType<{ data: string }>({ dataType: () => 'tsvector' });

/** Each word as it is written, which works in any language, and by its English stem. */
export function vectorOf(text: string): SQL {
  const words = searchWordsOf(text).join(' ');
  return sql`(to_tsvector('simple', ${words}) || to_tsvector('english', ${words}))`;
}

/** Matches a word that starts with this one, or shares its stem. */
export const queryOf = (word: string) =>
  sql`(to_tsquery('simple', ${`${word}:*`}) || plainto_tsquery('english', ${word}))`;
