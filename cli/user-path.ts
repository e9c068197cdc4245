import { resolve } from 'node:path';

/** `npm run` moves to the checkout's root, but a path on the command line means the folder in which it was typed. */
export function userPath(path: string): string {
  const typedIn = process.env.npm_lifecycle_event === 'callboard' ? process.env.INIT_CWD : undefined;
  return resolve(typedIn ?? '.', path);
}
