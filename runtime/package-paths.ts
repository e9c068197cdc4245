import { readFileSync } from 'node:fs';
import { join } from 'node:path';

// This file runs from dist/runtime.
export const PACKAGE_ROOT = join(import.meta.dirname, '../..');

export const MIGRATIONS_FOLDER = join(PACKAGE_ROOT, 'db/migrations');
export const WORKFLOW_BUNDLE = join(PACKAGE_ROOT, 'dist/workflow-bundle.js');
export const WEB_FOLDER = join(PACKAGE_ROOT, 'dist/web');
export const CLI_PROGRAM = join(PACKAGE_ROOT, 'dist/cli/main.js');
export const INBOX_PROGRAM = join(PACKAGE_ROOT, 'dist/runtime/embedded/inbox-main.js');

export const { version: VERSION } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as {
  version: string;
};
