/** Separate queues keep a sign-in mail from waiting behind a large send or a video. */
export const TASK_QUEUES = ['interactive', 'bulk', 'media', 'webhooks'] as const;
export type TaskQueue = (typeof TASK_QUEUES)[number];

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
  /** Of the request or step that gave it, if that was traced. */
  traceparent?: string;
}

/** The argument of a signal from the outbox: the row has changed already. An operator's signal has none. */
export interface OutboxReceipt {
  outboxId: number;
}

/** As Temporal's client takes them. */
export function startOptionsOf({ workflowId, taskQueue, area, summary, input }: WorkflowCommand) {
  const attributes = { account: String(input.accountId), area, entity: input.id };
  return {
    workflowId,
    taskQueue,
    args: [input] as [EntityRef],
    staticSummary: summary,
    // A task that died with its worker is handed out again after this long.
    workflowTaskTimeout: 5_000,
    typedSearchAttributes: (['account', 'area', 'entity'] as const).map((name) => ({
      key: { name: SEARCH_ATTRIBUTES[name], type: 'KEYWORD' as const },
      value: attributes[name],
    })),
  };
}
