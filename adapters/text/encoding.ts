import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { Problem } from '../../domain/engine/problem.js';
import type { ByteSource } from '../file-storage.js';
import { wholeLines } from './whole-lines.js';

/** UTF-8 with Windows-1252 pasted into it, or with a stray byte. Each part is read in the encoding that fits it. */
export const MIXED_ENCODING = 'utf-8+windows-1252';

const BYTE_ORDER_MARKS = { 'utf-32le': 'fffe0000', 'utf-32be': '0000feff', 'utf-16le': 'fffe', 'utf-16be': 'feff' };

export function isKnownEncoding(name: string): boolean {
  return iconv.encodingExists(name) && !/^(base64|hex)$/i.test(name);
}

/** By byte-order mark, else UTF-8 if the whole file is, else Windows-1252. Another code page is refused, not guessed. */
export async function detectEncoding(source: ByteSource): Promise<string> {
  const head = await readHead(source, 4096);
  const start = head.toString('hex', 0, 4);
  const marked = Object.entries(BYTE_ORDER_MARKS).find(([, mark]) => start.startsWith(mark));
  return marked?.[0] ?? unmarkedUtf16(head) ?? byteEncoding(source);
}

export async function readHead(source: ByteSource, length: number): Promise<Buffer> {
  if (source.size === 0) return Buffer.alloc(0);
  return Buffer.concat(await source.read({ start: 0, end: Math.min(length, source.size) }).toArray());
}

function unmarkedUtf16(head: Buffer): string | undefined {
  const zeroShare = (parity: number) =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length / (head.length / 2);
  const [even, odd] = [zeroShare(0), zeroShare(1)];
  if (odd > 0.3 && even < 0.05) return 'utf-16le';
  if (even > 0.3 && odd < 0.05) return 'utf-16be';
  if (head.filter((byte) => byte < 0x09).length > Math.max(head.length / 50, 3)) {
    throw new Problem('invalid', 'notText', 'This is not a text file. Save it as text, in UTF-8.');
  }
  return undefined;
}

// Western words have an accented letter here and there. Other scripts fill whole words with high bytes, and the
// DOS and Mac code pages put letters where Windows-1252 has symbols or nothing.
const NOT_WESTERN =
  /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z][\x82-\x89\x8b\x98\x9b\x9f\xa1-\xa6\xb3\xb9\xbc-\xbf][a-z]/i;

// Read as Windows-1252, these pairs would be nonsense such as Ã© and â€™.
const SURELY_UTF8 = /[\xc2-\xc5\xd0\xd1][\x80-\xbf]|\xe2\x80[\x80-\xbf]/;
const UTF8_CHARACTER = /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})/;

function decodeMixedLine(line: Buffer): string {
  if (isUtf8(line)) return line.toString();
  const bytes = line.toString('latin1');
  return (SURELY_UTF8.test(bytes) ? bytes.split(UTF8_CHARACTER) : [bytes])
    .map((piece, index) => iconv.decode(Buffer.from(piece, 'latin1'), index % 2 ? 'utf-8' : 'windows-1252'))
    .join('');
}

async function byteEncoding(source: ByteSource): Promise<string> {
  let utf8 = 0;
  let legacy = 0;
  const odd: string[] = [];
  for await (const block of wholeLines(source.read())) {
    if (isAscii(block)) continue;
    for (const line of linesOf(block)) {
      if (isUtf8(line)) {
        if (!isAscii(line)) utf8++;
      } else if (SURELY_UTF8.test(line.toString('latin1'))) {
        [utf8, legacy] = [utf8 + 1, legacy + 1];
      } else if (legacy++ < 1000 && NOT_WESTERN.test(line.toString('latin1'))) {
        odd.push(iconv.decode(line.subarray(0, 80), 'windows-1252').trim());
      }
    }
  }
  if (legacy === 0) return 'utf-8';
  if (utf8 < legacy && odd.length > Math.min(legacy, 1000) / 5) {
    const message =
      `The file is not UTF-8, and as Windows-1252 it reads "${odd[0]?.replace(/\p{Cc}/gu, ' ')}". ` +
      'Save it as UTF-8, or name its encoding, such as windows-1250, windows-1251, macintosh or shift_jis.';
    throw new Problem('invalid', 'unknownEncoding', message);
  }
  return utf8 > 0 ? MIXED_ENCODING : 'windows-1252';
}

function* linesOf(block: Buffer): Generator<Buffer> {
  for (const { index, 0: line } of block.toString('latin1').matchAll(/[^\r\n]*[\r\n]*/g)) {
    yield block.subarray(index, index + line.length);
  }
}

/** Decodes bytes as they come. iconv-lite does it, since Node 20's own decoder gets Windows-1252 wrong. */
export async function* decode(bytes: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  if (encoding === MIXED_ENCODING) {
    for await (const block of wholeLines(bytes)) {
      yield Array.from(linesOf(block), decodeMixedLine).join('');
    }
    return;
  }
  if (!iconv.encodingExists(encoding))
    throw new Problem(
      'invalid',
      'unknownEncoding',
      'That encoding is not known. Give a name such as utf-8 or windows-1252.',
    );
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of bytes) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}
