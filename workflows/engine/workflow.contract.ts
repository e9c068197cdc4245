import type { EntityRef, TaskQueue, WorkflowCommand } from '../../domain/engine/workflow-command.js';

/** How to reach a workflow that works on one row. Its input is always an `EntityRef`. */
export interface WorkflowContract<Signal extends string = string> {
  type: string;
  idPrefix: string;
  area: string;
  taskQueue: TaskQueue;
  /** Shown in the Temporal UI's list. */
  summary: string;
  /** By name, with the description that the Temporal UI shows. None takes an argument. */
  signals: Record<Signal, string>;
}

export function workflowIdOf(contract: Pick<WorkflowContract, 'idPrefix'>, id: string): string {
  return `${contract.idPrefix}/${id}`;
}

export function startCommand(contract: WorkflowContract, input: EntityRef): WorkflowCommand {
  const { type, area, taskQueue, summary } = contract;
  return { workflowType: type, workflowId: workflowIdOf(contract, input.id), area, taskQueue, summary, input };
}

export function signalCommand<Signal extends string>(
  contract: WorkflowContract<Signal>,
  input: EntityRef,
  signal: NoInfer<Signal>,
): WorkflowCommand {
  return { ...startCommand(contract, input), signal };
}

/** Every workflow answers this query with a `Standing`. */
export const STANDING_QUERY = 'standing';

export interface Standing {
  state: string;
  /** Where the run stands and what it waits for, in words. */
  details: string;
}
