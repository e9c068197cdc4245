// Writes a planned import. The file is the truth about its own talks, and touches no others.
import { isDeepStrictEqual } from 'node:util';
import { and, eq, gte, isNull, lte } from 'drizzle-orm';
import { v5 } from 'uuid';
import { USUAL_FORMAT } from '../../domain/conference/frab-export.js';
import type { ImportedTalk, ImportPlan, ImportWarning } from '../../domain/conference/frab-import.js';
import { MAX_LABEL_NAME } from '../../domain/conference/labelling.js';
import { acronymOf } from '../../domain/conference/programme.js';
import { excerpt } from '../../domain/engine/storable-text.js';
import { insertAll, isAnyOf, newId } from '../columns.js';
import type { Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { book, findClashes, freeSpeakersOf } from './bookings.js';
import { addLabelsByName, createMissingLabels, readLabelsOf } from './labels.js';
import { noteScheduleChanges } from './schedule-changes.js';
import { slots } from './schedule-tables.js';
import { readSpeakers } from './speakers.js';
import { conferences, talks, talkSpeakers, type ConferenceRow, type TalkRow } from './tables.js';
import { highestTalkNumber, setOnTalk } from './talks.js';
import { createTrack, tracksOf } from './tracks.js';

/** The one that has a talk of the file, or else has its acronym or name on some of its days. */
export async function findImportedConference({ db, accountId }: Scope, plan: ImportPlan): Promise<string | undefined> {
  const guids = plan.talks.flatMap(({ guid }) => guid ?? []);
  const [known] = await db
    .select({ id: talks.conferenceId })
    .from(talks)
    .where(and(eq(talks.accountId, accountId), isAnyOf(talks.guid, guids)))
    .limit(1);
  if (known) return known.id;
  const { startDate, endDate, name } = plan.conference;
  const atThatTime = await db
    .select()
    .from(conferences)
    .where(
      and(
        eq(conferences.accountId, accountId),
        lte(conferences.startDate, endDate),
        gte(conferences.endDate, startDate),
      ),
    )
    .orderBy(conferences.id);
  const acronym = acronymOf(plan.conference);
  return atThatTime.find((it) => it.name === name || (/[^_]/.test(acronym) && acronymOf(it) === acronym))?.id;
}

type Placed = ImportedTalk & { id: string };

/** Call it under the conference's lock. */
export async function importSchedule(scope: Scope, conference: ConferenceRow, plan: ImportPlan) {
  const stored = await scope.db.select().from(talks).where(eq(talks.conferenceId, conference.id));
  const { placed, created, updated, warnings } = await writeTalks(scope, conference, plan.talks, stored);
  const inFile = new Set(placed.map(({ id }) => id));
  const dropped = stored.filter(({ id, importKey }) => importKey !== null && !inFile.has(id));
  const oldSlots = await scope.db
    .delete(slots)
    .where(isAnyOf(slots.talkId, [...inFile, ...dropped.map(({ id }) => id)]))
    .returning();
  await freeSpeakersOf(
    scope,
    oldSlots.flatMap(({ talkId }) => talkId ?? []),
  );
  for (const { title } of dropped.filter(({ id }) => oldSlots.some(({ talkId }) => talkId === id)))
    warnings.push({ code: 'leftOut', talk: title, message: 'The file no longer has it. It is kept, without a slot.' });

  const speakers = await writeSpeakers(scope, conference, placed);
  await writeLabels(scope, placed);
  const slotIds = await writeSlots(scope, conference, plan.rooms, placed, oldSlots);
  warnings.push(...(await bookWhatIsFree(scope, slotIds)));
  await noteScheduleChanges(scope, conference);
  const counts = { talks: plan.talks.length, created, updated, speakers, tracks: plan.rooms.length };
  await recordEvent(scope, 'conference.scheduleImported', conference.id, counts);
  return { counts, warnings: [...plan.warnings, ...warnings] };
}

/** What our own export fills in, where a talk has none, is no change to the talk. */
function withoutFillers(content: ImportedTalk['content'], known: TalkRow, labels: { name: string }[] = []) {
  return {
    ...content,
    ...(content.url?.endsWith(`/${known.conferenceId}/schedule.json`) && { url: known.url }),
    ...(known.topic === null && labels.some(({ name }) => name === content.topic) && { topic: null }),
    ...(known.format === null && content.format === USUAL_FORMAT && { format: null }),
  };
}

async function writeTalks(scope: Scope, conference: ConferenceRow, imported: ImportedTalk[], stored: TalkRow[]) {
  const byKey = new Map(stored.flatMap((talk) => [[talk.guid, talk] as const, [talk.importKey, talk] as const]));
  const labels = await readLabelsOf(
    scope,
    stored.map(({ id }) => id),
  );
  const numbers = new Set(stored.map(({ number }) => number));
  let spareNumber = Math.max(
    await highestTalkNumber(scope, conference.id),
    ...imported.map(({ number = 0 }) => number),
  );
  const result = { placed: [] as Placed[], updated: 0, warnings: [] as ImportWarning[] };
  const fresh: (typeof talks.$inferInsert)[] = [];

  for (const talk of imported) {
    const { importKey } = talk;
    const known = byKey.get(importKey);
    const content = known ? withoutFillers(talk.content, known, labels.get(known.id)) : talk.content;
    const id = known?.id ?? newId();
    if (!known) {
      const number = talk.number && !numbers.has(talk.number) ? talk.number : ++spareNumber;
      numbers.add(number);
      const names = { id, guid: talk.guid ?? id, number, importKey };
      fresh.push({ ...content, ...names, accountId: scope.accountId, conferenceId: conference.id, state: 'accepted' });
    } else if (!isDeepStrictEqual({ ...known, ...content }, known)) {
      await setOnTalk(scope, id, { ...content, updatedAt: new Date() });
      result.updated++;
    }
    const isOut = known !== undefined && known.state !== 'accepted';
    if (isOut)
      result.warnings.push({
        code: 'leftOut',
        talk: content.title,
        message: `It is ${known.state} here, so it gets no slot.`,
      });
    result.placed.push({ ...talk, id, span: isOut ? undefined : talk.span });
  }
  await insertAll(scope.db, talks, fresh);
  return { ...result, created: fresh.length };
}

/** The file has no addresses, so its people are no users. One whom a talk has as a user already is left as that. */
async function writeSpeakers(scope: Scope, conference: ConferenceRow, placed: Placed[]): Promise<number> {
  const talkIds = placed.map(({ id }) => id);
  const before = await readSpeakers(scope, talkIds);
  const knownBios = new Map([...before.values()].flat().flatMap(({ id, userId, bio }) => (userId ? [] : [[id, bio]])));
  await scope.db.delete(talkSpeakers).where(and(isAnyOf(talkSpeakers.talkId, talkIds), isNull(talkSpeakers.userId)));
  const everybody = new Set<string>();

  const rows = placed.flatMap(({ id: talkId, persons }) => {
    const users = (before.get(talkId) ?? []).filter(({ userId }) => userId);
    const ofTalk = new Set(users.map(({ id }) => id));
    return persons.flatMap(({ key, name, bio }, index) => {
      const user = users.find(({ id, fullName }) => id === key || fullName === name);
      const personId = user?.id ?? (key && knownBios.has(key) ? key : v5(key ?? `named ${name}`, conference.id));
      everybody.add(personId);
      if (ofTalk.has(personId)) return [];
      ofTalk.add(personId);
      return {
        accountId: scope.accountId,
        talkId,
        personId,
        name,
        bio: bio === undefined ? knownBios.get(personId) : bio,
        position: (users.at(-1)?.position ?? -1) + 1 + index,
      };
    });
  });
  await insertAll(scope.db, talkSpeakers, rows);
  return everybody.size;
}

/** frab's tracks are subjects, which is what labels are here. */
async function writeLabels(scope: Scope, placed: Placed[]): Promise<void> {
  const pairs = placed.flatMap(({ id: talkId, content: { topic } }) =>
    topic ? { talkId, name: excerpt(topic, MAX_LABEL_NAME) } : [],
  );
  await createMissingLabels(
    scope,
    [...new Set(pairs.map(({ name }) => name))].map((name) => ({ name })),
  );
  await addLabelsByName(scope, pairs, scope.actor.id ?? null);
}

async function writeSlots(
  scope: Scope,
  { id: conferenceId }: ConferenceRow,
  rooms: string[],
  placed: Placed[],
  old: (typeof slots.$inferSelect)[],
) {
  const trackIds = new Map((await tracksOf(scope, conferenceId)).map(({ name, id }) => [name, id]));
  for (const name of rooms.filter((it) => !trackIds.has(it)))
    trackIds.set(name, (await createTrack(scope, { conferenceId, name })).id);
  const oldOf = new Map(old.map(({ talkId, id, createdAt }) => [talkId, { id, createdAt }]));
  const rows = placed.flatMap(({ id: talkId, room, span }) => {
    if (!span) return [];
    const place = { ...span, talkId, trackId: trackIds.get(room) ?? '', overlaps: true };
    return { id: newId(), ...oldOf.get(talkId), ...place, accountId: scope.accountId, conferenceId };
  });
  await insertAll(scope.db, slots, rows);
  return rows.map(({ id }) => id);
}

/** Of two slots that are in each other's way, the later in the file stays marked. */
async function bookWhatIsFree(scope: Scope, slotIds: string[]): Promise<ImportWarning[]> {
  const order = new Map(slotIds.map((id, index) => [id, index]));
  const clashes = await findClashes(scope, slotIds);
  const later = clashes.filter(({ slotId, otherSlotId }) => (order.get(slotId) ?? 0) > (order.get(otherSlotId) ?? -1));
  const marked = new Set(later.map(({ slotId }) => slotId));
  await book(
    scope,
    slotIds.filter((id) => !marked.has(id)),
  );
  return later.map(({ personId, name, title, otherTitle }) => {
    const other = otherTitle === null ? 'an empty slot' : `“${excerpt(otherTitle, 200)}”`;
    return personId
      ? { code: 'speakerOverlap', talk: title, message: `${name} also speaks in ${other} at that time.` }
      : { code: 'roomOverlap', talk: title, message: `It overlaps ${other} in ${name}.` };
  });
}
