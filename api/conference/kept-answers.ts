import type { ConferenceRow } from '../../db/conference/tables.js';
import type { Scope } from '../../db/database.js';
import { lastPosition } from '../../db/events/dispatch.js';

const MAX_KEPT = 12;
/** A people import or a labelling job changes rows before it records its event. */
const MAX_AGE_MS = 30_000;

const kept = new Map<string, { version: string; madeAt: number; answer: Promise<unknown> }>();

/**
 * Everybody at a conference asks for the same published schedule. So it is made once, and again after the account's
 * next event, which every API process sees alike.
 */
export async function keptAnswer<Answer>(
  scope: Scope,
  conference: ConferenceRow,
  form: string,
  make: () => Promise<Answer>,
): Promise<Answer> {
  if (!conference.schedulePublished) return make();
  const [key, version] = [`${conference.id} ${form}`, `${await lastPosition(scope)} ${conference.updatedAt.getTime()}`];
  const known = kept.get(key);
  if (known?.version === version && Date.now() - known.madeAt < MAX_AGE_MS) return known.answer as Promise<Answer>;

  const answer = make();
  kept.delete(key);
  kept.set(key, { version, madeAt: Date.now(), answer });
  for (const oldest of [...kept.keys()].slice(0, -MAX_KEPT)) kept.delete(oldest);
  answer.catch(() => kept.delete(key));
  return answer;
}
