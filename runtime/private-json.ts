import { readFile, rename, writeFile } from 'node:fs/promises';
import { codeOf, messageOf, Problem } from '../domain/engine/problem.js';

/** Reads a file that Callboard wrote for itself. Returns nothing if there is none. */
export async function readPrivateJson<Content>(path: string): Promise<Content | undefined> {
  try {
    return JSON.parse(await readFile(path, 'utf8')) as Content;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw new Problem('invalid', 'unreadableFile', `${path} cannot be read (${messageOf(error)}). Check DATA_DIR.`);
  }
}

/** For its owner's eyes only, and never seen half written. */
export async function writePrivateJson(path: string, content: unknown): Promise<void> {
  await writeFile(`${path}.draft`, `${JSON.stringify(content, null, 2)}\n`, { mode: 0o600, flush: true });
  await rename(`${path}.draft`, path);
}
