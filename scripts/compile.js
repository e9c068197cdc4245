// Strips the types from the given folders into dist/, file by file. `npm run check:types` checks them.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const folders = process.argv.slice(2).filter((folder) => folder !== 'scripts');

for (const folder of folders) rmSync(join(root, 'dist', folder), { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
    )
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts')),
  outbase: '.',
  outdir: 'dist',
  format: 'esm',
  target: 'node20',
  charset: 'utf8',
  sourcemap: true,
  sourcesContent: false,
  logLevel: 'warning',
});
