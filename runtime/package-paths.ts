import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file runs from dist/runtime, and in tests from runtime.
const above = dirname(dirname(fileURLToPath(import.meta.url)));
export const PACKAGE_ROOT = existsSync(join(above, 'package.json')) ? above : dirname(above);

export const MIGRATIONS_FOLDER = join(PACKAGE_ROOT, 'db/migrations');
export const WORKFLOW_BUNDLE = join(PACKAGE_ROOT, 'dist/workflow-bundle.js');
export const WEB_FOLDER = join(PACKAGE_ROOT, 'dist/web');
export const CLI_PROGRAM = join(PACKAGE_ROOT, 'dist/cli/main.js');
export const INBOX_PROGRAM = join(PACKAGE_ROOT, 'dist/runtime/embedded/inbox-main.js');

export const { version: VERSION } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as {
  version: string;
};
