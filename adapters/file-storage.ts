import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

/** Bytes that can be read more than once, whole or in part. `end` is exclusive. */
export interface ByteSource {
  size: number;
  read(range?: { start: number; end: number }): Readable;
}

/** Keys are paths with forward slashes, made by Callboard and never by a user. */
export interface FileStorage {
  /** The file appears whole and durable, or not at all. */
  put(key: string, content: AsyncIterable<Uint8Array>): Promise<void>;
  /** Fails with the code `ENOENT` if there is no such file. */
  open(key: string): Promise<ByteSource>;
  /** For programs that must seek in a file. The path holds until the work has ended. */
  withLocalPath<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result>;
  /** Does nothing if the file is gone. */
  remove(key: string): Promise<void>;
  /** Removes what a process was writing when it was killed. Gives how many there were. */
  removeAbandonedDrafts(): Promise<number>;
  close(): Promise<void>;
}

export const missingFile = (key: string) => Object.assign(new Error(`There is no file ${key}.`), { code: 'ENOENT' });

export async function openLocalFile(path: string): Promise<ByteSource> {
  const { size } = await stat(path);
  return { size, read: (range) => createReadStream(path, range && { start: range.start, end: range.end - 1 }) };
}

/** Stored files, read as if they were one. */
export function joinFiles(files: FileStorage, parts: { key: string; size: number }[]): ByteSource {
  const size = parts.reduce((sum, part) => sum + part.size, 0);
  async function* bytesOf({ start, end } = { start: 0, end: size }) {
    let at = 0;
    for (const part of parts) {
      const range = { start: Math.max(start - at, 0), end: Math.min(end - at, part.size) };
      if (range.start < range.end) yield* (await files.open(part.key)).read(range) as AsyncIterable<Buffer>;
      at += part.size;
    }
  }
  return { size, read: (range) => Readable.from(bytesOf(range)) };
}

/** A draft that has not grown for this long has no writer. */
export const ABANDONED_AFTER_MS = 24 * 3_600_000;

export const DRAFTS = '.drafts';

/** For a file that is needed only for a moment. If it is left behind, it goes with the abandoned drafts. */
export const passingKey = () => `${DRAFTS}/${randomUUID()}`;

export function localFileStorage(folder: string): FileStorage {
  const drafts = join(folder, DRAFTS);

  function pathOf(key: string): string {
    const path = resolve(folder, key);
    if (!path.startsWith(resolve(folder) + sep)) throw new Error(`The key "${key}" leaves the storage folder.`);
    return path;
  }

  return {
    async put(key, content) {
      const path = pathOf(key);
      const draft = join(drafts, randomUUID());
      for (const needed of [drafts, dirname(path)]) await mkdir(needed, { recursive: true, mode: 0o700 });
      try {
        await pipeline(content, createWriteStream(draft, { flush: true }));
        await rename(draft, path);
        await syncFolder(dirname(path));
      } finally {
        await rm(draft, { force: true });
      }
    },
    open: async (key) => openLocalFile(pathOf(key)),
    withLocalPath: async (key, work) => work(pathOf(key)),
    remove: async (key) => rm(pathOf(key), { force: true }),
    removeAbandonedDrafts: () => removeAbandonedFiles(drafts),
    async close() {},
  };
}

export async function removeAbandonedFiles(folder: string): Promise<number> {
  let removed = 0;
  for (const name of existsSync(folder) ? await readdir(folder) : []) {
    const file = statSync(join(folder, name), { throwIfNoEntry: false });
    if (!file || Date.now() - file.mtimeMs < ABANDONED_AFTER_MS) continue;
    await rm(join(folder, name), { force: true });
    removed++;
  }
  return removed;
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}
