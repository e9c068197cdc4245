import { and, eq, getTableColumns } from 'drizzle-orm';
import { notFound } from '../../domain/engine/problem.js';
import { isAnyOf } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { users } from '../identity/tables.js';
import { readPage, type PageRequest, type SortFieldOf } from '../pagination.js';
import { ratings } from './tables.js';

interface Rater {
  talkId: string;
  reviewerId: string;
}

const theirs = ({ talkId, reviewerId }: Rater) => and(eq(ratings.talkId, talkId), eq(ratings.reviewerId, reviewerId));

const selectRatings = ({ db }: Scope) =>
  db
    .select({ ...getTableColumns(ratings), reviewer: { id: ratings.reviewerId, fullName: users.fullName } })
    .from(ratings)
    .leftJoin(users, eq(users.id, ratings.reviewerId));

export async function getRating(scope: Scope, rater: Rater) {
  const [rating] = await selectRatings(scope).where(theirs(rater));
  return rating ?? notFound('rating of yours');
}

/** The event leaves the rating out, since the talk's speaker may be able to read it. */
export async function rate(scope: Scope, rater: Rater, verdict: { rating: number; notes?: string | null }) {
  const { id } = theRow(
    await scope.db
      .insert(ratings)
      .values({ ...rater, ...verdict, accountId: scope.accountId })
      .onConflictDoUpdate({ target: [ratings.talkId, ratings.reviewerId], set: verdict })
      .returning({ id: ratings.id }),
  );
  await recordEvent(scope, 'talk.rated', rater.talkId, { ratingId: id });
  return getRating(scope, rater);
}

export async function deleteRating(scope: Scope, rater: Rater): Promise<void> {
  const [rating = notFound('rating of yours')] = await scope.db.delete(ratings).where(theirs(rater)).returning();
  await recordEvent(scope, 'talk.ratingRemoved', rater.talkId, { ratingId: rating.id });
}

export const ratingListing = {
  table: ratings,
  key: ratings.id,
  sortable: { createdAt: ratings.createdAt, rating: ratings.rating },
};

export async function listRatings(scope: Scope, talkId: string, query: PageRequest<SortFieldOf<typeof ratingListing>>) {
  const page = await readPage(scope, ratingListing, query, [eq(ratings.talkId, talkId)]);
  const named = await selectRatings(scope).where(
    isAnyOf(
      ratings.id,
      page.items.map(({ id }) => id),
    ),
  );
  return { ...page, items: page.items.flatMap(({ id }) => named.find((it) => it.id === id) ?? []) };
}
