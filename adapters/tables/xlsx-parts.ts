import { SaxesParser } from 'saxes';
import { messageOf, Problem } from '../../domain/engine/problem.js';
import type { ZipArchive } from './zip-archive.js';

export interface XmlHandlers {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** Excel's million rows fit easily. */
const MAX_PART_BYTES = 2 * 2 ** 30;
/** The parser holds the text between two tags in memory. Excel's longest cell has 32,767 characters. */
const MAX_TEXT_BETWEEN_TAGS = 2 ** 20;

export function unreadableWorkbook(cause: unknown): Problem {
  if (cause instanceof Problem) return cause;
  const message = `The file cannot be read as an Excel workbook (${messageOf(cause)}). Save it again as .xlsx or CSV.`;
  return new Problem('invalid', 'unreadableFile', message, { cause });
}

/** Streams one XML part of a workbook through handlers, and yields the share read so far. Prefixes are dropped. */
export async function* scanPart(zip: ZipArchive, name: string, handlers: XmlHandlers): AsyncGenerator<number> {
  const part = zip.entry(name);
  if (!part) return;
  const parser = new SaxesParser();
  const local = (qualified: string) => qualified.slice(qualified.indexOf(':') + 1);
  let sinceTag = 0;
  parser.on('opentag', (tag) => {
    sinceTag = 0;
    handlers.open?.(local(tag.name), tag.attributes);
  });
  parser.on('closetag', (tag) => handlers.close?.(local(tag.name)));
  parser.on('text', (text) => handlers.text?.(text));
  parser.on('cdata', (text) => handlers.text?.(text));

  try {
    if (part.size > MAX_PART_BYTES) throw new Error('it unpacks to over 2 GB');
    let read = 0;
    for await (const chunk of (await part.read()).setEncoding('utf8') as AsyncIterable<string>) {
      if ((sinceTag += chunk.length) > MAX_TEXT_BETWEEN_TAGS) throw new Error('a cell is over 1 MB');
      parser.write(chunk);
      yield Math.min((read += chunk.length) / part.size, 1);
    }
    parser.close();
  } catch (error) {
    throw unreadableWorkbook(error);
  }
}

export async function readPart(zip: ZipArchive, name: string, handlers: XmlHandlers): Promise<void> {
  const scan = scanPart(zip, name, handlers);
  while (!(await scan.next()).done);
}

/** Collects the text of `<t>` and `<v>` elements, without the pronunciation guides of Japanese cells. */
export class CellText {
  #text = '';
  #collecting = false;
  #inGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.#inGuide = true;
    this.#collecting = (name === 't' || name === 'v') && !this.#inGuide;
  }

  add(text: string): void {
    if (this.#collecting && this.#text.length < MAX_TEXT_BETWEEN_TAGS) this.#text += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.#inGuide = false;
    this.#collecting = false;
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    // Excel writes the characters that XML forbids as _x000D_.
    return text
      .replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
      .replace(/\r\n?/g, '\n');
  }
}
