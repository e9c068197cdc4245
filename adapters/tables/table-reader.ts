import { Problem } from '../../domain/engine/problem.js';
import { excerpt } from '../../domain/engine/storable-text.js';
import type { TableRow } from '../../domain/engine/table-row.js';
import type { ByteSource } from '../file-storage.js';
import { readHead } from '../text/encoding.js';
import { openText, type TextFile } from '../text/text-reader.js';
import { csvRows } from './csv-rows.js';
import { openWorkbook } from './xlsx-workbook.js';

export interface TableFormat {
  format: 'csv' | 'xlsx';
  encoding: string | null;
  separator: string | null;
  sheet: string | null;
}

export interface Table {
  format: TableFormat;
  rows(onProgress?: (share: number) => void): AsyncGenerator<TableRow[]>;
}

const SEPARATORS = [',', ';', '\t', '|'];

/** The tables that a file may be: one per sheet, or one per separator. Only the content can tell which is meant. */
export async function openTables(source: ByteSource, encoding?: string): Promise<Table[]> {
  const signature = (await readHead(source, 4)).toString('hex');
  if (signature === 'd0cf11e0') {
    const message = 'This is an old .xls workbook, or one with a password. Save it as .xlsx or CSV, with no password.';
    throw new Problem('invalid', 'unreadableFile', message);
  }
  if (signature === '504b0304') {
    return (await openWorkbook(source)).map((sheet) => ({
      format: { format: 'xlsx', encoding: null, separator: null, sheet: excerpt(sheet.name, 200) },
      rows: (onProgress) => sheet.rows(onProgress),
    }));
  }

  const text = await openText(source, encoding);
  const declared = await declaredSeparator(text);
  return (declared ? [declared] : SEPARATORS).map((separator) => ({
    format: { format: 'csv', encoding: text.encoding, separator, sheet: null },
    async *rows(onProgress) {
      const chunks = text.chunks((bytesRead) => onProgress?.(bytesRead / source.size));
      for await (const rows of csvRows(chunks, separator)) yield declared ? rows.filter((row) => row.line > 1) : rows;
    },
  }));
}

/** Excel's `sep=;` on the first line. */
async function declaredSeparator(text: TextFile): Promise<string | undefined> {
  for await (const chunk of text.chunks()) return /^"?sep=([\t !#-~])"?[,;\t ]*\n/i.exec(chunk)?.[1];
  return undefined;
}
