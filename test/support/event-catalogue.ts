import { EVENT_KINDS } from '../../domain/events/event-types.js';

/** One stored event of each type whose data is not what the catalogue says, with what is wrong. */
export async function eventsUnlikeTheCatalogue(sql) {
  const stored = await sql`select distinct type, data::text from events where entity_type <> 'custom'`;
  const misfits = new Map();
  for (const { type, data } of stored) {
    const checked = EVENT_KINDS.get(type)?.data.safeParse(JSON.parse(data));
    if (!checked?.success) misfits.set(type, { type, data, fault: checked?.error.message ?? 'It is not listed.' });
  }
  return [...misfits.values()];
}
