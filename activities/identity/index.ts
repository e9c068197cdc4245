import { changeImport, listOpenImports, lockImport } from '../../db/identity/imports.js';
import { peopleImportContract } from '../../workflows/identity/people-import.contract.js';
import type { ActivityDependencies } from '../engine/dependencies.js';
import type { RunBackedRows } from '../engine/run-backed-rows.js';
import { linkActivities, linkRows } from './one-time-link.js';
import { importActivities } from './people-import.js';

export type IdentityActivities = ReturnType<typeof identityActivities>;

export function identityActivities(dependencies: ActivityDependencies) {
  return { ...importActivities(dependencies), ...linkActivities(dependencies) };
}

export function identityRows(dependencies: ActivityDependencies): RunBackedRows[] {
  const { db, files } = dependencies;
  return [
    {
      contract: peopleImportContract,
      listOpen: () => listOpenImports(db),
      lockIfOpen: async (scope, id) => (await lockImport(scope, id)).finishedAt === null,
      settle: async (scope, id, error) => files.remove((await changeImport(scope, id, 'failed', { error })).fileKey),
    },
    linkRows(dependencies),
  ];
}
