import { CellText, readPart } from './xlsx-parts.js';
import type { ZipArchive } from './zip-archive.js';

const MAX_BYTES = 256 * 2 ** 20;
const STRINGS_PER_BLOCK = 64;

/**
 * A workbook keeps its texts in one table that any cell may point into, so this is the only part that cannot be
 * streamed. Packed into blocks of bytes, it takes a third of the memory that JavaScript strings would.
 */
export async function readSharedStrings(zip: ZipArchive, partName: string): Promise<(index: number) => string> {
  const blocks: Buffer[] = [];
  let open: string[] = [];
  let bytes = 0;
  const text = new CellText();
  await readPart(zip, partName, {
    open: (name) => text.open(name),
    text: (content) => text.add(content),
    close(name) {
      text.close(name);
      if (name !== 'si' || open.push(text.take()) < STRINGS_PER_BLOCK) return;
      const block = Buffer.from(JSON.stringify(open));
      if ((bytes += block.length) > MAX_BYTES) throw new Error('it holds over 256 MB of text');
      blocks.push(block);
      open = [];
    },
  });

  const unpacked = new Map<number, string[]>();
  return (index) => {
    const number = Math.floor(index / STRINGS_PER_BLOCK);
    let strings = unpacked.get(number);
    if (!strings) {
      if (unpacked.size > 1000) unpacked.clear();
      const block = blocks[number];
      strings = block ? (JSON.parse(block.toString()) as string[]) : open;
      unpacked.set(number, strings);
    }
    return strings[index % STRINGS_PER_BLOCK] ?? '';
  };
}
