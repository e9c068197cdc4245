// Rows that the tables of several areas have.
import { refuse } from './exception.js';
import { checked, fieldsOf, type Field } from './fields.js';
import { integer, listOf, only, unixTime, verbatim } from './values.js';

const { shown } = fieldsOf<{ accountId?: number; createdAt?: string; updatedAt?: string }>();

/** Of /api_v3. */
export const OWNER_AND_TIMES = {
  partnerId: shown('accountId', integer),
  createdAt: shown('createdAt', unixTime),
  updatedAt: shown('updatedAt', unixTime),
};

/** Is the same for all our objects, so any other value is refused. */
export const fixedAt = (value: number): Field<unknown> => ({ ...checked(only(value)), write: () => value });

/** A list of something that Callboard does not have. */
export const emptyList = (why: string) =>
  checked({
    read(given, name) {
      if (listOf(verbatim()).read(given, name).length > 0) refuse('INVALID_FIELD_VALUE', name, why);
    },
  });

/** Clearing a field that always has a value here gives it the empty one. */
export const clearedTo = <Resource>(empty: string, field: Field<Resource>): Field<Resource> => ({
  ...field,
  read: (given, name) => field.read?.(given ?? empty, name) ?? {},
});
