// From what a frab schedule says to what is stored. No fault of one talk keeps it or any other out.
import { invalidField, Problem } from '../engine/problem.js';
import { excerpt } from '../engine/storable-text.js';
import { counted, grouped } from '../engine/wording.js';
import { addDays, instantOf, timeZoneNamed, wallClockOf } from '../engine/zoned-time.js';
import { MAX_SLOT_HOURS, type Span } from './slot-times.js';
import { TALK_LIMITS, type TalkLink } from './talk.js';

const MAX_IMPORTED_TALKS = 5000;
export const MAX_SCHEDULE_BYTES = 25 * 2 ** 20;

/** The texts of an element by name, trimmed. An empty one is left out. */
export type Texts = Partial<Record<string, string>>;

export function textsOf(fields: Record<string, unknown>): Texts {
  const texts = Object.entries(fields).flatMap(([name, value]) => {
    const text =
      typeof value === 'string' || typeof value === 'number'
        ? String(value).replaceAll('\0', '').toWellFormed().trim()
        : '';
    return text ? [[name, text]] : [];
  });
  return Object.fromEntries(texts) as Texts;
}

export interface FrabEvent {
  texts: Texts;
  day: Texts;
  room: string | undefined;
  /** A `bio` is undefined where the format has no place for one. */
  persons: { key: string | undefined; name: string; bio: string | null | undefined }[];
  links: Texts[];
}

/** The same for the XML and the JSON. */
export interface FrabSchedule {
  conference: Texts;
  rooms: string[];
  events: FrabEvent[];
}

export const WARNING_CODES = [
  'length',
  'noTime',
  'repeatedId',
  'timeZone',
  'roomOverlap',
  'speakerOverlap',
  'leftOut',
] as const;

export interface ImportWarning {
  code: (typeof WARNING_CODES)[number];
  message: string;
  /** The title of the talk that it is about. */
  talk: string | null;
}

export type ImportPlan = ReturnType<typeof planImport>;
export type ImportedTalk = ImportPlan['talks'][number];

const GUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const NO_ROOM = 'Unnamed room';

const shortened = (name: string) => excerpt(name, 200);

/** `chosenZone` stands over the file's. `knownZone` is the conference's, if it has been imported before. */
export function planImport(
  schedule: FrabSchedule,
  { chosenZone, knownZone }: { chosenZone?: string; knownZone?: string } = {},
) {
  const { conference, events } = schedule;
  if (events.length > MAX_IMPORTED_TALKS)
    throw new Problem('tooLarge', 'tooManyTalks', `The schedule has over ${grouped(MAX_IMPORTED_TALKS)} talks.`);
  const warnings: ImportWarning[] = [];
  const named = conference.time_zone_name && timeZoneNamed(conference.time_zone_name);
  const timeZone = chosenZone ?? named ?? knownZone ?? guessZone(events, warnings);
  const timesSeen = new Map<string, number>();
  const sharedKeys = sharedPersonKeys(events);

  const talks = events.map((event) => {
    const { texts } = event;
    const title = texts.title ?? '(untitled)';
    const warn = (code: ImportWarning['code'], message: string) =>
      warnings.push({ code, message, talk: shortened(title) });
    const guid = GUID.test(texts.guid ?? '') ? texts.guid?.toLowerCase() : undefined;
    const key = shortened(guid ?? (texts.id ? `id ${texts.id}` : `title ${title}`));
    const repeat = timesSeen.get(key) ?? 0;
    timesSeen.set(key, repeat + 1);
    if (repeat > 0) warn('repeatedId', 'An earlier talk has the same id. This one is kept as a talk of its own.');

    const content = {
      title,
      subtitle: texts.subtitle ?? null,
      shortSummary: texts.abstract ?? '',
      longDescription: texts.description ?? null,
      topic: texts.track ?? null,
      format: texts.type ?? null,
      language: texts.language ?? null,
      url: webAddress(texts.url) ?? null,
      links: event.links.flatMap(linkOf),
    };
    for (const fault of lengthFaults(content)) warn('length', fault);
    const span = spanOf(event, conference, timeZone);
    if (!span) warn('noTime', 'Its time or length cannot be read, so it is accepted and has no slot.');
    return {
      importKey: repeat > 0 ? `${key} #${repeat + 1}` : key,
      guid: repeat > 0 ? undefined : guid,
      number: /^[1-9]\d{0,8}$/.test(texts.id ?? '') ? Number(texts.id) : undefined,
      content,
      persons: event.persons.map((it) => (sharedKeys.has(it.key) ? { ...it, key: undefined } : it)),
      room: shortened(texts.room ?? event.room ?? NO_ROOM),
      span,
    };
  });

  const dates = talks.flatMap(({ span }) => (span ? wallClockOf(span.startsAt, timeZone).date : [])).toSorted();
  const startDate = dateIn(conference.start) ?? dates[0];
  if (!startDate)
    throw invalidField('conference.start', 'noDates', 'The schedule has no start date, and no talk with a time.');
  const endDate = dateIn(conference.end) ?? dates.at(-1) ?? startDate;
  return {
    conference: {
      name: shortened(conference.title ?? conference.acronym ?? 'Imported conference'),
      shortName: conference.acronym === undefined ? null : shortened(conference.acronym),
      location: excerpt([conference.venue, conference.city].filter(Boolean).join(', '), 500) || null,
      startDate,
      endDate: endDate < startDate ? startDate : endDate,
      timeZone,
    },
    rooms: [...new Set([...schedule.rooms.map(shortened), ...talks.flatMap(({ room, span }) => (span ? room : []))])],
    talks,
    warnings,
  };
}

/** Schedules that are merged from several sources give one id, often 0, to many people. Their names tell them apart. */
function sharedPersonKeys(events: FrabEvent[]): Set<string | undefined> {
  const people = events.flatMap(({ persons }) => persons).filter(({ key = '' }) => !GUID.test(key));
  const nameOf = new Map(people.map(({ key, name }) => [key, name]));
  return new Set(people.filter(({ key, name }) => nameOf.get(key) !== name).map(({ key }) => key));
}

function lengthFaults(content: Record<keyof typeof TALK_LIMITS, string | null>): string[] {
  return Object.entries(TALK_LIMITS).flatMap(([field, { min, max }]) => {
    const { length } = content[field as keyof typeof TALK_LIMITS] ?? '';
    const limit = length < min ? `at least ${min}` : length > max && `at most ${grouped(max)}`;
    return limit
      ? `Its ${field} has ${counted(length, 'character')}, and a submission has ${limit}. It is kept whole.`
      : [];
  });
}

/** Where all times have one offset of whole hours, the clocks at least read as they did. */
function guessZone(events: FrabEvent[], warnings: ImportWarning[]): string {
  const offsets = new Set(events.map(({ texts }) => /[+-]\d\d(?=:?00$)/.exec(texts.date?.slice(11) ?? '')?.[0]));
  const hours = offsets.size === 1 ? Number([...offsets][0] ?? 0) : 0;
  // These names count the other way round.
  const fixed = `Etc/GMT${hours > 0 ? '-' : '+'}${Math.abs(hours)}`;
  const zone = hours !== 0 && timeZoneNamed(fixed) ? fixed : 'UTC';
  const message = `The file names no known time zone, so ${zone} is taken. If that is wrong, import it again with the right one.`;
  warnings.push({ code: 'timeZone', message, talk: null });
  return zone;
}

function dateIn(text = ''): string | undefined {
  const date = /^(19[7-9]|2[01]\d)\d-\d\d-\d\d/.exec(text)?.[0];
  return date && new Date(date).toJSON()?.startsWith(date) ? date : undefined;
}

function minutesIn(text = ''): number | undefined {
  const [, days = 0, hours, minutes] = /^(?:(\d) ?(?:days?,?) )?(\d{1,4}):([0-5]\d)(:\d\d?)?$/.exec(text) ?? [];
  return hours === undefined ? undefined : (Number(days) * 24 + Number(hours)) * 60 + Number(minutes);
}

function spanOf(event: FrabEvent, conference: Texts, timeZone: string): Span | undefined {
  const startsAt = instantIn(event.texts.date, timeZone) ?? startByDay(event, conference, timeZone);
  const minutes = minutesIn(event.texts.duration);
  if (!startsAt) return undefined;
  const endsAt =
    minutes === undefined ? instantIn(event.texts.end, timeZone) : new Date(startsAt.getTime() + minutes * 60_000);
  const hours = ((endsAt?.getTime() ?? NaN) - startsAt.getTime()) / 3_600_000;
  return endsAt && hours >= 0 && hours <= MAX_SLOT_HOURS ? { startsAt, endsAt } : undefined;
}

function instantIn(text: string | undefined, timeZone: string): Date | undefined {
  const [, time, offset] = /^.{10}[T ]([\d:.]{5,18}) ?(Z|[+-]\d\d:?\d\d)?$/.exec(text ?? '') ?? [];
  const wallClock = `${dateIn(text)}T${time}`;
  if (!dateIn(text) || Number.isNaN(Date.parse(wallClock + (offset ?? 'Z')))) return undefined;
  return offset ? new Date(wallClock + offset) : instantOf(wallClock, timeZone);
}

/** Older files give only the clock. A talk before `day_change` belongs to the night after its day. */
function startByDay({ texts, day }: FrabEvent, conference: Texts, timeZone: string): Date | undefined {
  const [date, minutes] = [dateIn(day.date), minutesIn(texts.start)];
  if (!date || minutes === undefined) return undefined;
  const itsDate = minutes < (minutesIn(conference.day_change) ?? 0) ? addDays(date, 1) : date;
  return instantOf(new Date(Date.parse(itsDate) + minutes * 60_000).toISOString().slice(0, 16), timeZone);
}

/** Others end up as links in apps, where `javascript:` would run. */
function webAddress(text = ''): string | undefined {
  const url = URL.parse(text);
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  // Browsers let these pass, and frab's schema does not.
  const strict = (part: string) => part.replace(/[[\]{}|^`\\]|%(?![\da-f]{2})|(?<!^)#/gi, encodeURIComponent);
  return url.origin + [url.pathname, url.search, url.hash].map(strict).join('');
}

function linkOf({ url, title = '' }: Texts): TalkLink[] {
  const address = webAddress(url);
  return address ? [{ title, url: address }] : [];
}
