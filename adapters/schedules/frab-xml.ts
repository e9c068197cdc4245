import { SaxesParser } from 'saxes';
import { textsOf, type FrabEvent, type FrabSchedule } from '../../domain/conference/frab-import.js';

interface Element {
  name: string;
  attributes: Record<string, string>;
  children: Element[];
  /** With that of the elements within it. */
  text: string;
}

/** That of a person. Anything deeper is markup that somebody left unescaped, and only its text counts. */
const DEEPEST = 6;
/** That of an event. Nothing above it needs the text of what it holds. */
const EVENT_DEPTH = 4;

const all = (parent: Element | undefined, name: string) =>
  parent?.children.filter((child) => child.name === name) ?? [];
const fieldsOf = ({ attributes, children }: Element) =>
  textsOf({ ...Object.fromEntries(children.map(({ name, text }) => [name, text])), ...attributes });

export function readFrabXml(text: string): FrabSchedule | undefined {
  const [schedule] = all(parse(text), 'schedule');
  const [conference] = all(schedule, 'conference');
  if (!conference) return undefined;
  const rooms = all(schedule, 'day').flatMap((day) =>
    // An event that stands outside the rooms of its day is a talk all the same.
    [...all(day, 'room'), { ...day, attributes: {} }].map((room) => ({
      day: textsOf(day.attributes),
      room: textsOf(room.attributes).name,
      events: all(room, 'event'),
    })),
  );
  return {
    conference: fieldsOf(conference),
    rooms: rooms.flatMap(({ room }) => room ?? []),
    events: rooms.flatMap(({ events, ...place }) => events.map((event) => ({ ...place, ...eventOf(event) }))),
  };
}

function eventOf(event: Element): Omit<FrabEvent, 'day' | 'room'> {
  const within = (list: string, item: string) => all(event, list).flatMap((it) => all(it, item));
  return {
    texts: fieldsOf(event),
    persons: within('persons', 'person').flatMap(({ attributes, text }) => {
      const { guid, id, name } = textsOf({ ...attributes, name: text });
      return name ? { key: guid ?? id, name, bio: undefined } : [];
    }),
    links: within('links', 'link').map(({ attributes, text }) => textsOf({ url: attributes.href, title: text })),
  };
}

/** saxes expands no entity that a document declares. */
function parse(xml: string): Element {
  const document: Element = { name: '', attributes: {}, children: [], text: '' };
  const open = [document];
  let depth = 0;
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > DEEPEST) return;
    const element = { name, attributes, children: [], text: '' };
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  const addText = (text: string) => {
    for (const element of open.slice(Math.min(EVENT_DEPTH + 1, open.length - 1))) element.text += text;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => depth-- <= DEEPEST && open.pop());
  parser.write(xml).close();
  return document;
}
