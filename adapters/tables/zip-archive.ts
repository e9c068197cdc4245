import type { Readable } from 'node:stream';
import yauzl from 'yauzl';
import type { ByteSource } from '../file-storage.js';

export interface ZipArchive {
  names: string[];
  /** The size that it states is checked while it is read. */
  entry(name: string): { size: number; read(): Promise<Readable> } | undefined;
}

const MAX_ENTRIES = 10_000;

export async function openZip(source: ByteSource): Promise<ZipArchive> {
  class SourceReader extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return source.read({ start, end });
    }
  }
  const zip = await yauzl.fromRandomAccessReaderPromise(new SourceReader(), source.size, { autoClose: false });
  if (zip.entryCount > MAX_ENTRIES) throw new Error(`the archive has over ${MAX_ENTRIES} parts`);
  const entries = new Map<string, yauzl.Entry>();
  for await (const entry of zip.eachEntry()) entries.set(entry.fileName, entry);
  return {
    names: [...entries.keys()],
    entry(name) {
      const entry = entries.get(name);
      return entry && { size: entry.uncompressedSize, read: () => zip.openReadStreamPromise(entry) };
    },
  };
}
