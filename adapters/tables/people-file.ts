import { Problem } from '../../domain/engine/problem.js';
import { excerpt } from '../../domain/engine/storable-text.js';
import type { TableRow } from '../../domain/engine/table-row.js';
import { findPeopleLayout, type Column, type PeopleLayout } from '../../domain/identity/people-columns.js';
import { readPerson, type Person, type RejectedRow } from '../../domain/identity/people-rows.js';
import { PROFILE_LIMITS } from '../../domain/identity/profile.js';
import type { DateOrder } from '../../domain/identity/written-date.js';
import type { ByteSource } from '../file-storage.js';
import { openTables, type Table, type TableFormat } from './table-reader.js';

export interface PeopleFile extends TableFormat {
  columns: Column[];
  /** Every row below the header, in batches, with the share of the file read so far. */
  batches(): AsyncGenerator<{ rows: (Person | RejectedRow)[]; share: number }>;
}

const SAMPLE_ROWS = 200;

/** Opens a list of people, however it was saved: the separator or sheet is the one in which people are found. */
export async function openPeopleFile(
  source: ByteSource,
  { encoding, dateOrder }: { encoding?: string; dateOrder?: DateOrder } = {},
): Promise<PeopleFile> {
  const { table, layout } = await chooseTable(await openTables(source, encoding));
  if (layout.columns.length > PROFILE_LIMITS.attributes) {
    throw new Problem(
      'invalid',
      'tooManyColumns',
      `The file has over ${PROFILE_LIMITS.attributes} columns. Remove some.`,
    );
  }
  return {
    ...table.format,
    columns: layout.columns,
    async *batches() {
      let share = 0;
      for await (const rows of table.rows((read) => (share = read))) {
        const body = rows.filter((row) => row.line > layout.headerLine);
        yield { rows: body.map((row) => readPerson(row, layout, dateOrder)), share };
      }
    },
  };
}

async function chooseTable(tables: Table[]): Promise<{ table: Table; layout: PeopleLayout }> {
  let best: { table: Table; layout: PeopleLayout; score: number } | undefined;
  let firstRow: TableRow | undefined;
  for (const table of tables) {
    const sample = await sampleOf(table);
    firstRow ??= sample[0];
    const layout = findPeopleLayout(sample);
    if (!layout) continue;
    const people = sample.filter((row) => row.line > layout.headerLine && 'email' in readPerson(row, layout, 'dmy'));
    // Of several sheets, the first with people is meant. Of several separators, the one that reads the most.
    if (table.format.sheet !== null && people.length > 0) return { table, layout };
    const score = people.length + (layout.headerLine > 0 ? 0.5 : 0);
    if (!best || score > best.score) best = { table, layout, score };
  }
  if (best) return best;

  if (!firstRow)
    throw new Problem('invalid', 'emptyFile', 'The file is empty. Give a list with a column of email addresses.');
  const text = excerpt('cells' in firstRow ? firstRow.cells.join(',') : firstRow.text, 100);
  const message = `No column is headed "email" or holds email addresses. The file starts: ${text}`;
  throw new Problem('invalid', 'noEmailColumn', message);
}

async function sampleOf(table: Table): Promise<TableRow[]> {
  let sample: TableRow[] = [];
  for await (const rows of table.rows()) {
    sample = sample.concat(rows);
    if (sample.length >= SAMPLE_ROWS) break;
  }
  return sample.slice(0, SAMPLE_ROWS);
}
