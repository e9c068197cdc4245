// What a labeller reads.
import { and, eq, isNotNull, isNull, sql } from 'drizzle-orm';
import { groupedBy } from '../../domain/engine/grouping.js';
import type { Scope } from '../database.js';
import { labels, labelSuggestions, talkLabels } from './label-tables.js';
import { talks } from './tables.js';

const MAX_EXAMPLES = 10;

const TALK_TEXT = {
  id: talks.id,
  title: talks.title,
  text: sql<string>`left(concat_ws(e'\\n', ${talks.subtitle}, ${talks.shortSummary}, ${talks.longDescription}), 6000)`,
};

export function readTalksOfJob({ db }: Scope, jobId: string) {
  return db
    .select({ ...TALK_TEXT, isRead: sql<boolean>`${labelSuggestions.suggestedLabels} is not null` })
    .from(labelSuggestions)
    .innerJoin(talks, eq(talks.id, labelSuggestions.talkId))
    .where(eq(labelSuggestions.jobId, jobId))
    .orderBy(talks.id);
}

export async function hasUnreadTalks({ db }: Scope, jobId: string): Promise<boolean> {
  const isUnread = and(eq(labelSuggestions.jobId, jobId), isNull(labelSuggestions.suggestedLabels));
  return (await db.$count(labelSuggestions, isUnread)) > 0;
}

/** The account's labels, each with talks that people gave it to. */
export async function readCandidates({ db, accountId }: Scope) {
  const given = db
    .select({
      talkId: talkLabels.talkId,
      labelId: talkLabels.labelId,
      age: sql<number>`row_number() over (partition by ${talkLabels.labelId} order by ${talkLabels.talkId} desc)`.as(
        'age',
      ),
    })
    .from(talkLabels)
    .where(and(eq(talkLabels.accountId, accountId), isNotNull(talkLabels.addedById)))
    .as('given');
  const examples = await db
    .select({ ...TALK_TEXT, labelId: given.labelId })
    .from(given)
    .innerJoin(talks, eq(talks.id, given.talkId))
    .where(sql`${given.age} <= ${MAX_EXAMPLES}`);
  const byLabel = groupedBy(examples, ({ labelId }) => labelId);
  const stored = await db.select().from(labels).where(eq(labels.accountId, accountId)).orderBy(labels.id);
  return stored.map(({ id, name, description }) => ({ name, description, examples: byLabel.get(id) ?? [] }));
}
