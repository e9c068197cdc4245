import { activityInfo } from '@temporalio/activity';
import type { Logger } from 'pino';
import type { FileStorage } from '../../adapters/file-storage.js';
import type { SmtpPool } from '../../adapters/smtp/smtp-pool.js';
import type { TemporalGateway } from '../../adapters/temporal/temporal-gateway.js';
import type { Queryable, Scope } from '../../db/database.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';

export interface ActivityDependencies {
  db: Queryable;
  files: FileStorage;
  smtp: SmtpPool;
  temporal: TemporalGateway;
  log: Logger;
}

/** The scope of a step. `operator` marks a change that somebody asked for through Temporal. */
export function scopeOf(db: Queryable, { accountId }: EntityRef, actor: 'workflow' | 'operator' = 'workflow'): Scope {
  return { db, accountId, actor: { type: actor, id: activityInfo().workflowExecution?.workflowId } };
}
