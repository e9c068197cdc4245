import type { Reason } from '../engine/problem.js';
import { excerpt, isStorable } from '../engine/storable-text.js';
import type { TableRow } from '../engine/table-row.js';
import { mailboxIn, unnamedColumn, type PeopleLayout } from './people-columns.js';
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

const NO = /^(no|n|false|f|0(\.0+)?|nein|non|nee|nej|falsch|faux|-|n\/a|none|null|subscribed|active)$/i;
/** A date says when they opted out. */
const YES = /^(yes|y|true|t|1(\.0+)?|x|ja|oui|s[ií]|wahr|vrai|unsubscribed|opted[ -]out|\d+[-./]\d+[-./]\d+.*)$/i;
/** A line of a cell that starts like a row: two stray quotes make one value of all the rows between them. */
const SWALLOWED_ROW = /\n[^\s@,;|]+@[^\s@,;|]+[,;|\t]/;

/** Turns one row below the header into a person, or says why it cannot. */
export function readPerson(
  row: TableRow,
  { columns, headerLine }: PeopleLayout,
  order?: DateOrder,
): Person | RejectedRow {
  if ('unreadable' in row) return reject(row, 'unreadableRow', row.unreadable);

  const emailCell = row.cells[columns.findIndex((column) => 'field' in column && column.field === 'email')];
  if (!emailCell) return reject(row, 'missingEmail', 'The address is empty.');
  const mailbox = mailboxIn(emailCell);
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
    if (SWALLOWED_ROW.test(cell)) return fault('runs on over other rows, which are lost with it. Close its quote.');

    if ('attribute' in column) attributes[column.attribute] = cell.normalize();
    else if (column.field === 'optedOut') {
      // Either guess could do harm that no later import would undo.
      if (!YES.test(cell) && !NO.test(cell)) return fault(`is "${excerpt(cell, 40)}". Write yes or no.`);
      person.optedOut = YES.test(cell);
    } else if (column.field === 'dateOfBirth') {
      const read = readDate(cell, order);
      // Nobody should miss a mail over their birthday, so what cannot be read for sure is kept as it was written.
      if ('date' in read) person.changes.dateOfBirth = read.date;
      else if (/[1-9]/.test(cell)) attributes.dateOfBirthAsWritten = cell;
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

function reject(row: TableRow, code: RejectedRow['code'], reason: string): RejectedRow {
  const text = 'cells' in row ? row.cells.join(' | ') : row.text;
  return { line: row.line, code, reason, text: excerpt(text, 1000) };
}
