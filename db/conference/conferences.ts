import { and, eq, ne, sql } from 'drizzle-orm';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import { counted } from '../../domain/engine/wording.js';
import { ownRow } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { discardFiles } from '../engine/discarded-files.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { forgetGrantsOn } from '../identity/role-grants.js';
import { filter, readPage, type PageRequest, type SortFieldOf } from '../pagination.js';
import { wakeDecision } from './decision-run.js';
import { conferences, talks, type ConferenceRow } from './tables.js';

type ConferenceInput = Omit<typeof conferences.$inferInsert, 'accountId'>;

export async function createConference(scope: Scope, input: ConferenceInput): Promise<ConferenceRow> {
  await lockAllConferences(scope);
  const { isActive = !(await findConference(scope, undefined)) } = input;
  if (isActive) await deactivateOthers(scope);
  const values = { ...input, isActive, accountId: scope.accountId };
  const conference = requireOrder(theRow(await scope.db.insert(conferences).values(values).returning()));
  await recordEvent(scope, 'conference.created', conference.id);
  return conference;
}

export async function updateConference(scope: Scope, id: string, changes: Partial<ConferenceInput>) {
  if (changes.isActive) await deactivateOthers(scope, id);
  const update = scope.db.update(conferences).set({ ...changes, updatedAt: new Date() });
  const [conference = notFound('conference')] = await update.where(ownRow(scope, conferences, id)).returning();
  await recordUpdate(scope, 'conference.updated', id, changes);
  return requireOrder(conference);
}

/** A refusal rolls the change back. */
function requireOrder(conference: ConferenceRow): ConferenceRow {
  const { startDate, endDate, submissionsOpenAt: opens, submissionsCloseAt: closes } = conference;
  if (endDate < startDate) throw invalidField('endDate', 'range', 'Give a date that is not before startDate.');
  if (opens && closes && closes <= opens)
    throw invalidField('submissionsCloseAt', 'range', 'Give a time after submissionsOpenAt.');
  return conference;
}

/** For what concerns all of an account's conferences. Take it before the lock of any one. */
export async function lockAllConferences({ db, accountId }: Scope): Promise<void> {
  await db.execute(sql`select pg_advisory_xact_lock(hashtext('conferences'), ${accountId})`);
}

async function deactivateOthers(scope: Scope, keptId?: string): Promise<void> {
  await lockAllConferences(scope);
  const others = await scope.db
    .update(conferences)
    .set({ isActive: false })
    .where(and(isActiveIn(scope), keptId === undefined ? undefined : ne(conferences.id, keptId)))
    .returning({ id: conferences.id });
  for (const { id } of others) await recordUpdate(scope, 'conference.updated', id, { isActive: false });
}

const isActiveIn = ({ accountId }: Scope) => and(eq(conferences.accountId, accountId), eq(conferences.isActive, true));

/** The active one, unless `id` names another. Its lock orders all changes to its talks' states and to its schedule. */
export async function findConference(scope: Scope, id: string | undefined, { lock = false } = {}) {
  const query = scope.db
    .select()
    .from(conferences)
    .where(id === undefined ? isActiveIn(scope) : ownRow(scope, conferences, id));
  const [conference] = await (lock ? query.for('no key update') : query);
  return conference;
}

export async function getConference(scope: Scope, id: string | undefined, options?: { lock: boolean }) {
  const conference = await findConference(scope, id, options);
  if (conference || id !== undefined) return conference ?? notFound('conference');
  throw new Problem(
    'notFound',
    'noActiveConference',
    'No conference is active. Give a conferenceId, or make one active.',
  );
}

export const lockConference = (scope: Scope, id: string | undefined) => getConference(scope, id, { lock: true });

export async function deleteConference(scope: Scope, id: string, { withTalks }: { withTalks: boolean }) {
  await lockConference(scope, id);
  const its = await scope.db
    .select({ id: talks.id, state: talks.state, slides: talks.slides })
    .from(talks)
    .where(eq(talks.conferenceId, id));
  if (its.length > 0 && !withTalks) {
    const message = `The conference has ${counted(its.length, 'talk')}. To delete them too, add ?withTalks=true.`;
    throw new Problem('conflict', 'hasTalks', message);
  }
  await discardFiles(
    scope,
    its.flatMap(({ slides }) => slides?.key ?? []),
  );
  await scope.db.delete(conferences).where(eq(conferences.id, id));
  await forgetGrantsOn(scope, { type: 'conference', id });
  for (const talk of its.filter(({ state }) => state === 'pending')) await wakeDecision(scope, talk.id);
  await recordEvent(scope, 'conference.deleted', id, { talks: its.length });
}

export async function withCounts({ db }: Scope, rows: ConferenceRow[]) {
  type Counts = { tracksCount: number; talksCount: number; scheduleSlotsCount: number };
  const counts = await db.execute<Counts>(sql`
    select (select count(*)::int from tracks where conference_id = listed.id) as "tracksCount",
      (select count(*)::int from talks where conference_id = listed.id) as "talksCount",
      (select count(*)::int from schedule_slots where conference_id = listed.id) as "scheduleSlotsCount"
    from unnest(${sql.param(rows.map(({ id }) => id))}::uuid[]) with ordinality as listed (id, position) order by position`);
  return rows.map((row, index) => ({ ...row, ...(counts[index] as Counts) }));
}

export const conferenceListing = {
  table: conferences,
  key: conferences.id,
  sortable: { startDate: conferences.startDate, name: conferences.name, createdAt: conferences.createdAt },
};

export async function listConferences(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof conferenceListing>> & { name?: string; isActive?: boolean },
) {
  const page = await readPage(scope, conferenceListing, query, [
    filter.containing(conferences.name, query.name),
    filter.equal(conferences.isActive, query.isActive),
  ]);
  return { ...page, items: await withCounts(scope, page.items) };
}
