import { posix } from 'node:path';
import { format, isDateFormat } from 'numfmt';
import type { TableRow } from '../../domain/engine/table-row.js';
import type { ByteSource } from '../file-storage.js';
import { CellText, readPart, scanPart, unreadableWorkbook } from './xlsx-parts.js';
import { readSharedStrings } from './xlsx-shared-strings.js';
import { openZip, type ZipArchive } from './zip-archive.js';

export interface Sheet {
  name: string;
  rows(onProgress?: (share: number) => void): AsyncGenerator<TableRow[]>;
}

type CellReader = (attributes: Record<string, string>, content: string) => string;

/** Excel's own limit. */
const MAX_COLUMNS = 16_384;

/** Opens the visible sheets of a workbook for streaming. */
export async function openWorkbook(source: ByteSource): Promise<Sheet[]> {
  const zip = await openZip(source).catch((error: unknown) => {
    throw unreadableWorkbook(error);
  });
  if (!zip.entry('xl/workbook.xml')) throw unreadableWorkbook('it is another kind of zip file');

  const partOf = new Map<string, string>();
  await readPart(zip, 'xl/_rels/workbook.xml.rels', {
    open(_, { Id = '', Type = '', Target = '' }) {
      const part = posix.resolve('/xl', Target).slice(1);
      partOf.set(Id, part).set(posix.basename(Type), part);
    },
  });

  const sheets: { name: string; part: string }[] = [];
  let daysBeforeEpoch = 0;
  await readPart(zip, 'xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr' && ['1', 'true'].includes(attributes.date1904 ?? '')) daysBeforeEpoch = 1462;
      if (name !== 'sheet' || (attributes.state ?? 'visible') !== 'visible') return;
      const [, id = ''] = Object.entries(attributes).find(([key]) => key.endsWith(':id')) ?? [];
      sheets.push({ name: attributes.name ?? '', part: partOf.get(id) ?? '' });
    },
  });

  const sharedString = await readSharedStrings(zip, partOf.get('sharedStrings') ?? '');
  const patterns = await readNumberPatterns(zip, partOf.get('styles') ?? '');
  const readCell: CellReader = ({ t: type = 'n', s: style = '0' }, content) => {
    if (content === '' || type === 'e') return '';
    if (type === 's') return sharedString(Number(content));
    if (type === 'b') return content === '1' ? 'TRUE' : 'FALSE';
    if (type === 'd') return content.replace(/T00:00:00.*/, '');
    return type === 'n' ? showNumber(Number(content), patterns[Number(style)], daysBeforeEpoch) : content;
  };
  return sheets.map(({ name, part }) => ({ name, rows: (onProgress) => sheetRows(zip, part, readCell, onProgress) }));
}

async function* sheetRows(zip: ZipArchive, part: string, readCell: CellReader, onProgress?: (share: number) => void) {
  const rows: TableRow[] = [];
  const text = new CellText();
  let line = 0;
  let column = -1;
  let cells: string[] = [];
  let cell: Record<string, string> = {};

  const scan = scanPart(zip, part, {
    open(name, attributes) {
      text.open(name);
      if (name === 'row') [line, column, cells] = [Math.max(Number(attributes.r) | 0, line + 1), -1, []];
      if (name === 'c') [cell, column] = [attributes, attributes.r ? columnIndex(attributes.r) : column + 1];
    },
    text: (content) => text.add(content),
    close(name) {
      text.close(name);
      if (name === 'c') {
        const value = readCell(cell, text.take()).trim();
        if (value && column >= 0 && column < MAX_COLUMNS) cells[column] = value;
      }
      if (name === 'row' && cells.length > 0)
        rows.push({ line, cells: Array.from(cells, (value?: string) => value ?? '') });
    },
  });
  for await (const share of scan) {
    onProgress?.(share);
    yield rows.splice(0);
  }
}

/** `C7` is in column 2. */
function columnIndex(reference: string): number {
  let index = 0;
  for (const letter of reference.replace(/(?<!\d)\d+$/, '')) index = index * 26 + letter.charCodeAt(0) - 64;
  return index - 1;
}

// ECMA-376, part 1, section 18.8.30. Dates are all shown in ISO 8601, so one pattern stands for each kind.
const BUILT_IN_PATTERNS: Record<string, string> = {
  ...{ 1: '0', 2: '0.00', 3: '#,##0', 4: '#,##0.00', 9: '0%', 10: '0.00%' },
  ...Object.fromEntries([14, 15, 16, 17, 22].map((id) => [id, 'yyyy-mm-dd'])),
  ...{ 18: 'h:mm AM/PM', 19: 'h:mm:ss AM/PM', 20: 'hh:mm', 21: 'hh:mm:ss', 45: 'mm:ss', 46: '[h]:mm:ss' },
};

async function readNumberPatterns(zip: ZipArchive, part: string): Promise<(string | undefined)[]> {
  const known = new Map(Object.entries(BUILT_IN_PATTERNS));
  const patterns: (string | undefined)[] = [];
  let inCellStyles = false;
  await readPart(zip, part, {
    open(name, { numFmtId = '', formatCode = '' }) {
      if (name === 'numFmt' && !/^(general|@)$/i.test(formatCode)) known.set(numFmtId, formatCode);
      if (name === 'cellXfs') inCellStyles = true;
      if (name === 'xf' && inCellStyles) patterns.push(known.get(numFmtId));
    },
    close(name) {
      if (name === 'cellXfs') inCellStyles = false;
    },
  });
  return patterns;
}

/** A number as the sheet shows it, so that a postcode keeps its zeros. A date is written in ISO 8601. */
function showNumber(value: number, pattern: string | undefined, daysBeforeEpoch: number): string {
  if (!pattern) return String(Number(value.toPrecision(15)));
  const isDay = isDateFormat(pattern) && /[dy]/i.test(pattern.replace(/\[.*?\]|".*?"/g, ''));
  if (!isDay) return format(pattern, value, { throws: false, nbsp: false });
  return format(Number.isInteger(value) ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss', value + daysBeforeEpoch, {
    nbsp: false,
  });
}
