// `sightOf` as conditions, for queries on `talks`.
import { and, eq, not, or, sql, type SQL } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import type { Reach, Viewer } from '../../domain/conference/viewer.js';
import { isAnyOf } from '../columns.js';
import type { Scope } from '../database.js';
import { filter } from '../pagination.js';
import { isSpokenBy } from './speakers.js';
import { talks } from './tables.js';

export const isWithin = (conferenceId: PgColumn, reach: Reach): SQL =>
  reach === 'all' ? sql`true` : isAnyOf(conferenceId, reach);

export function isJudgedBy({ accountId }: Scope, viewer: Viewer, conferenceId?: string): SQL | undefined {
  return and(
    eq(talks.accountId, accountId),
    or(isWithin(talks.conferenceId, viewer.reviews), isWithin(talks.conferenceId, viewer.organizes)),
    filter.equal(talks.conferenceId, conferenceId),
  );
}

export const showsRatingsTo = (viewer: Viewer) => not(isSpokenBy(viewer.id));

export const showsHeldDecisionTo = (viewer: Viewer) =>
  and(isWithin(talks.conferenceId, viewer.organizes), showsRatingsTo(viewer));

export const showsSlotTo = (viewer: Viewer) => sql`(${isWithin(talks.conferenceId, viewer.organizes)}
  or exists (select from conferences own where own.id = talks.conference_id and own.schedule_published))`;
