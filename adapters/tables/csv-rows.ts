import { CsvError, parse } from 'csv-parse/sync';
import type { TableRow } from '../../domain/engine/table-row.js';

/** A row longer than this is taken for a quote that was never closed. */
const MAX_ROW_LENGTH = 2 ** 18;

interface Parsed {
  records: string[][];
  /** Why the record after the last one could not be read. */
  fault?: 'openQuote' | 'strayQuote';
}

/**
 * Reads CSV text, a batch of rows per chunk. csv-parse stops for good at a misplaced quote, or with relaxed quotes
 * swallows the rows after it. So it runs strictly, and is started again below the line that it could not read.
 */
export async function* csvRows(chunks: AsyncIterable<string>, separator: string): AsyncGenerator<TableRow[]> {
  let line = 1;
  let pending = '';
  let skippingLongLine = false;

  function take(isLast: boolean): TableRow[] {
    const rows: TableRow[] = [];
    for (let end = pending.lastIndexOf('\n') + 1; end > 0; end = pending.lastIndexOf('\n') + 1) {
      const { records, fault } = parseRecords(pending.slice(0, end), separator);
      for (const record of records) {
        const cells = record.map(trimCell);
        if (cells.some(Boolean)) rows.push({ line, cells });
        dropLines(record.reduce((lines, cell) => lines + countLineEnds(cell), 1));
      }
      if (!fault || (fault === 'openQuote' && !isLast && pending.length < MAX_ROW_LENGTH)) break;
      rows.push(readFaultyLine(pending.slice(0, pending.indexOf('\n')), line, separator));
      dropLines(1);
    }
    return rows;
  }

  function dropLines(count: number): void {
    let start = 0;
    for (let dropped = 0; dropped < count; dropped++) start = pending.indexOf('\n', start) + 1;
    pending = pending.slice(start);
    line += count;
  }

  for await (const chunk of chunks) {
    pending += chunk;
    if (skippingLongLine) {
      skippingLongLine = !pending.includes('\n');
      if (skippingLongLine) pending = '';
      else dropLines(1);
    }
    yield take(false);
    if (pending.length > MAX_ROW_LENGTH && !pending.includes('\n')) {
      yield [{ line, unreadable: `The row is over ${MAX_ROW_LENGTH} characters long.`, text: pending }];
      skippingLongLine = true;
    }
  }
  // Old DOS programs end a file with Ctrl-Z.
  pending = skippingLongLine ? '' : `${pending.replace('\u001a', '')}\n`;
  yield take(true);
}

function parseRecords(text: string, delimiter: string, { relaxQuotes = false } = {}): Parsed {
  const records: string[][] = [];
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: relaxQuotes,
      trim: true,
      on_record: (record: string[]) => void records.push(record),
    });
    return { records };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return { records, fault: error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'openQuote' : 'strayQuote' };
  }
}

/** A quote inside a value, as in `Robert "Bob" Lee`, is just a character. */
function readFaultyLine(text: string, line: number, separator: string): TableRow {
  const { records, fault } = parseRecords(text, separator, { relaxQuotes: true });
  if (!fault && records[0]) return { line, cells: records[0].map(trimCell) };
  // `"Berg, Bo" <bo@x.test>` is how mail programs write a person.
  const requoted = text.replace(/"([^"]*)"\s*(<[^<>"]*>)/g, '"$1 $2"');
  if (requoted !== text) return readFaultyLine(requoted, line, separator);
  return { line, unreadable: 'A quote is not closed, or is in the wrong place.', text };
}

/** Exports from fixed-width databases pad with NUL. */
function trimCell(cell: string): string {
  let end = cell.length;
  while (cell[end - 1] === '\0') end--;
  return cell.slice(0, end).trim();
}

function countLineEnds(text: string): number {
  return text.includes('\n') ? text.split('\n').length - 1 : 0;
}
