import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chmod, cp, lchown, mkdir, mkdtemp, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Problem } from '../../domain/engine/problem.js';

export interface SystemUser {
  uid: number;
  gid: number;
}

const SHARED_CACHE = '/var/cache/callboard';

/** Postgres refuses to run as root, so root lends it an existing user. Anyone else runs it as themselves. */
export function unprivilegedUser(): SystemUser | undefined {
  if (process.getuid?.() !== 0) return undefined;
  for (const name of ['postgres', 'nobody']) {
    const [uid, gid] = ['-u', '-g'].map((flag) =>
      Number.parseInt(spawnSync('id', [flag, name], { encoding: 'utf8' }).stdout),
    );
    if (uid && gid) return { uid, gid };
  }
  throw new Problem(
    'unavailable',
    'serviceFailed',
    'Postgres cannot run as root. Add a user named postgres, or start as another user.',
  );
}

export async function handOver(folder: string, user: SystemUser | undefined): Promise<void> {
  if (!user || (await stat(folder)).uid === user.uid) return;
  const paths = [...(await readdir(folder, { recursive: true })).map((name) => join(folder, name)), folder];
  for (const path of paths) await lchown(path, user.uid, user.gid);
}

/** The folder of Postgres's programs, or a copy of it if the user may not reach it where it is installed. */
export async function programsFor(user: SystemUser | undefined, installed: string): Promise<string> {
  const version = (options: object) =>
    spawnSync(join(installed, 'postgres'), ['--version'], { ...options, encoding: 'utf8' });
  if (!user || version(user).status === 0) return installed;

  const copy = join(SHARED_CACHE, `postgres-${/[\d.]+/.exec(version({}).stdout)?.[0]}`);
  if (!existsSync(copy)) {
    await mkdir(SHARED_CACHE, { recursive: true });
    const draft = await mkdtemp(`${copy}.draft-`);
    await cp(dirname(installed), draft, { recursive: true, verbatimSymlinks: true });
    const paths = (await readdir(draft, { recursive: true })).map((name) => join(draft, name));
    await Promise.all([SHARED_CACHE, draft, ...paths].map((path) => chmod(path, 0o755)));
    // Another instance may have been quicker.
    await rename(draft, copy).catch(() => rm(draft, { recursive: true }));
  }
  return join(copy, 'bin');
}
