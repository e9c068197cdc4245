/** Separate queues keep a sign-in mail from waiting behind a large send or a video. */
export type TaskQueue = 'interactive' | 'bulk' | 'media' | 'webhooks';

/** The Keyword search attributes that every run carries. SQL visibility has room for ten. */
export const SEARCH_ATTRIBUTES = {
  account: 'CallboardAccount',
  area: 'CallboardArea',
  entity: 'CallboardEntity',
  state: 'CallboardState',
} as const;

/** The row that a run works on. */
export interface EntityRef {
  accountId: number;
  id: string;
}

/** Starts a workflow, or signals it and starts it if need be. Stored in the outbox, so fields may only be added. */
export interface WorkflowCommand {
  workflowType: string;
  workflowId: string;
  taskQueue: TaskQueue;
  area: string;
  summary: string;
  input: EntityRef;
  signal?: string;
}

/** The argument of a signal from the outbox: the row has changed already. An operator's signal has none. */
export interface OutboxReceipt {
  outboxId: number;
}
