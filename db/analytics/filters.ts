// Conditions on the rows of a report, which its statement calls `fact`.
import { and, eq, inArray, or, sql, type SQL } from 'drizzle-orm';
import { PATH_SEPARATOR } from '../../domain/media/category.js';
import { isAnyOf } from '../columns.js';
import { talks } from '../conference/tables.js';
import type { Scope } from '../database.js';
import { idsOfUsersKnownAs } from '../identity/user-names.js';
import { hasFullName } from '../media/categories.js';
import { ingests } from '../media/ingest-tables.js';
import { categories, categoryEntries, entries } from '../media/tables.js';

export interface Filters {
  entryIds?: string[];
  categoryIds?: number[];
  ownerIds?: string[];
  tags?: string[];
  mediaTypes?: string[];
  sources?: string[];
  conferenceId?: string;
  eventCategory?: string;
  eventSessionIds?: string[];
  eventPart?: 'sessions' | 'onDemand';
  userIds?: string[];
  devices?: string[];
  domains?: string[];
  countries?: string[];
}
export type FilterName = keyof Filters;

export const ENTRY_FILTERS = [
  'entryIds',
  'categoryIds',
  'ownerIds',
  'tags',
  'mediaTypes',
  'sources',
  'conferenceId',
  'eventCategory',
  'eventSessionIds',
  'eventPart',
] as const satisfies FilterName[];

export const OWNER = sql`coalesce(${entries.ownerId}::text, ${entries.ownerName})`;
export const IS_LATEST_INGEST = eq(ingests.id, entries.ingestId);
export const SOURCE = sql`case ${ingests.isFromUrl} when true then 'url' when false then 'upload' else 'none' end`;

const isAmong = (value: SQL, texts: string[] | undefined) => texts && sql`${value} = any(${sql.param(texts)}::text[])`;

/** A user by any of their names, or somebody who is no user by the name that they were given. */
const isPerson = (scope: Scope, person: SQL, names: string[] | undefined) =>
  names &&
  sql`${person} = any(${sql.param(names)}::text[] || array(select user_id::text from ${idsOfUsersKnownAs(scope, names)} known))`;

/** In a category that meets the condition, or in one below it. */
const isFiledUnder = ({ accountId }: Scope, condition: SQL | undefined) => sql`${entries.id} in (
  select entry_id from ${categoryEntries} filed
  join ${categories} below on below.id = filed.category_id and below.account_id = ${accountId}
  join ${categories} on starts_with(below.full_name || ${PATH_SEPARATOR}, ${categories.fullName} || ${PATH_SEPARATOR})
  where filed.status = 'active' and ${categories.accountId} = ${accountId} and ${condition})`;

/** An event's sessions are the entries that refer to its talks. The rest of its category is on demand. */
function isOfEvent(scope: Scope, { conferenceId, eventCategory, eventSessionIds, eventPart }: Filters) {
  if (!conferenceId && !eventCategory && !eventSessionIds) return undefined;
  const refersToTalk =
    conferenceId &&
    sql`lower(${entries.referenceId}) in (
      select unnest(array[id::text, guid::text]) from ${talks} where conference_id = ${conferenceId} and account_id = ${scope.accountId})`;
  const isSession = sql`coalesce(${or(isAnyOf(entries.id, eventSessionIds ?? []), refersToTalk || undefined)}, false)`;
  const isItsCategory = or(
    conferenceId ? sql`lower(${categories.referenceId}) = ${conferenceId}` : sql`false`,
    eventCategory ? hasFullName(eventCategory) : undefined,
  );
  const isFiled = isFiledUnder(scope, isItsCategory);
  if (eventPart) return eventPart === 'sessions' ? isSession : sql`${isFiled} and not ${isSession}`;
  return or(isSession, isFiled);
}

/** The ids of the entries that the filters choose, or nothing if they say nothing about entries. */
export async function findChosenEntries(scope: Scope, filters: Filters): Promise<string[] | undefined> {
  const { entryIds, categoryIds, ownerIds, tags, mediaTypes, sources } = filters;
  const isChosen = and(
    entryIds && isAnyOf(entries.id, entryIds),
    categoryIds && isFiledUnder(scope, inArray(categories.id, categoryIds)),
    isPerson(scope, OWNER, ownerIds),
    tags && sql`${entries.tags} && ${sql.param(tags)}::text[]`,
    isAmong(sql`${entries.mediaType}`, mediaTypes),
    isAmong(SOURCE, sources),
    isOfEvent(scope, filters),
  );
  if (!isChosen) return undefined;
  const rows = await scope.db
    .select({ id: entries.id })
    .from(entries)
    .leftJoin(ingests, IS_LATEST_INGEST)
    .where(and(eq(entries.accountId, scope.accountId), isChosen));
  return rows.map(({ id }) => id);
}

export const isOfChosenAudience = (scope: Scope, { userIds, devices, domains, countries }: Filters) =>
  and(
    isPerson(scope, sql`fact.person`, userIds),
    isAmong(sql`fact.device`, devices),
    isAmong(sql`fact.domain`, domains),
    isAmong(sql`fact.country`, countries),
  );
