// The actions and rows that most services of /api/v1 have. There an object is the body itself, and times are ISO 8601.
import type { OutputOf } from '../../http/operation-runner.js';
import type { Operation } from '../../http/operation.js';
import { action, type Action, type ItemOf } from './action.js';
import { fieldsOf, taken, valueNamed } from './fields.js';
import { listResponse, offsetPager } from './lists.js';
import { optional, parameters } from './parameters.js';
import { integer, text, type Given, type Reader, type Wire } from './values.js';

export { byIdAction } from './usual-actions.js';

type Writer<Resource> = { write(resource: Resource): Wire };

const { shown } = fieldsOf<{
  id: string;
  accountId: number | null;
  createdAt: string | null;
  updatedAt: string | null;
}>();

export const ROW = {
  id: shown('id', text),
  partnerId: shown('accountId', integer),
  createdAt: shown('createdAt', text),
  updatedAt: shown('updatedAt', text),
};

/** Kaltura counts from 0, and we from 1. */
export const VERSION = fieldsOf<{ version: number }>().shown('version', { write: (version) => version - 1 });

/** A date alone is ISO 8601 too, and stands for the whole of that day in UTC. */
const isoTimeOrDayAt = (time: string): Reader<string> => ({
  read: (given, name) => text.read(given, name).replace(/^\d{4}-\d\d-\d\d$/, `$&T${time}Z`),
});
const earliest = isoTimeOrDayAt('00:00:00.000');
const latest = isoTimeOrDayAt('23:59:59.999');

export const BY_ISO_TIMES = {
  createdAtGreaterThanOrEqual: taken('createdFrom', earliest),
  createdAtLessThanOrEqual: taken('createdTo', latest),
  updatedAtGreaterThanOrEqual: taken('updatedFrom', earliest),
  updatedAtLessThanOrEqual: taken('updatedTo', latest),
};

export function addAction<Op extends Operation>(operation: Op, table: Reader<Given> & Writer<OutputOf<Op>>): Action {
  return action({ takes: table, run: async (body, { call }) => table.write(await call(operation, { body })) });
}

const idAlone = parameters({ id: text });

/** The `id` stands among the changes, so the table must have it as a read-only field. */
export function updateAction<Op extends Operation>(operation: Op, table: Reader<Given> & Writer<OutputOf<Op>>): Action {
  return action({
    takes: {
      theirNames: table.theirNames,
      read: (given, name) => ({
        body: table.read(given, name),
        params: idAlone.read({ id: valueNamed(given, 'id') }, name),
      }),
    },
    run: async (input, { call }) => table.write(await call(operation, input)),
  });
}

/** `filter` and `pager`, read as the query and the window of one of our lists. */
export function listParameters(filter: Reader<Given>, defaultLimit = 25) {
  const declared = parameters({ filter: optional(filter), pager: offsetPager(defaultLimit) });
  return {
    theirNames: declared.theirNames,
    read(given: unknown, name: string) {
      const { filter: query = {}, pager: window = { offset: 0, limit: defaultLimit } } = declared.read(given, name);
      return { query, window };
    },
  };
}

export function listAction<Op extends Operation>(
  operation: Op,
  table: Writer<ItemOf<Op>>,
  filter: Reader<Given>,
  defaultLimit?: number,
): Action {
  return action({
    takes: listParameters(filter, defaultLimit),
    run: async ({ query, window }, { list }) =>
      listResponse(undefined, await list(operation, { query }, window), table),
  });
}
