import { and, eq, getTableColumns, or, sql } from 'drizzle-orm';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import { changeProfile, PROFILE_LIMITS, type Profile, type ProfileChanges } from '../../domain/identity/profile.js';
import { ownRow } from '../columns.js';
import { builtOnce, theRow, unlessDuplicate, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { noteOwnChoice } from '../messaging/subscription-choices.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { endAccess } from './access.js';
import { links } from './link-tables.js';
import { revokeLinksOf } from './links.js';
import { copyGroupOptOuts, findOptedOut, hasOptedOut, optIn, optOut } from './opt-outs.js';
import { groupMembers, users } from './tables.js';
import { isKnownAs, userReference } from './user-names.js';

type UserRow = typeof users.$inferSelect;
type UserChanges = ProfileChanges &
  Partial<Pick<UserRow, 'email' | 'status' | 'phone' | 'magicLinkEnabled'>> & { optedOut?: boolean };

const addressTaken = () =>
  new Problem('conflict', 'alreadyExists', 'A user with this address exists. Find them with ?email= and update them.');

export async function createUser(scope: Scope, input: UserChanges & { email: string }) {
  const values = { ...changedValues(undefined, input), accountId: scope.accountId, email: input.email };
  const user = theRow(await unlessDuplicate(scope.db.insert(users).values(values).returning(), addressTaken));
  await recordEvent(scope, 'user.created', user.id);
  // Only an update lifts an opt-out, since a new record of someone says nothing about their wishes.
  if (input.optedOut) await setOptedOut(scope, user, true);
  return theRow(await withOptOuts(scope, [user]));
}

const userById = builtOnce((db) =>
  db
    .select({ ...getTableColumns(users), optedOut: hasOptedOut(sql.placeholder('accountId'), sql`users.email`) })
    .from(users)
    .where(and(eq(users.accountId, sql.placeholder('accountId')), eq(users.id, sql.placeholder('id'))))
    .prepare('user_by_id'),
);

export async function getUser({ db, accountId }: Scope, id: string) {
  const [user] = await userById(db).execute({ accountId, id });
  return user ?? notFound('user');
}

/** Matches the users whom the ids or addresses name. */
export function isNamedIn(scope: Scope, idsOrAddresses: readonly string[]) {
  const references = idsOrAddresses.map(userReference);
  const ids = sql.param(references.flatMap(({ id }) => id ?? []));
  const emails = sql.param(references.flatMap(({ email }) => email ?? []));
  return and(
    eq(users.accountId, scope.accountId),
    sql`(${users.id} = any(${ids}::uuid[]) or ${users.email} = any(${emails}::text[]))`,
  );
}

export async function findUser(scope: Scope, idOrAddress: string) {
  const [user] = await scope.db
    .select()
    .from(users)
    .where(isNamedIn(scope, [idOrAddress]));
  return user;
}

/** By id or address, or else by an externalId that only one user has. */
export async function findUserKnownAs(scope: Scope, name: string) {
  const [user] = await scope.db
    .select()
    .from(users)
    .where(isKnownAs(scope, [name]));
  return user;
}

export async function lockUser(scope: Scope, id: string): Promise<UserRow> {
  const [user] = await scope.db
    .select()
    .from(users)
    .where(ownRow(scope, users, id))
    .for('no key update');
  return user ?? notFound('user');
}

export async function updateUser(scope: Scope, id: string, changes: UserChanges) {
  const stored = await lockUser(scope, id);
  const addressChanges = (changes.email ?? stored.email) !== stored.email;
  if (addressChanges) await endAccess(scope, id, 'addressChanged');
  else if (changes.status === 'blocked') await endAccess(scope, id, 'userBlocked');
  else if (changes.phone !== undefined && stored.phone !== null && changes.phone !== stored.phone)
    await revokeLinksOf(scope, id);

  const values = {
    ...changedValues(stored, changes),
    ...(addressChanges && { email: changes.email, emailVerifiedAt: null }),
  };
  const update = scope.db.update(users).set(values).where(eq(users.id, id)).returning();
  const user = theRow(await unlessDuplicate(update, addressTaken));
  await recordUpdate(scope, 'user.updated', id, changes);

  if (addressChanges) await copyGroupOptOuts(scope, stored.email, user.email);
  const optOutMoves = addressChanges && (await findOptedOut(scope, [stored.email])).size > 0;
  if (changes.optedOut !== undefined || optOutMoves) await setOptedOut(scope, user, changes.optedOut ?? true);
  return theRow(await withOptOuts(scope, [user]));
}

export async function deleteUser(scope: Scope, id: string): Promise<void> {
  const { email } = await lockUser(scope, id);
  await endAccess(scope, id, 'userDeleted');
  // A link that is not sent yet names only the address.
  await scope.db.delete(links).where(and(eq(links.accountId, scope.accountId), eq(links.email, email)));
  await scope.db.delete(users).where(eq(users.id, id));
  await recordEvent(scope, 'user.deleted', id);
}

function changedValues(stored: Profile | undefined, changes: UserChanges) {
  const { status, phone, magicLinkEnabled } = changes;
  return { ...changedProfile(stored, changes), status, phone, magicLinkEnabled };
}

function changedProfile(stored: Profile | undefined, changes: ProfileChanges): Profile {
  const profile = changeProfile(stored, changes);
  const limit = Math.max(PROFILE_LIMITS.attributes, Object.keys(stored?.attributes ?? {}).length);
  if (Object.keys(profile.attributes).length <= limit) return profile;
  throw invalidField('attributes', 'tooManyAttributes', `A user has at most ${limit} attributes. Set some to null.`);
}

async function setOptedOut(scope: Scope, user: UserRow, optedOut: boolean): Promise<void> {
  await noteOwnChoice(scope, { email: user.email, groups: [], unsubscribed: optedOut });
  const changed = optedOut ? await optOut(scope, [user.email]) : await optIn(scope, user.email);
  if (changed) await recordEvent(scope, optedOut ? 'user.optedOut' : 'user.optedIn', user.id);
}

async function withOptOuts(scope: Scope, rows: UserRow[]) {
  const optedOut = await findOptedOut(
    scope,
    rows.map((user) => user.email),
  );
  return rows.map((user) => ({ ...user, optedOut: optedOut.has(user.email) }));
}

export const userListing = {
  table: users,
  key: users.id,
  sortable: {
    // Ids are in order of creation, and have an index.
    createdAt: users.id,
    updatedAt: users.updatedAt,
    email: users.email,
    firstName: sql`coalesce(${users.firstName}, '')`,
    lastName: sql`coalesce(${users.lastName}, '')`,
  },
};

interface UserFilters extends TimeFilters {
  knownAs?: string[];
  email?: string;
  emailContains?: string;
  emailStartsWith?: string;
  firstNameStartsWith?: string;
  lastNameStartsWith?: string;
  screenNameStartsWith?: string;
  externalId?: string;
  search?: string;
  status?: string[];
  groupId?: string;
  optedOut?: boolean;
}

export async function listUsers(scope: Scope, query: PageRequest<SortFieldOf<typeof userListing>> & UserFilters) {
  const members = (groupId: string) =>
    scope.db.select({ id: groupMembers.userId }).from(groupMembers).where(eq(groupMembers.groupId, groupId));
  const page = await readPage(scope, userListing, query, [
    query.knownAs && isKnownAs(scope, query.knownAs),
    filter.equal(users.email, query.email),
    filter.containing(users.email, query.emailContains),
    filter.startingWith(users.email, query.emailStartsWith),
    filter.startingWith(users.firstName, query.firstNameStartsWith),
    filter.startingWith(users.lastName, query.lastNameStartsWith),
    filter.startingWith(users.screenName, query.screenNameStartsWith),
    filter.equal(users.externalId, query.externalId),
    or(filter.containing(users.email, query.search), filter.containing(users.fullName, query.search)),
    filter.oneOf(users.status, query.status),
    query.groupId === undefined ? undefined : sql`${users.id} in ${members(query.groupId)}`,
    filter.whether(hasOptedOut(scope.accountId, users.email), query.optedOut),
    filter.times(users, query),
  ]);
  return { ...page, items: await withOptOuts(scope, page.items) };
}
