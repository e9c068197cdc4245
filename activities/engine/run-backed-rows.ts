import type { Scope } from '../../db/database.js';
import type { Reason } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import type { WorkflowContract } from '../../workflows/engine/workflow.contract.js';

/** What the sweep needs to know about one kind of row that a workflow drives. */
export interface RunBackedRows {
  contract: WorkflowContract;
  /** Each costs a call to Temporal, so a kind with many open rows gives only those that may have lost their run. */
  listOpen(): Promise<EntityRef[]>;
  /** Locks the row against commands until the transaction ends, and says whether it is still open. */
  lockIfOpen(scope: Scope, id: string): Promise<boolean>;
  settle(scope: Scope, id: string, reason: Reason<'runEnded'>): Promise<void>;
}
