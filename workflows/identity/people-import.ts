import { ApplicationFailure, proxyActivities } from '@temporalio/workflow';
import type { IdentityActivities } from '../../activities/identity/index.js';
import { counted, grouped } from '../../domain/engine/wording.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { ACTIVITY_PROFILES } from '../engine/activity-profiles.js';
import { showStanding } from '../engine/standing.js';
import { Steering } from '../engine/steering.js';
import { peopleImportContract, type ImportProgress } from './people-import.contract.js';

const { cancelImport, finishImport } = proxyActivities<IdentityActivities>(ACTIVITY_PROFILES.database);
const { inspectImportFile, importRows } = proxyActivities<IdentityActivities>(ACTIVITY_PROFILES.batch);

/** Turns an uploaded file into people. Each step does nothing once the import has failed or been canceled. */
export function peopleImport(upload: EntityRef): Promise<ImportProgress> {
  const steering = new Steering(peopleImportContract, () => cancelImport(upload), 'cancel');

  return steering.run(async () => {
    showStanding('pending', 'Finding the encoding, the separator and the columns of the file.');
    if ((await inspectImportFile(upload)).status === 'importing') {
      showStanding('importing', 'Reading people. The pending activity shows the counts so far.');
      await importRows(upload);
    }

    const outcome = await steering.look(() => finishImport(upload));
    showStanding(outcome.status, describe(outcome));
    if (outcome.status === 'failed') throw ApplicationFailure.nonRetryable(describe(outcome), outcome.errorCode);
    return outcome;
  });
}

function describe({ status, counts, errorCode }: ImportProgress): string {
  if (status === 'failed') return `Failed with ${errorCode}. The import's error field says why.`;
  const figures = (['created', 'updated', 'duplicates', 'rejected'] as const).map(
    (name) => `${grouped(counts[name])} ${name}`,
  );
  return `${status === 'canceled' ? 'Canceled after' : 'Read'} ${counted(counts.rows, 'row')}: ${figures.join(', ')}.`;
}
