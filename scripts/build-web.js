// Bundles web/ into dist/web.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const [source, target] = [join(root, 'web'), join(root, 'dist/web')];
const widgets = join(target, 'widgets/v1');

/** Each runtime's folder under web/widgets, and the names by which a host page asks for it. */
const RUNTIMES = {
  search: ['unisphere.widget.genie', 'chat'],
  'media-manager': ['unisphere.widget.media-manager', 'kaltura-items-media-manager'],
  notifications: ['unisphere.widget.notifications', 'notifications'],
  inbox: ['unisphere.widget.in-app-messaging', 'engine'],
  reactions: ['unisphere.widget.reactions', 'showcase'],
  player: ['callboard.widget.player', 'player'],
  schedule: ['callboard.widget.schedule', 'schedule'],
};

/** @type {import('esbuild').BuildOptions} */
const OPTIONS = {
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  loader: { '.css': 'text' },
  charset: 'utf8',
  logLevel: 'warning',
};

rmSync(target, { recursive: true, force: true });
mkdirSync(widgets, { recursive: true });
const runtimes = Object.fromEntries(
  Object.keys(RUNTIMES).map((name) => [name, join(source, 'widgets', name, 'runtime.tsx')]),
);
await Promise.all([
  build({ ...OPTIONS, entryPoints: [join(source, 'analytics/app.tsx')], outdir: join(target, 'analytics') }),
  build({
    ...OPTIONS,
    entryPoints: [
      join(source, 'console/main.tsx'),
      join(source, 'console/index.html'),
      join(source, 'console/icon.svg'),
    ],
    outdir: join(target, 'console'),
    loader: { '.css': 'text', '.html': 'copy', '.svg': 'copy' },
  }),
  build({
    ...OPTIONS,
    entryPoints: [join(source, 'widgets/loader/index.ts')],
    outfile: join(widgets, 'loader/index.esm.js'),
  }),
  build({ ...OPTIONS, entryPoints: runtimes, outdir: join(widgets, 'runtimes'), splitting: true }),
  build({
    ...OPTIONS,
    entryPoints: runtimes,
    outdir: join(widgets, 'scripts'),
    format: 'iife',
    globalName: 'runtime',
    banner: { js: '(() => {' },
    footer: { js: 'document.currentScript.runtime = runtime; })();' },
  }),
]);
writeFileSync(join(widgets, 'runtime.json'), JSON.stringify(manifest(), null, 2));

function manifest() {
  /** @type {{ version: string }} */
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const listed = Object.entries(RUNTIMES).map(([folder, [widgetName, runtimeName = '']]) => [
    widgetName,
    { runtimes: { [runtimeName]: { version, esm: `runtimes/${folder}.js`, script: `scripts/${folder}.js` } } },
  ]);
  const [widgetName, runtimeName] = RUNTIMES.notifications;
  const notifications = {
    active: true,
    runtimes: [{ widgetName, runtimeName, visuals: [{ type: 'page', target: { target: 'body' } }] }],
  };
  return { version, widgets: Object.fromEntries(listed), presets: { notifications } };
}
