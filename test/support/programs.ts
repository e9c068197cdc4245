import { spawnSync } from 'node:child_process';

/** Skips its tests where the program is not on PATH, except in CI. */
export const describeWithProgram = (program) =>
  process.env.CI || spawnSync('sh', ['-c', `command -v ${program}`]).status === 0 ? describe : describe.skip;
