import { textsOf, type FrabEvent, type FrabSchedule } from '../../domain/conference/frab-import.js';

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const fieldsIn = (value: unknown): Fields => (isFields(value) ? value : {});
const listIn = (value: unknown): Fields[] => (Array.isArray(value) ? value.filter(isFields) : []);

export function readFrabJson(text: string): FrabSchedule | undefined {
  const root = fieldsIn(JSON.parse(text));
  const { conference } = fieldsIn(root.schedule ?? root);
  if (!isFields(conference)) return undefined;
  const rooms = listIn(conference.days).flatMap((day) =>
    Object.entries(fieldsIn(day.rooms)).map(([name, events]) => ({
      day: textsOf(day),
      room: textsOf({ name }).name,
      events: listIn(events),
    })),
  );
  return {
    conference: textsOf(conference),
    rooms: [...listIn(conference.rooms).map((room) => textsOf(room).name), ...rooms.map(({ room }) => room)].flatMap(
      (name) => name ?? [],
    ),
    events: rooms.flatMap(({ events, ...place }) =>
      events.map((event) => ({
        ...place,
        texts: textsOf(event),
        persons: personsOf(event),
        links: listIn(event.links).map(textsOf),
      })),
    ),
  };
}

function personsOf(event: Fields): FrabEvent['persons'] {
  return listIn(event.persons)
    .map(textsOf)
    .flatMap((person) => {
      const name = person.public_name ?? person.full_public_name ?? person.name;
      return name ? { key: person.guid ?? person.id ?? person.code, name, bio: person.biography ?? null } : [];
    });
}
