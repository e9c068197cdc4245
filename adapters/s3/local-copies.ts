import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { removeAbandonedFiles, type ByteSource } from '../file-storage.js';

/** The steps that work on one video follow each other closely, and each would otherwise fetch all of it. */
const KEPT_IDLE_MS = 30_000;

interface Copy {
  path: string;
  written: Promise<void>;
  users: number;
  expiry?: NodeJS.Timeout;
}

/** Copies of remote files on this machine's disk, for ffmpeg, which is never let onto the network. */
export class LocalCopies {
  readonly #copies = new Map<string, Copy>();

  constructor(private readonly folder: string) {}

  /** `name` must change with the content. */
  async use<Result>(name: string, source: ByteSource, work: (path: string) => Promise<Result>): Promise<Result> {
    const copy = this.#copies.get(name) ?? this.#fetch(name, source);
    clearTimeout(copy.expiry);
    copy.users++;
    try {
      await copy.written;
      return await work(copy.path);
    } finally {
      if (--copy.users === 0)
        copy.expiry = setTimeout(() => void Promise.allSettled([this.#drop(name, copy)]), KEPT_IDLE_MS).unref();
    }
  }

  /** A path at which there is no file. */
  newPath(): string {
    return join(this.folder, randomUUID());
  }

  async clear(): Promise<void> {
    for (const [name, copy] of this.#copies) await this.#drop(name, copy);
  }

  #fetch(name: string, source: ByteSource): Copy {
    const path = this.newPath();
    const written = this.#write(source, path).catch(async (error: unknown) => {
      await this.#drop(name, copy);
      throw error;
    });
    const copy: Copy = { path, written, users: 0 };
    this.#copies.set(name, copy);
    return copy;
  }

  async #write(source: ByteSource, path: string): Promise<void> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    // Those of a process that was killed. The sweep reaches only the machine that it happens to run on.
    await removeAbandonedFiles(this.folder);
    await pipeline(source.read(), createWriteStream(path));
  }

  async #drop(name: string, copy: Copy): Promise<void> {
    if (this.#copies.get(name) === copy) this.#copies.delete(name);
    await rm(copy.path, { force: true });
  }
}
