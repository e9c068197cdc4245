import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';

/** A page of the manual must be its own introduction, followed by these sections. UPDATE_DOCS=1 makes it so. */
export async function expectGeneratedPage(path, sections: string[]) {
  const file = join(PACKAGE_ROOT, path);
  const [introduction] = readFileSync(file, 'utf8').split('\n## ');
  const page = await format([introduction, ...sections].join('\n\n'), {
    ...(await resolveConfig(file)),
    filepath: file,
  });
  if (process.env.UPDATE_DOCS) writeFileSync(file, page);
  expect(readFileSync(file, 'utf8')).toBe(page);
}
