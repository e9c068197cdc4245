// Tests are compiled as they load. What they import of Callboard is the build in dist/, as users run it.
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';

const ROOT = new URL('../../../', import.meta.url).href;
const isTestSource = (url = '') => url.startsWith(`${ROOT}test/`) && new URL(url).pathname.endsWith('.ts');

export function resolve(specifier, context, nextResolve) {
  if (!isTestSource(context.parentURL) || !specifier.startsWith('.')) return nextResolve(specifier, context);
  const path = new URL(specifier, context.parentURL).href.slice(ROOT.length);
  return nextResolve(ROOT + (path.startsWith('test/') ? path.replace(/\.js$/, '.ts') : `dist/${path}`), context);
}

export async function load(url, context, nextLoad) {
  if (!isTestSource(url)) return nextLoad(url, context);
  const sourcefile = fileURLToPath(url);
  const options = { loader: 'ts', target: 'node20', sourcemap: 'inline', sourcesContent: false, sourcefile };
  const { code } = await transform(await readFile(sourcefile, 'utf8'), options);
  return { format: 'module', source: code, shortCircuit: true };
}
