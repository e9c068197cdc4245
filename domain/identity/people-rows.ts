import type { Reason } from '../engine/problem.js';
import { excerpt, isStorable } from '../engine/storable-text.js';
import type { TableRow } from '../engine/table-row.js';
import { parseMailbox } from './email-address.js';
import { unnamedColumn, type PeopleLayout } from './people-columns.js';
import { PROFILE_LIMITS, type ProfileChanges } from './profile.js';
import { readDate, type DateOrder } from './written-date.js';

export interface Person {
  email: string;
  /** Empty cells are left out, so that they never erase what is known. */
  changes: ProfileChanges;
  optedOut: boolean;
}

export const REJECTION_CODES = ['unreadableRow', 'missingEmail', 'invalidEmail', 'extraCells', 'invalidValue'] as const;

export interface RejectedRow {
  line: number;
  code: (typeof REJECTION_CODES)[number];
  reason: string;
  text: string;
}

const NO = /^(no|n|false|f|0|nein|non|falsch|faux|-|n\/a|null)$/i;

/** Turns one row below the header into a person, or says why it cannot. */
export function readPerson(
  row: TableRow,
  { columns, headerLine }: PeopleLayout,
  order?: DateOrder,
): Person | RejectedRow {
  if ('unreadable' in row) return reject(row, 'unreadableRow', row.unreadable);

  const emailCell = row.cells[columns.findIndex((column) => 'field' in column && column.field === 'email')];
  if (!emailCell) return reject(row, 'missingEmail', 'The address is empty.');
  const mailbox = parseMailbox(emailCell);
  if (!mailbox) return reject(row, 'invalidEmail', `"${excerpt(emailCell, 100)}" is not one email address.`);
  if (row.cells.slice(headerLine > 0 ? columns.length : PROFILE_LIMITS.attributes).some(Boolean)) {
    return reject(row, 'extraCells', 'The row has more cells than the header. Quote values that hold the separator.');
  }

  const attributes: Record<string, string> = {};
  const person: Person = { email: mailbox.address, changes: { attributes }, optedOut: false };
  for (const [index, cell] of row.cells.entries()) {
    if (!cell) continue;
    const column = columns[index] ?? { header: null, attribute: unnamedColumn(index) };
    const fault = (text: string) => reject(row, 'invalidValue', `${column.header ?? `Column ${index + 1}`} ${text}`);
    if (!isStorable(cell)) return fault('holds a NUL byte or a broken character.');
    if (cell.length > PROFILE_LIMITS.valueLength) return fault(`is over ${PROFILE_LIMITS.valueLength} characters.`);

    if ('attribute' in column) attributes[column.attribute] = cell.normalize();
    else if (column.field === 'optedOut') person.optedOut = !NO.test(cell);
    else if (column.field === 'dateOfBirth') {
      const read = readDate(cell, order);
      if ('fault' in read) return fault(`is "${excerpt(cell, 40)}", ${DATE_FAULTS[read.fault]}`);
      person.changes.dateOfBirth = read.date;
    } else if (column.field !== 'email') person.changes[column.field] = cell.normalize();
  }

  const { firstName, lastName, fullName } = person.changes;
  if (mailbox.name && !firstName && !lastName && !fullName) person.changes.fullName = mailbox.name.normalize();
  return person;
}

export function noUsableRows([firstRejected]: readonly RejectedRow[]): Reason {
  const message = firstRejected
    ? `Every row was rejected. Line ${firstRejected.line}: ${firstRejected.reason}`
    : 'The file has a header and no rows below it.';
  return { code: 'noUsableRows', message };
}

const DATE_FAULTS = {
  ambiguous: 'which could be day first or month first. Set dateOrder to dmy or mdy.',
  unreadable: 'which is not a date. Write it like 1990-12-31.',
};

function reject(row: TableRow, code: RejectedRow['code'], reason: string): RejectedRow {
  const text = 'cells' in row ? row.cells.join(' | ') : row.text;
  return { line: row.line, code, reason, text: excerpt(text, 1000) };
}
