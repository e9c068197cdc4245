import { randomBytes } from 'node:crypto';
import { link, mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, messageOf, Problem } from '../../domain/engine/problem.js';
import { readPrivateJson, writePrivateJson } from '../private-json.js';
import { identify, isAlive, type ProcessIdentity } from './process-identity.js';

/** `DATA_DIR/instance.json`: what `callboard dev` keeps from one start to the next. */
export interface Instance {
  databasePassword: string;
  secretKey: string;
  apiKey?: string;
  /** Used again where free, so that links and a worker beside it outlive a restart. */
  ports: Record<string, number>;
}

/** Takes the folder for this process, and returns the function that gives it up. */
export async function lockDataFolder(dataDir: string): Promise<() => Promise<void>> {
  const lock = join(dataDir, 'dev.lock');
  const ours = `${lock}.${process.pid}`;
  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    await writePrivateJson(ours, identify(process.pid));
  } catch (error) {
    throw new Problem(
      'invalid',
      'invalidConfiguration',
      `DATA_DIR (${dataDir}) cannot be written to: ${messageOf(error)}`,
    );
  }
  try {
    while (!(await linkUnlessPresent(ours, lock))) {
      const owner = await readPrivateJson<ProcessIdentity>(lock);
      if (owner && isAlive(owner)) {
        const message = `Callboard is already running on ${dataDir}, as process ${owner.pid}. Stop it, or set another DATA_DIR.`;
        throw new Problem('conflict', 'alreadyRunning', message);
      }
      await rm(lock, { force: true });
    }
  } finally {
    await rm(ours);
  }
  return () => rm(lock, { force: true });
}

async function linkUnlessPresent(from: string, to: string): Promise<boolean> {
  try {
    await link(from, to);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

export async function readInstance(dataDir: string): Promise<Instance> {
  const stored = await readPrivateJson<Instance>(join(dataDir, 'instance.json'));
  return (
    stored ?? {
      databasePassword: randomBytes(16).toString('hex'),
      secretKey: randomBytes(32).toString('hex'),
      ports: {},
    }
  );
}

export function writeInstance(dataDir: string, instance: Instance): Promise<void> {
  return writePrivateJson(join(dataDir, 'instance.json'), instance);
}
