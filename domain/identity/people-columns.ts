import { excerpt } from '../engine/storable-text.js';
import type { TableRow } from '../engine/table-row.js';
import { parseMailbox, type Mailbox } from './email-address.js';
import { attributeName, fieldNamed, type NamedField } from './field-names.js';
import { PROFILE_LIMITS } from './profile.js';

export type Column = { header: string | null } & ({ field: NamedField } | { attribute: string });

/** How a table holds people: what each column means, and where the people start. */
export interface PeopleLayout {
  columns: Column[];
  /** Rows up to and including this line are the header and what stands above it. 0 when there is no header. */
  headerLine: number;
  /** Two columns of addresses with nothing to choose between them, or none. */
  rivals: string[];
}

type FilledRow = Extract<TableRow, { cells: string[] }>;

/** Finds the layout from the first rows of a table. There is none when no column holds addresses. */
export function findPeopleLayout(sample: readonly TableRow[], emailHeader?: string): PeopleLayout | undefined {
  const rows = sample.filter((row) => 'cells' in row);
  const header = findHeader(rows);
  const body = rows.filter((row) => row.line > (header?.line ?? 0));
  const [emailColumn, rival] = rankEmailColumns(header?.cells ?? [], body, emailHeader);
  if (emailColumn === undefined) return undefined;

  const filled = Math.max(...(header ? [header] : body).map((row) => row.cells.findLastIndex(Boolean) + 1));
  // One column too many is enough to have the file refused, and naming thousands of namesakes would take minutes.
  const width = Math.max(Math.min(filled, PROFILE_LIMITS.attributes + 1), emailColumn + 1);
  const taken = new Set<string>();
  const columns = Array.from({ length: width }, (_, index): Column => {
    const title = excerpt(header?.cells[index] ?? '', PROFILE_LIMITS.attributeNameLength / 2) || null;
    return index === emailColumn ? { header: title, field: 'email' } : nameColumn(title, index, taken);
  });
  const rivals =
    rival === undefined ? [] : [emailColumn, rival].map((index) => columns[index]?.header ?? unnamedColumn(index));
  return { columns, headerLine: header?.line ?? 0, rivals };
}

function findHeader(rows: FilledRow[]): FilledRow | undefined {
  const widthOf = (row: FilledRow) => row.cells.filter(Boolean).length;
  const holdsAddress = (row: FilledRow) => row.cells.some(mailboxIn);
  const namesEmail = (row: FilledRow) => !holdsAddress(row) && row.cells.some((cell) => fieldNamed(cell) === 'email');

  const firstAddress = rows.findIndex(holdsAddress);
  const above = firstAddress === -1 ? rows : rows.slice(0, firstAddress);
  // A title block may hold an address too ("Exported by", and who), so the header may come a little after one.
  const isWiderThanAllAbove = (row: FilledRow, index: number) =>
    rows.slice(0, index).every((higher) => !holdsAddress(higher) || widthOf(higher) < widthOf(row));
  const named = rows
    .slice(0, above.length + 5)
    .filter((row, index) => namesEmail(row) && isWiderThanAllAbove(row, index));
  const widest = (candidates: FilledRow[]) => candidates.toSorted((a, b) => widthOf(b) - widthOf(a))[0];
  const namedHeader = widest(named);
  if (namedHeader) return namedHeader;

  // Headers in words that we do not know. A row with an @ is a person with a mistyped address.
  const people = rows[firstAddress];
  const candidate = widest(above.filter((row) => !row.cells.some((cell) => cell.includes('@'))).toReversed());
  return people && candidate && widthOf(candidate) >= Math.min(widthOf(people), 2) ? candidate : undefined;
}

/** The column to write to, and after it another that could as well be meant. */
function rankEmailColumns(headers: string[], body: FilledRow[], wanted: string | undefined): number[] {
  const width = Math.max(headers.length, ...body.map((row) => row.cells.length));
  const all = Array.from({ length: Math.min(width, 2 * PROFILE_LIMITS.attributes) }, (_, index) => ({
    index,
    name: attributeName(headers[index] ?? '') || unnamedColumn(index),
    addresses: body.filter((row) => mailboxIn(row.cells[index] ?? '')).length,
  }));
  if (wanted !== undefined)
    return all
      .filter(({ name }) => name === attributeName(wanted))
      .slice(0, 1)
      .map(({ index }) => index);

  const named = all.filter(({ name }) => fieldNamed(name) === 'email');
  const [most, next] = all.filter(({ addresses }) => addresses > 0).toSorted((a, b) => b.addresses - a.addresses);
  const plain = named.find(({ addresses }) => addresses > 0) ?? (most ? undefined : named[0]);
  if (plain) return [plain.index];
  if (!most) return [];
  // "E-mail 1" and "E-mail 2" are one person's addresses, and the first is the main one.
  const isRival =
    next &&
    next.addresses > most.addresses / 2 &&
    !(/1/.test(most.name) && most.name.replace('1', '2') === next.name && headers.length > 0);
  return isRival ? [most.index, next.index] : [most.index];
}

/** Google Contacts joins one person's addresses with `:::`. */
export function mailboxIn(cell: string): Mailbox | undefined {
  return parseMailbox(cell.split(' ::: ', 1)[0] ?? '');
}

function nameColumn(header: string | null, index: number, taken: Set<string>): Column {
  const field = fieldNamed(header ?? '');
  if (field && field !== 'email' && !taken.has(field)) {
    taken.add(field);
    return { header, field };
  }
  const name = attributeName(header ?? '') || unnamedColumn(index);
  let attribute = name;
  for (let copy = 2; taken.has(attribute) || fieldNamed(attribute); copy++) attribute = `${name}${copy}`;
  taken.add(attribute);
  return { header, attribute };
}

export function unnamedColumn(index: number): string {
  return `column${index + 1}`;
}
