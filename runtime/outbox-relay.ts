import type { Logger } from 'pino';
import type { TemporalGateway } from '../adapters/temporal/temporal-gateway.js';
import type { Queryable } from '../db/database.js';
import { relayDueCommands } from '../db/engine/outbox.js';
import type { WorkflowCommand } from '../domain/engine/workflow-command.js';
import type { Telemetry } from './telemetry/telemetry.js';

const POLL_MS = 500;

/** Carries commands from the outbox to Temporal. */
export class OutboxRelay {
  #draining: Promise<void> | undefined;
  #wanted = false;
  #failing = false;
  #stopped = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly db: Queryable,
    private readonly temporal: TemporalGateway,
    private readonly log: Logger,
    private readonly telemetry: Telemetry,
  ) {}

  /** Tries now, in the background. The API calls it after a commit, so that work starts without waiting for a poll. */
  nudge(): void {
    if (this.#stopped) return;
    this.#wanted = true;
    this.#draining ??= this.#drain();
  }

  /** Picks up what a nudge could not deliver, or a crash left behind. */
  keepRelaying(): void {
    this.#timer ??= setInterval(() => this.nudge(), POLL_MS);
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    clearInterval(this.#timer);
    await this.#draining;
  }

  async #drain(): Promise<void> {
    do {
      this.#wanted = false;
      try {
        const { delivered, errors } = await relayDueCommands(this.db, (command, id) => this.#deliver(command, id));
        // A delivered command may have had another waiting behind it.
        if (delivered > 0) this.#wanted = true;
        if (errors.length > 0) this.#report(errors[0]);
        else if (delivered > 0) this.#failing = false;
      } catch (error) {
        this.#report(error);
      }
    } while (this.#wanted && !this.#stopped);
    this.#draining = undefined;
  }

  async #deliver(command: WorkflowCommand, outboxId: number): Promise<void> {
    const { metrics, tracing } = this.telemetry;
    const span = tracing?.start(
      `${command.signal ? 'SignalWithStartWorkflow' : 'StartWorkflow'}:${command.workflowType}`,
      {
        kind: 'producer',
        parent: command.traceparent,
        attributes: { 'temporal.workflow.id': command.workflowId, 'temporal.signal': command.signal },
      },
    );
    let isDelivered = false;
    try {
      await this.temporal.deliver(span ? { ...command, traceparent: span.traceparent } : command, outboxId);
      isDelivered = true;
    } finally {
      metrics?.commands.inc({ outcome: isDelivered ? 'delivered' : 'failed' });
      span?.end({ failure: isDelivered ? undefined : 'NotDelivered' });
    }
  }

  #report(error: unknown): void {
    if (!this.#failing)
      this.log.warn({ err: error }, 'The outbox cannot be relayed. Its commands wait and are retried.');
    this.#failing = true;
  }
}
