import { activityInfo } from '@temporalio/activity';
import type { Logger } from 'pino';
import type { FileStorage } from '../../adapters/file-storage.js';
import type { SmtpPool } from '../../adapters/smtp/smtp-pool.js';
import type { TemporalGateway } from '../../adapters/temporal/temporal-gateway.js';
import type { Database, Scope } from '../../db/database.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';

export interface ActivityDependencies {
  db: Database;
  files: FileStorage;
  smtp: SmtpPool;
  temporal: TemporalGateway;
  log: Logger;
}

/** The scope of a step. `operator` marks a change that somebody asked for through Temporal. */
export function scopeOf(
  db: Database,
  { accountId }: EntityRef,
  actor: 'workflow' | 'operator' = 'workflow',
): Scope & { db: Database } {
  return { db, accountId, actor: { type: actor, id: activityInfo().workflowExecution?.workflowId } };
}
