import { and, eq, exists, getTableColumns, gte, is, lt, lte, ne, SQL, sql } from 'drizzle-orm';
import { applyCommand, forget, type Command, type CommandOptions } from '../../domain/distribution/commands.js';
import { later, type Circumstances } from '../../domain/distribution/distribution-state.js';
import type { DirtyStatus, DistributionStatus, SunStatus } from '../../domain/distribution/entry-distribution.js';
import type { ConnectorTraits, ProviderType } from '../../domain/distribution/profile.js';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import {
  entryDistributionContract,
  type DistributionSignal,
} from '../../workflows/distribution/entry-distribution.contract.js';
import { signalCommand } from '../../workflows/engine/workflow.contract.js';
import { builtOnce, theRow, type Queryable, type Scope } from '../database.js';
import { enqueueAll } from '../engine/outbox.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import type { EntryRow } from '../media/entries.js';
import { assets, entries } from '../media/tables.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { distributionProfiles, entryDistributions } from './tables.js';

export type DistributionRow = typeof entryDistributions.$inferSelect;
export type ProfileRow = typeof distributionProfiles.$inferSelect;
export type DistributionChoices = Partial<
  Pick<DistributionRow, 'sunrise' | 'sunset' | 'flavorAssetIds' | 'thumbAssetIds' | 'fieldValues'>
>;

/** A distribution with the rows that it depends on, as they stood at one moment. */
export interface Situation {
  row: DistributionRow;
  entry: EntryRow;
  profile: ProfileRow;
  hasAssetsInTheMaking: boolean;
}

export type TraitsOf = (type: ProviderType) => ConnectorTraits;

export function circumstancesOf(
  { entry, profile, hasAssetsInTheMaking }: Situation,
  traitsOf: TraitsOf,
  now = new Date(),
): Circumstances {
  return { entry, hasAssetsInTheMaking, now, profile: { ...profile, ...traitsOf(profile.providerType) } };
}

function selectSituation(db: Queryable) {
  const { id, accountId } = entryDistributions;
  const inTheMaking = db
    .select({ id: assets.id })
    .from(assets)
    .where(and(eq(assets.entryId, entries.id), eq(assets.status, 'queued')));
  return db
    .select({
      row: entryDistributions,
      entry: entries,
      profile: distributionProfiles,
      hasAssetsInTheMaking: exists(inTheMaking).mapWith(Boolean),
    })
    .from(entryDistributions)
    .innerJoin(entries, eq(entries.id, entryDistributions.entryId))
    .innerJoin(distributionProfiles, eq(distributionProfiles.id, entryDistributions.distributionProfileId))
    .where(and(eq(accountId, sql.placeholder('accountId')), eq(id, sql.placeholder('id'))));
}

const situationById = builtOnce((db) => selectSituation(db).prepare('situation'));
const lockedSituationById = builtOnce((db) =>
  selectSituation(db).for('no key update', { of: entryDistributions }).prepare('locked_situation'),
);

/** Gives a deleted one too. */
export async function findSituation(scope: Scope, id: number, { lock = false } = {}): Promise<Situation | undefined> {
  const [found] = await (lock ? lockedSituationById : situationById)(scope.db).execute({
    accountId: scope.accountId,
    id,
  });
  return found;
}

export async function getSituation(scope: Scope, id: number, options?: { lock: boolean }): Promise<Situation> {
  const found = await findSituation(scope, id, options);
  return found && found.row.status !== 'deleted' && found.row.afterRemoval !== 'forget'
    ? found
    : notFound('entry distribution');
}

/** For a preview: the entry's distribution on a profile, or one as it would be if it were created now. */
export async function situationFor(scope: Scope, entry: EntryRow, profile: ProfileRow): Promise<Situation> {
  const theirs = and(ofPair(entry.id, profile.id), ne(entryDistributions.status, 'deleted'));
  const [existing] = await scope.db.select().from(entryDistributions).where(theirs);
  const defaults = Object.entries(getTableColumns(entryDistributions)).map(([name, column]) => [
    name,
    is(column.default, SQL) ? null : (column.default ?? null),
  ]);
  const row = existing ?? ({ ...Object.fromEntries(defaults), ...defaultWindowOf(profile), id: 0 } as DistributionRow);
  return { row, entry, profile, hasAssetsInTheMaking: false };
}

const ofPair = (entryId: string, profileId: number) =>
  and(eq(entryDistributions.entryId, entryId), eq(entryDistributions.distributionProfileId, profileId));

function defaultWindowOf({ sunriseDefaultOffset, sunsetDefaultOffset }: ProfileRow) {
  const after = (seconds: number | null) => (seconds ? later(new Date(), seconds * 1000) : null);
  return { sunrise: after(sunriseDefaultOffset), sunset: after(sunsetDefaultOffset) };
}

export function differencesFrom(row: DistributionRow, changes: Partial<DistributionRow>) {
  return Object.entries(changes).filter(([field, value]) => {
    const old = row[field as keyof DistributionRow];
    return value !== old && JSON.stringify(value) !== JSON.stringify(old);
  });
}

/** The one place where a distribution's state is written. The row must be locked. */
export async function changeDistribution(
  scope: Scope,
  row: DistributionRow,
  changes: Partial<DistributionRow>,
): Promise<DistributionRow> {
  const differing = differencesFrom(row, changes);
  if (differing.length === 0) return row;
  const values = { ...Object.fromEntries(differing), updatedAt: new Date() };
  await scope.db.update(entryDistributions).set(values).where(eq(entryDistributions.id, row.id));
  const changed = { ...row, ...values };
  if (changed.status !== row.status) {
    const { entryId, distributionProfileId, status, remoteId, error } = changed;
    const data = { entryId, distributionProfileId, from: row.status, to: status, remoteId, errorCode: error?.code };
    await recordEvent(scope, 'entryDistribution.statusChanged', row.id, data);
  }
  return changed;
}

export function wakeDistributions(
  scope: Scope,
  rows: { id: number }[],
  signal: DistributionSignal = 'refresh',
): Promise<void> {
  const { accountId } = scope;
  return enqueueAll(
    scope,
    rows.map(({ id }) => signalCommand(entryDistributionContract, { accountId, id: String(id) }, signal)),
  );
}

/** Gives nothing if the entry has a distribution on this profile already. */
export async function insertDistribution(
  scope: Scope,
  entryId: string,
  profile: ProfileRow,
  choices: DistributionChoices = {},
) {
  const values = { ...defaultWindowOf(profile), ...choices };
  requireOrderedWindow(values);
  const [created] = await scope.db
    .insert(entryDistributions)
    .values({ ...values, accountId: scope.accountId, entryId, distributionProfileId: profile.id })
    .onConflictDoNothing()
    .returning();
  if (created)
    await recordEvent(scope, 'entryDistribution.created', created.id, { entryId, distributionProfileId: profile.id });
  return created;
}

export const alreadyDistributed = () =>
  new Problem(
    'conflict',
    'alreadyExists',
    'The entry has a distribution on this profile already, or one that is still being removed.',
  );

function requireOrderedWindow({ sunrise, sunset }: DistributionChoices): void {
  if (sunrise && sunset && sunset <= sunrise) throw invalidField('sunset', 'order', 'Give a time after sunrise.');
}

export async function updateDistribution(
  scope: Scope,
  row: DistributionRow,
  choices: DistributionChoices,
): Promise<DistributionRow> {
  requireOrderedWindow({ ...row, ...choices });
  await recordUpdate(scope, 'entryDistribution.updated', row.id, choices);
  await wakeDistributions(scope, [row]);
  return changeDistribution(scope, row, { ...choices, changeCount: row.changeCount + 1, changedAt: new Date() });
}

/** The API, an operator's signal and a profile's trigger all come through here. */
export async function commandDistribution(
  scope: Scope,
  situation: Situation,
  given: Circumstances,
  command: Command,
  options?: CommandOptions,
) {
  const changes = applyCommand(command, situation.row, given, options);
  if (scope.actor.type !== 'operator') await wakeDistributions(scope, [situation.row], command);
  return changeDistribution(scope, situation.row, { ...changes, waitingFor: null, wakeAt: given.now });
}

export async function forgetDistribution(
  scope: Scope,
  { row }: Situation,
  given: Circumstances,
  removeRemote = false,
): Promise<void> {
  const changed = await changeDistribution(scope, row, forget(row, given, removeRemote));
  await recordEvent(scope, 'entryDistribution.deleted', row.id);
  if (changed.status !== 'deleted' || row.waitingFor !== null || row.wakeAt !== null)
    await wakeDistributions(scope, [row]);
}

/** Tells each of an entry's distributions that there is something to look at. */
export async function noteEntryChange(scope: Scope, entryId: string): Promise<DistributionRow[]> {
  const rows = await scope.db
    .update(entryDistributions)
    .set({ changeCount: sql`${entryDistributions.changeCount} + 1`, changedAt: new Date() })
    .where(and(eq(entryDistributions.entryId, entryId), ne(entryDistributions.status, 'deleted')))
    .returning();
  await wakeDistributions(scope, rows);
  return rows;
}

export async function wasEverDistributed({ db }: Scope, entryId: string, profileId: number): Promise<boolean> {
  return (await db.$count(entryDistributions, ofPair(entryId, profileId))) > 0;
}

/** Adds to the connector's notes, outside any transaction. */
export async function addToMemory(
  { db }: Scope,
  id: number,
  notes: Record<string, unknown>,
): Promise<Record<string, unknown>> {
  const memory = sql`${entryDistributions.memory} || ${JSON.stringify(notes)}::text::jsonb`;
  return theRow(
    await db
      .update(entryDistributions)
      .set({ memory })
      .where(eq(entryDistributions.id, id))
      .returning({ memory: entryDistributions.memory }),
  ).memory;
}

/** Across accounts, for the sweep. */
export function listOverdueDistributions(db: Queryable): Promise<EntityRef[]> {
  return db
    .select({ accountId: entryDistributions.accountId, id: sql<string>`${entryDistributions.id}::text` })
    .from(entryDistributions)
    .where(lt(entryDistributions.wakeAt, sql`now() - interval '30 seconds'`));
}

export const distributionListing = {
  table: entryDistributions,
  key: entryDistributions.id,
  sortable: {
    createdAt: entryDistributions.id,
    updatedAt: entryDistributions.updatedAt,
    submittedAt: sql`coalesce(${entryDistributions.submittedAt}, 'infinity')`,
    sunrise: sql`coalesce(${entryDistributions.sunrise}, '-infinity')`,
    sunset: sql`coalesce(${entryDistributions.sunset}, 'infinity')`,
  },
};

interface DistributionFilters extends TimeFilters {
  id?: number[];
  entryId?: string[];
  distributionProfileId?: number[];
  status?: DistributionStatus[];
  dirtyStatus?: DirtyStatus[];
  sunStatus?: SunStatus[];
  remoteId?: string;
  sunriseFrom?: Date;
  sunriseTo?: Date;
  sunsetFrom?: Date;
  sunsetTo?: Date;
  submittedFrom?: Date;
  submittedTo?: Date;
}

export function listDistributions(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof distributionListing>> & DistributionFilters,
) {
  const { id, entryId, distributionProfileId, status, dirtyStatus, remoteId, sunrise, sunset, afterRemoval } =
    entryDistributions;
  const sunStatus = sql`case when ${sunset} <= now() then 'afterSunset' when ${sunrise} > now() then 'beforeSunrise' else 'afterSunrise' end`;
  return readPage(scope, distributionListing, query, [
    filter.oneOf(status, query.status) ?? and(ne(status, 'deleted'), ne(afterRemoval, 'forget')),
    filter.oneOf(id, query.id),
    filter.oneOf(entryId, query.entryId),
    filter.oneOf(distributionProfileId, query.distributionProfileId),
    filter.oneOf(dirtyStatus, query.dirtyStatus),
    query.sunStatus && sql`${sunStatus} in ${query.sunStatus}`,
    filter.equal(remoteId, query.remoteId),
    query.sunriseFrom && gte(sunrise, query.sunriseFrom),
    query.sunriseTo && lte(sunrise, query.sunriseTo),
    query.sunsetFrom && gte(sunset, query.sunsetFrom),
    query.sunsetTo && lte(sunset, query.sunsetTo),
    query.submittedFrom && gte(entryDistributions.submittedAt, query.submittedFrom),
    query.submittedTo && lte(entryDistributions.submittedAt, query.submittedTo),
    filter.times(entryDistributions, query),
  ]);
}
