import { and, or, sql, type SQL } from 'drizzle-orm';
import type { Attachment } from '../../domain/inbox/communication.js';
import { ACCENTS, searchWordsOf } from '../../domain/engine/search-words.js';
import { queryOf, vectorOf } from '../full-text.js';
import { filter } from '../pagination.js';
import { nameOf } from './communications.js';
import { communications } from './tables.js';

export function indexedWords(message: { subject: string; content: string; attachments?: Attachment[] }): SQL {
  const { subject, content, attachments = [] } = message;
  const rest = [content, ...attachments.map(({ filename }) => filename)].join(' ');
  return sql`setweight(${vectorOf(subject)}, 'A') || ${vectorOf(rest)}`;
}

const MAX_WORDS = 20;
/** Without accents, as the words are that are sought in it. */
const SENDER_NAME = sql`normalize(
  regexp_replace(normalize(${nameOf(sql`communications.sender_id`)}, nfkd), ${ACCENTS.source}, '', 'g'), nfc)`;

/** A message matches if each word starts or shares its stem with one of its own, or is in its sender's name. */
export function searchFor(text: string): { matches: SQL | undefined; relevance: SQL } {
  const words = [...new Set(searchWordsOf(text))].slice(0, MAX_WORDS);
  const senderHas = (part: string) => filter.containing(SENDER_NAME, part);
  if (words.length === 0) return { matches: senderHas(text), relevance: sql`0::real` };

  const hasEachWord = and(
    ...words.map((word) => or(sql`${communications.words} @@ ${queryOf(word)}`, senderHas(word))),
  );
  return {
    matches: hasEachWord,
    relevance: sql`ts_rank(${communications.words}, ${sql.join(words.map(queryOf), sql` || `)})`,
  };
}
