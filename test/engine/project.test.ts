import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { createLogger } from '../../runtime/logger.js';
import { MIGRATIONS_FOLDER, PACKAGE_ROOT } from '../../runtime/package-paths.js';
import { scratchFolder } from '../support/shared-services.js';

const read = (path) => readFileSync(join(PACKAGE_ROOT, path), 'utf8');

test('the migrations match the tables', () => {
  const copy = scratchFolder();
  cpSync(MIGRATIONS_FOLDER, copy, { recursive: true });
  const args = [
    'generate',
    '--dialect=postgresql',
    '--casing=snake_case',
    '--schema=./db/**/*tables.ts',
    `--out=${relative(PACKAGE_ROOT, copy)}`,
  ];
  const { stdout } = spawnSync('node_modules/.bin/drizzle-kit', args, { cwd: PACKAGE_ROOT, encoding: 'utf8' });
  expect([stdout, readdirSync(copy)]).toEqual([
    expect.stringContaining('No schema changes'),
    readdirSync(MIGRATIONS_FOLDER),
  ]);
});

test.each(['.', 'optional/embeddings', 'optional/nsfwjs'])('the lockfile in %s names no download address', (folder) => {
  expect(read(`${folder}/package-lock.json`)).not.toContain('"resolved"');
});

test('the logger takes out secrets by name and by look', () => {
  let line = '';
  const log = createLogger('test', 'info', { write: (written) => (line = written) });
  log.info(
    { login: { password: 'hunter2' }, err: new Error('smtp://me:hunter2@relay refused\nana@x.test') },
    'Key cbk_abc-123',
  );
  expect(JSON.parse(line)).toMatchObject({
    login: { password: '[redacted]' },
    msg: 'Key [redacted]',
    err: { message: 'smtp://[redacted]@relay refused\n[address]' },
  });
  expect(line).not.toContain('hunter2');
});
