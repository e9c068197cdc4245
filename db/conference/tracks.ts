import { count, eq } from 'drizzle-orm';
import { notFound, Problem } from '../../domain/engine/problem.js';
import { counted } from '../../domain/engine/wording.js';
import { isAnyOf, ownRow } from '../columns.js';
import { theRow, unlessDuplicate, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { filter, readPage, type PageRequest, type SortFieldOf } from '../pagination.js';
import { slots, tracks, type TrackRow } from './schedule-tables.js';
import { conferences } from './tables.js';

type TrackInput = Omit<typeof tracks.$inferInsert, 'accountId'>;

const nameTaken = () => new Problem('conflict', 'alreadyExists', 'The conference has a track of this name.');

export async function createTrack(scope: Scope, input: TrackInput): Promise<TrackRow> {
  const insert = scope.db.insert(tracks).values({ ...input, accountId: scope.accountId });
  const track = theRow(await unlessDuplicate(insert.returning(), nameTaken));
  await recordEvent(scope, 'track.created', track.id, { conferenceId: track.conferenceId });
  return track;
}

export async function findTrack(scope: Scope, id: string): Promise<TrackRow | undefined> {
  const [track] = await scope.db
    .select()
    .from(tracks)
    .where(ownRow(scope, tracks, id));
  return track;
}

export const getTrack = async (scope: Scope, id: string) => (await findTrack(scope, id)) ?? notFound('track');

export async function updateTrack(scope: Scope, id: string, changes: Partial<TrackInput>): Promise<TrackRow> {
  const update = scope.db
    .update(tracks)
    .set({ ...changes, updatedAt: new Date() })
    .where(eq(tracks.id, id));
  const [track = notFound('track')] = await unlessDuplicate(update.returning(), nameTaken);
  await recordUpdate(scope, 'track.updated', id, changes);
  return track;
}

/** Call it under the conference's lock. */
export async function deleteTrack(scope: Scope, { id, conferenceId }: TrackRow): Promise<void> {
  const its = await scope.db.$count(slots, eq(slots.trackId, id));
  if (its > 0)
    throw new Problem('conflict', 'hasSlots', `The track has ${counted(its, 'slot')}. Move or delete them first.`);
  await scope.db.delete(tracks).where(eq(tracks.id, id));
  await recordEvent(scope, 'track.deleted', id, { conferenceId });
}

/** In the order in which they were made. */
export function tracksOf({ db }: Scope, conferenceId: string): Promise<TrackRow[]> {
  return db.select().from(tracks).where(eq(tracks.conferenceId, conferenceId)).orderBy(tracks.id);
}

export async function withTrackDetails({ db }: Scope, rows: TrackRow[]) {
  const details = await db
    .select({ id: tracks.id, conferenceName: conferences.name, scheduleSlotsCount: count(slots.id) })
    .from(tracks)
    .innerJoin(conferences, eq(conferences.id, tracks.conferenceId))
    .leftJoin(slots, eq(slots.trackId, tracks.id))
    .where(
      isAnyOf(
        tracks.id,
        rows.map(({ id }) => id),
      ),
    )
    .groupBy(tracks.id, conferences.name);
  const byId = new Map(details.map((it) => [it.id, it]));
  return rows.map((row) => ({ conferenceName: '', scheduleSlotsCount: 0, ...row, ...byId.get(row.id) }));
}

export const trackListing = {
  table: tracks,
  key: tracks.id,
  sortable: { createdAt: tracks.createdAt, name: tracks.name },
};

export async function listTracks(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof trackListing>> & { conferenceId?: string },
) {
  const page = await readPage(scope, trackListing, query, [filter.equal(tracks.conferenceId, query.conferenceId)]);
  return { ...page, items: await withTrackDetails(scope, page.items) };
}
