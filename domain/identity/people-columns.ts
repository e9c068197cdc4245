import { excerpt } from '../engine/storable-text.js';
import type { TableRow } from '../engine/table-row.js';
import { parseMailbox } from './email-address.js';
import { attributeName, fieldNamed, type NamedField } from './field-names.js';
import { PROFILE_LIMITS } from './profile.js';

export type Column = { header: string | null } & ({ field: NamedField } | { attribute: string });

/** How a table holds people: what each column means, and where the people start. */
export interface PeopleLayout {
  columns: Column[];
  /** Rows up to and including this line are the header and what stands above it. 0 when there is no header. */
  headerLine: number;
}

type FilledRow = Extract<TableRow, { cells: string[] }>;

/** Finds the layout from the first rows of a table. There is none when no column holds addresses. */
export function findPeopleLayout(sample: readonly TableRow[]): PeopleLayout | undefined {
  const rows = sample.filter((row) => 'cells' in row);
  const header = findHeader(rows);
  const body = rows.filter((row) => row.line > (header?.line ?? 0));
  const emailColumn = findEmailColumn(header?.cells ?? [], body);
  if (emailColumn === undefined) return undefined;

  const width = Math.max(...(header ? [header] : body).map((row) => row.cells.length), emailColumn + 1);
  const taken = new Set<string>();
  const columns = Array.from({ length: width }, (_, index): Column => {
    const title = excerpt(header?.cells[index] ?? '', PROFILE_LIMITS.attributeNameLength / 2) || null;
    return index === emailColumn ? { header: title, field: 'email' } : nameColumn(title, index, taken);
  });
  return { columns, headerLine: header?.line ?? 0 };
}

function findHeader(rows: FilledRow[]): FilledRow | undefined {
  const widthOf = (row: FilledRow) => row.cells.filter(Boolean).length;
  const holdsAddress = (row: FilledRow) => row.cells.some((cell) => parseMailbox(cell));
  const namesEmail = (row: FilledRow) => !holdsAddress(row) && row.cells.some((cell) => fieldNamed(cell) === 'email');

  const firstAddress = rows.findIndex(holdsAddress);
  const above = firstAddress === -1 ? rows : rows.slice(0, firstAddress);
  // A title block may hold an address too ("Exported by", and who), so the header may come a little after one.
  const named = rows.slice(0, above.length + 5).filter(namesEmail);
  const widest = (candidates: FilledRow[]) => candidates.toSorted((a, b) => widthOf(b) - widthOf(a))[0];
  const namedHeader = widest(named);
  if (namedHeader) return namedHeader;

  // Headers in words that we do not know. A row with an @ is a person with a mistyped address.
  const people = rows[firstAddress];
  const candidate = widest(above.filter((row) => !row.cells.some((cell) => cell.includes('@'))).toReversed());
  return people && candidate && widthOf(candidate) >= Math.min(widthOf(people), 2) ? candidate : undefined;
}

function findEmailColumn(headers: string[], body: FilledRow[]): number | undefined {
  const addressesIn = (index: number) => body.filter((row) => parseMailbox(row.cells[index] ?? '')).length;
  const width = Math.max(headers.length, ...body.map((row) => row.cells.length));
  const ranked = Array.from({ length: width }, (_, index) => ({
    index,
    named: fieldNamed(headers[index] ?? '') === 'email',
    addresses: addressesIn(index),
  }));
  const filled = ranked.filter((column) => column.addresses > 0);
  const best =
    filled.find((column) => column.named) ??
    ranked.find((column) => column.named && body.every((row) => row.cells.length >= headers.length)) ??
    filled.toSorted((a, b) => b.addresses - a.addresses)[0] ??
    ranked.find((column) => column.named);
  return best?.index;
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
