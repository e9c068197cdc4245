import { and, desc, eq, sql, type SQL } from 'drizzle-orm';
import { searchWordsOf } from '../../domain/engine/search-words.js';
import type { Cue } from '../../domain/media/cue.js';
import { passagesOf, textOf } from '../../domain/media/passage.js';
import type { Scope } from '../database.js';
import { queryOf, vectorOfWords } from '../full-text.js';
import { filter } from '../pagination.js';
import { playable } from './entry-descriptions.js';
import { assets, entries } from './tables.js';
import { captionPassages } from './viewing-tables.js';

const MAX_WORDS = 20;

export async function indexCaptions({ db, accountId }: Scope, assetId: string, cues: readonly Cue[]): Promise<void> {
  const passages = passagesOf(cues).map((its, position) => ({
    position,
    cues: its,
    words: searchWordsOf(textOf(its)).join(' '),
  }));
  await db.execute(sql`
    insert into ${captionPassages} (asset_id, account_id, position, cues, words)
    select ${assetId}::uuid, ${accountId}::int, position, cues, ${vectorOfWords(sql`words`)}
    from jsonb_to_recordset(${JSON.stringify(passages)}::jsonb) as passage (position int, cues jsonb, words text)`);
}

/** Without such as `what` and `the`, unless there is nothing else. */
async function tellingWordsOf({ db }: Scope, text: string): Promise<string[]> {
  const words = [...new Set(searchWordsOf(text))];
  const telling = await db.execute<{ word: string }>(sql`
    select word from unnest(${sql.param(words)}::text[]) word where length(to_tsvector('english', word)) > 0`);
  return (telling.length > 0 ? telling.map(({ word }) => word) : words).slice(0, MAX_WORDS);
}

export interface CaptionQuery {
  q: string;
  entryId?: string[];
  categoryId?: number[];
  limit: number;
}

/** Of playable entries. Passages that have more of the words come first. */
export async function searchCaptions(scope: Scope, { q, entryId, categoryId, limit }: CaptionQuery) {
  const words = await tellingWordsOf(scope, q);
  if (words.length === 0) return { words, passages: [] };
  const has = (query: SQL) => sql`${captionPassages.words} @@ (${query})`;
  const anyWord = sql.join(words.map(queryOf), sql` || `);
  const inCategory =
    categoryId &&
    sql`exists (
    select from category_entries placed where placed.entry_id = ${entries.id} and placed.status = 'active'
      and placed.category_id = any(${sql.param(categoryId)}::int[]))`;
  const passages = await scope.db
    .select({
      entryId: entries.id,
      entryName: entries.name,
      assetId: assets.id,
      language: assets.language,
      cues: captionPassages.cues,
    })
    .from(captionPassages)
    .innerJoin(assets, eq(assets.id, captionPassages.assetId))
    .innerJoin(entries, eq(entries.id, assets.entryId))
    .where(
      and(
        eq(captionPassages.accountId, scope.accountId),
        has(anyWord),
        playable,
        filter.oneOf(entries.id, entryId),
        inCategory,
      ),
    )
    .orderBy(
      desc(
        sql`(${sql.join(
          words.map((word) => sql`(${has(queryOf(word))})::int`),
          sql` + `,
        )})`,
      ),
      desc(sql`ts_rank(${captionPassages.words}, ${anyWord})`),
      assets.id,
      captionPassages.position,
    )
    .limit(limit);
  return { words, passages };
}
