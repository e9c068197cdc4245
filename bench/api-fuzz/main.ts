// Fetches what the run needs while there still is a network, and then starts it without one.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { cleanEnvironment } from '../../runtime/clean-environment.js';
import { parseConfig } from '../../runtime/config.js';
import { findTemporalProgram } from '../../runtime/embedded/temporal-program.js';
import { TEMPORAL_CLI } from '../../runtime/embedded/temporal-releases.js';
import { whole } from '../support/whole-option.js';
import type { FuzzOptions } from './fuzz-main.js';
import { runIsolated } from './isolation.js';

const SCHEMATHESIS_VERSION = '4.32.5';

const options = new Command('npm run fuzz:api --')
  .description('Runs schemathesis against the OpenAPI document of a fresh instance, with no network but loopback.')
  .option('--seed <number>', 'decides what is generated', whole(0, 2 ** 32), 1)
  .option('--examples <number>', 'random requests for each operation', whole(1, 100_000), 10)
  .option('--only <regex>', 'the operations to try, matched against "GET /users/{id}"', '')
  .option('--boundaries', "also try each field's limits and wrong types, which takes many more requests", false)
  .parse()
  .opts<Omit<FuzzOptions, 'program'>>();

const config = parseConfig(cleanEnvironment());
await findTemporalProgram(TEMPORAL_CLI, config, console.error);

const venv = join(config.CACHE_DIR, `schemathesis-${SCHEMATHESIS_VERSION}`);
const program = join(venv, 'bin/schemathesis');
if (!existsSync(program)) {
  console.error(`Installing schemathesis into ${venv}…`);
  execFileSync('python3', ['-m', 'venv', venv], { stdio: 'inherit' });
  execFileSync(join(venv, 'bin/pip'), ['install', '-q', `schemathesis==${SCHEMATHESIS_VERSION}`], { stdio: 'inherit' });
}

const fuzz = join(import.meta.dirname, 'fuzz-main.js');
process.exitCode = await runIsolated([fuzz, JSON.stringify({ ...options, program } satisfies FuzzOptions)]);
