import {
  CancellationScope,
  condition,
  defineSignal,
  isCancellation,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { OutboxReceipt } from '../../domain/engine/workflow-command.js';
import type { WorkflowContract } from './workflow.contract.js';

/** Well below the server's own hint, which keeps a history quick to open and to replay. */
const HISTORY_BUDGET = 1_000;

/**
 * Lets people steer a run. A signal from the API finds the row changed already. One from the Temporal UI, or a
 * cancel request, is applied to the row here, in order. Either way the run then looks at its row again.
 */
export class Steering<Command extends string> {
  #hasNews = false;
  #unapplied = 0;
  #applying: Promise<unknown> = Promise.resolve();
  #cancellation: unknown;

  constructor(
    contract: WorkflowContract<Command>,
    private readonly apply: (command: Command) => Promise<unknown>,
    onCancelRequest: NoInfer<Command>,
  ) {
    for (const [command, description] of Object.entries(contract.signals) as [Command, string][]) {
      const handle = (receipt?: Partial<OutboxReceipt> | null) => {
        if (receipt?.outboxId === undefined) this.#order(command);
        else this.#hasNews = true;
      };
      setHandler(defineSignal<[OutboxReceipt?]>(command), handle, { description });
    }
    CancellationScope.current().cancelRequested.catch((cancellation: unknown) => {
      this.#cancellation = cancellation;
      this.#order(onCancelRequest);
    });
  }

  /** Runs the workflow's story to its end even after a cancel request, and only then reports it as canceled. */
  async run<Result>(story: () => Promise<Result>): Promise<Result> {
    const result = await CancellationScope.nonCancellable(story);
    if (this.#cancellation) throw this.#cancellation;
    return result;
  }

  /** Reads the row, and again for as long as commands overtake the reading. */
  async look<Row>(read: () => Promise<Row>): Promise<Row> {
    for (;;) {
      const row = await this.lookOnce(read);
      if (this.isQuiet) return row;
    }
  }

  /** Takes a step that covers all the commands so far. */
  async lookOnce<Row>(read: () => Promise<Row>): Promise<Row> {
    await this.#applying;
    this.#hasNews = false;
    return read();
  }

  /** Whether the run may end now without losing a command. */
  get isQuiet(): boolean {
    return !this.#hasNews && this.#unapplied === 0;
  }

  /** Whether an operator's command has yet to reach the row. */
  get isApplying(): boolean {
    return this.#unapplied > 0;
  }

  get cancelRequested(): boolean {
    return this.#cancellation !== undefined;
  }

  get isHistoryLong(): boolean {
    const { continueAsNewSuggested, historyLength } = workflowInfo();
    return continueAsNewSuggested || historyLength > HISTORY_BUDGET;
  }

  get shouldContinueAsNew(): boolean {
    return this.isQuiet && !this.cancelRequested && this.isHistoryLong;
  }

  /** Waits for a command, at most until the given time. Returns whether one came. `summary` names the timer. */
  async nextCommand(until?: number, summary?: string): Promise<boolean> {
    if (until === undefined) await condition(() => this.#hasNews);
    else if (until > Date.now()) await condition(() => this.#hasNews, until - Date.now(), { summary });
    return this.#hasNews;
  }

  /** Runs a step, and stops it when a command comes. Returns nothing in that case. */
  async untilCommand<Result>(step: () => Promise<Result>): Promise<Result | undefined> {
    const scope = new CancellationScope();
    let finished = false;
    const running = scope.run(step).finally(() => (finished = true));
    await Promise.race([running, condition(() => this.#hasNews || finished)]);
    if (!finished) scope.cancel();
    try {
      return await running;
    } catch (error) {
      if (isCancellation(error)) return undefined;
      throw error;
    }
  }

  #order(command: Command): void {
    this.#unapplied++;
    this.#applying = this.#applying.then(async () => {
      await CancellationScope.nonCancellable(() => this.apply(command));
      this.#unapplied--;
      this.#hasNews = true;
    });
  }
}
