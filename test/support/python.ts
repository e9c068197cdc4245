import { spawnSync } from 'node:child_process';

const hasPip = spawnSync('python3', ['-m', 'pip', '--version']).status === 0;

/** Skipped where pip is missing, except in CI. */
export const describeWithPip = hasPip || process.env.CI ? describe : describe.skip;
