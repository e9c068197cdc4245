import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';

/** The fenced blocks of a page of the manual. `route` is what follows the language, as in "json POST /feeds". */
export function codeBlocks(page) {
  const blocks = readFileSync(join(PACKAGE_ROOT, page), 'utf8').matchAll(/^```(\w+) ?([^\n]*)\n(.*?)^```$/gms);
  return [...blocks].map(([, language, route, code]) => ({ language, route, code }));
}
