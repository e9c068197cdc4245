// What a drill-down is about.
import { and, eq } from 'drizzle-orm';
import type { SincePreset } from '../../domain/analytics/period.js';
import { notFound } from '../../domain/engine/problem.js';
import { instantOf } from '../../domain/engine/zoned-time.js';
import { isPlayable } from '../../domain/media/playable.js';
import { ownRow } from '../columns.js';
import { conferences } from '../conference/tables.js';
import type { Scope } from '../database.js';
import { getAccount } from '../identity/accounts.js';
import { findUserKnownAs } from '../identity/users.js';
import { findEntry } from '../media/entries.js';
import { getIngest } from '../media/ingests.js';
import { categories, entries } from '../media/tables.js';
import type { Filters } from './filters.js';
import { playbackEvents, playbackRollUps } from './tables.js';

export interface Subject {
  name: string;
  details: string[];
  /** Of an entry, in seconds. */
  duration?: number | null;
  isPlayable?: boolean;
  createdAt: Date | null;
  firstBroadcastAt?: Date;
  lastBroadcastAt?: Date;
}

const given = (...texts: (string | null | undefined)[]) => texts.filter((text): text is string => Boolean(text));

/** Its broadcasts are when it could first be played, and when it last got new media. */
export async function describeEntry(scope: Scope, id: string): Promise<Subject> {
  const entry = (await findEntry(scope, id)) ?? notFound('entry');
  const { name, duration, createdAt, ownerId, ingestId } = entry;
  const owner = ownerId ? await findUserKnownAs(scope, ownerId) : undefined;
  const firstBroadcastAt = entry.startsAt ?? createdAt;
  const ingestedAt = ingestId ? (await getIngest(scope, ingestId)).createdAt : createdAt;
  return {
    name,
    details: given(owner?.fullName ?? owner?.email ?? entry.ownerName),
    duration,
    isPlayable: isPlayable(entry),
    createdAt,
    firstBroadcastAt,
    lastBroadcastAt: ingestedAt > firstBroadcastAt ? ingestedAt : firstBroadcastAt,
  };
}

export async function describeCategory(scope: Scope, id: number): Promise<Subject> {
  const [category] = await scope.db
    .select()
    .from(categories)
    .where(ownRow(scope, categories, id));
  const { name, fullName, createdAt } = category ?? notFound('category');
  return { name, details: fullName === name ? [] : [fullName], createdAt };
}

/** Its broadcasts are its first day and its last. */
export async function describeConference(scope: Scope, id: string): Promise<Subject> {
  const [conference] = await scope.db
    .select()
    .from(conferences)
    .where(ownRow(scope, conferences, id));
  const { name, location, createdAt, startDate, endDate, timeZone } = conference ?? notFound('conference');
  const [firstBroadcastAt, lastBroadcastAt] = [startDate, endDate].map((day) => instantOf(`${day}T00:00`, timeZone));
  return { name, details: given(location), createdAt, firstBroadcastAt, lastBroadcastAt };
}

/** A user, or somebody whom only a KS has named. */
export async function describePerson(scope: Scope, name: string): Promise<Subject> {
  const user = await findUserKnownAs(scope, name);
  if (user)
    return { name: user.fullName ?? user.email, details: given(user.title, user.company), createdAt: user.createdAt };
  for (const [table, person] of [
    [entries, entries.ownerName],
    [playbackRollUps, playbackRollUps.person],
    [playbackEvents, playbackEvents.person],
  ] as const) {
    const isNamed = and(eq(table.accountId, scope.accountId), eq(person, name));
    const [found] = await scope.db.select({ person }).from(table).where(isNamed).limit(1);
    if (found) return { name, details: [], createdAt: null };
  }
  return notFound('user');
}

const onlyOf = <Item>(items: Item[] | undefined) => (items?.length === 1 ? items[0] : undefined);

function describeFiltered(scope: Scope, filters: Filters): Promise<Subject> | undefined {
  const [entryId, categoryId, userId] = [
    onlyOf(filters.entryIds),
    onlyOf(filters.categoryIds),
    onlyOf(filters.userIds),
  ];
  if (entryId) return describeEntry(scope, entryId);
  if (filters.conferenceId) return describeConference(scope, filters.conferenceId);
  if (categoryId) return describeCategory(scope, categoryId);
  return userId ? describePerson(scope, userId) : undefined;
}

/** Of the one entry, conference, category or user that the filters name, or else of the account. */
export async function findBeginning(scope: Scope, preset: SincePreset, filters: Filters): Promise<Date> {
  const subject = await describeFiltered(scope, filters);
  const broadcast = {
    sinceCreation: undefined,
    sinceFirstBroadcast: subject?.firstBroadcastAt,
    sinceLastBroadcast: subject?.lastBroadcastAt,
  }[preset];
  return broadcast ?? subject?.createdAt ?? (await getAccount(scope)).createdAt;
}
