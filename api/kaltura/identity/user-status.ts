// Users and groups share one set of states.
import { taken } from '../protocol/fields.js';
import { enumOf } from '../protocol/values.js';

/** No row of ours has it, so only the answer of `delete` does. */
export const DELETED = 2;

export function statusWith<const Blocked extends string>(blocked: Blocked) {
  const states = { [blocked]: 0, active: 1 } as Record<Blocked | 'active', number>;
  const { anyOf } = enumOf<string>({ ...states, deleted: DELETED });
  const row = taken('status', { read: (given, name) => anyOf.read(given, name).filter((it) => it !== 'deleted') });
  return { ...enumOf(states), filters: { statusEqual: row, statusIn: row } };
}
