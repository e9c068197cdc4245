// The schedule as frab writes it, which apps such as Giggity and EventFahrplan read.
import { element, leaf, xmlDocument } from '../distribution/xml-writer.js';
import { groupedBy } from '../engine/grouping.js';
import { addDays, instantOf, wallClockOf, withOffset } from '../engine/zoned-time.js';
import { acronymOf, slugOf, type Programme } from './programme.js';
import { lengthOf } from './slot-times.js';

export interface Edition {
  version: string;
  /** For a talk that has no page of its own. */
  url: string;
}

/** The schemas want one for every talk. */
export const USUAL_FORMAT = 'talk';

const twoDigits = (number: number) => String(number).padStart(2, '0');

function eventOf({ conference }: Programme, slot: Programme['slots'][number], edition: Edition) {
  const { talk } = slot;
  const minutes = Math.round(lengthOf(slot) / 60_000);
  return {
    guid: talk.guid,
    id: talk.number,
    date: withOffset(slot.startsAt, conference.timeZone),
    start: wallClockOf(slot.startsAt, conference.timeZone).time.slice(0, 5),
    duration: `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`,
    room: slot.trackName,
    slug: `${acronymOf(conference)}-${talk.number}-${slugOf(talk.title, '-').padEnd(2, 'x')}`,
    url: talk.url ?? edition.url,
    title: talk.title,
    subtitle: talk.subtitle,
    track: talk.topic ?? talk.labels[0]?.name ?? null,
    type: talk.format ?? USUAL_FORMAT,
    language: talk.language,
    abstract: talk.shortSummary,
    description: talk.longDescription,
    persons: talk.speakers.map(({ id, fullName, bio }) => ({ guid: id, name: fullName ?? '', biography: bio })),
    links: talk.links,
  };
}

/** A day runs from midnight, and on to the end of its last talk. A schedule has at least one. */
function daysOf(programme: Programme, edition: Edition) {
  const { startDate, timeZone } = programme.conference;
  const byDate = groupedBy(programme.slots, (slot) => wallClockOf(slot.startsAt, timeZone).date);
  if (byDate.size === 0) byDate.set(startDate, []);
  const midnightOf = (date: string) => instantOf(`${date}T00:00`, timeZone);
  return [...byDate].map(([date, slots], index) => {
    const byTrack = groupedBy(slots, (slot) => slot.trackId);
    const end = Math.max(midnightOf(addDays(date, 1)).getTime(), ...slots.map((slot) => slot.endsAt.getTime()));
    return {
      index: index + 1,
      date,
      start: withOffset(midnightOf(date), timeZone),
      end: withOffset(new Date(end), timeZone),
      rooms: programme.tracks.map(({ id, name }) => ({
        guid: id,
        name,
        events: (byTrack.get(id) ?? []).map((slot) => eventOf(programme, slot, edition)),
      })),
    };
  });
}

const TIMESLOT = '00:05';

export function frabXml(programme: Programme, edition: Edition): string {
  const { conference } = programme;
  const days = daysOf(programme, edition);
  const about = {
    title: conference.name,
    acronym: acronymOf(conference),
    start: conference.startDate,
    end: conference.endDate,
    days: days.length,
    timeslot_duration: TIMESLOT,
    time_zone_name: conference.timeZone,
  };
  const leaves = (values: Record<string, string | number | null>) =>
    Object.entries(values).map(([name, value]) => leaf(name, value ?? ''));
  const eventElement = ({ guid, id, persons, links, ...texts }: ReturnType<typeof eventOf>) =>
    element(
      'event',
      { guid, id },
      leaves(texts),
      element(
        'persons',
        {},
        persons.map((person) => element('person', { guid: person.guid }, person.name)),
      ),
      element(
        'links',
        {},
        links.map((link) => element('link', { href: link.url }, link.title)),
      ),
    );
  const dayElements = days.map(({ rooms, ...day }) =>
    element(
      'day',
      day,
      rooms.map(({ events, ...room }) => element('room', room, events.map(eventElement))),
    ),
  );
  const head = [element('generator', { name: 'Callboard' }), leaf('version', edition.version)];
  return xmlDocument(element('schedule', {}, head, element('conference', {}, leaves(about)), dayElements));
}

/** The schema refuses other names, such as US/Central. Each time has its offset all the same. */
const ZONE_OF_THE_SCHEMA = /^[A-Z][a-z]+\/[A-Z][a-z]|UTC$/;

export function frabJson(programme: Programme, edition: Edition): string {
  const { name, startDate, endDate, timeZone } = programme.conference;
  const days = daysOf(programme, edition).map(({ index, date, start, end, rooms }) => ({
    index,
    date,
    day_start: start,
    day_end: end,
    rooms: Object.fromEntries(rooms.map((room) => [room.name, room.events])),
  }));
  const conference = {
    acronym: acronymOf(programme.conference),
    title: name,
    start: startDate,
    end: endDate,
    daysCount: days.length,
    timeslot_duration: TIMESLOT,
    time_zone_name: ZONE_OF_THE_SCHEMA.test(timeZone) ? timeZone : undefined,
    rooms: programme.tracks.map(({ id: guid, ...track }) => ({ guid, name: track.name, capacity: track.capacity })),
    days,
  };
  return JSON.stringify({ generator: { name: 'Callboard' }, schedule: { version: edition.version, conference } });
}
