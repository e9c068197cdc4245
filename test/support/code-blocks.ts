import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';

/** The fenced blocks of one language in a page of the manual. */
export function codeBlocks(page, language) {
  const fenced = new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, 'gms');
  return [...readFileSync(join(PACKAGE_ROOT, page), 'utf8').matchAll(fenced)].map(([, code]) => code);
}
