// Installs and builds what is missing. Plain JavaScript, since it runs before there is a compiler.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 20)) {
  console.error(`Callboard needs Node 20.20 or later, and this is ${process.version}.`);
  process.exit(1);
}

// npm runs `prepare` after it has installed, and before it packs, which is also how it installs from a git URL.
const isPreparing = process.env.npm_lifecycle_event === 'prepare';

whenChanged(['package-lock.json'], 'node_modules/.callboard-installed', () => {
  if (isPreparing && process.env.npm_command !== 'pack') return;
  // `ci` would start from nothing, which takes a minute for one changed package.
  const command = existsSync(join(root, 'node_modules')) ? ['install', '--no-save'] : ['ci'];
  run('Installing packages', 'npm', [...command, '--include=dev', '--no-audit', '--no-fund', '--loglevel=error']);
});

/** @type {{ include: string[] }} */
const { include } = JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8'));
whenChanged(['package-lock.json', 'scripts/compile.js', ...sourceFiles(include)], 'dist/.callboard-built', () => {
  run('Compiling', process.execPath, ['scripts/compile.js', ...include]);
});

const workflowInputs = ['workers/build-workflow-bundle.ts', ...sourceFiles(['workflows', 'domain'])];
whenChanged(['package-lock.json', ...workflowInputs], 'dist/.callboard-workflows-built', () => {
  run('Bundling workflows', process.execPath, ['dist/workers/build-workflow-bundle.js']);
});

const webInputs = ['scripts/build-web.js', ...sourceFiles(['web', 'api', 'domain'])];
whenChanged(['package-lock.json', ...webInputs], 'dist/.callboard-web-built', () => {
  run('Bundling browser code', process.execPath, ['scripts/build-web.js']);
});

// The stamp is in a folder that each compilation empties, so that it goes when the declarations do.
if (isPreparing) {
  whenChanged(['scripts/declare-types.js'], 'dist/sdk/.callboard-declared', () => {
    run('Declaring types', process.execPath, ['scripts/declare-types.js']);
  });
}

/** @param {string[]} folders */
function sourceFiles(folders) {
  return folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
    )
    .filter((file) => /\.(tsx?|css|json|html|svg)$/.test(file))
    .toSorted();
}

/**
 * @param {string[]} inputs
 * @param {string} stampFile
 * @param {() => void} step
 */
function whenChanged(inputs, stampFile, step) {
  const hash = createHash('sha256');
  for (const input of inputs) hash.update(input).update(readFileSync(join(root, input)));
  const stamp = hash.digest('hex');
  const stampPath = join(root, stampFile);
  if (existsSync(stampPath) && readFileSync(stampPath, 'utf8') === stamp) return;
  step();
  writeFileSync(stampPath, stamp);
}

/**
 * @param {string} activity
 * @param {string} command
 * @param {string[]} args
 */
function run(activity, command, args) {
  console.error(`${activity}…`);
  // Standard output stays free for the command that follows, which may print JSON.
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`${activity} failed${error ? `: ${error.message}` : '.'}`);
  process.exit(1);
}
