import { setTimeout as sleep } from 'node:timers/promises';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Queryable } from '../../db/database.js';
import { measureOutbox } from '../../db/engine/outbox.js';
import { countWorkers } from '../../db/engine/worker-presence.js';

/** Every label's values come from the code, so they are few and hold nobody's data. */
export class Metrics {
  readonly #own = new Registry();
  readonly #others: (() => Promise<string>)[] = [];

  readonly requests = new Histogram({
    name: 'callboard_http_request_duration_seconds',
    help: 'Requests, and how long their answers took.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10],
    registers: [this.#own],
  });
  readonly commands = this.#counter('outbox_deliveries', 'Tries to hand a command to Temporal.', ['outcome']);
  readonly mails = this.#counter('mails', 'Tries to hand a mail to a provider.', ['kind', 'outcome']);
  readonly texts = this.#counter('sms', 'Tries to hand a text message to its provider.', ['outcome']);
  readonly failures = this.#counter('activity_failures', 'Failed tries of activities.', ['activity', 'code', 'final']);

  constructor() {
    collectDefaultMetrics({ register: this.#own });
  }

  /** Adds metrics that something else renders. */
  include(render: () => Promise<string>): void {
    this.#others.push(render);
  }

  async render(db: Queryable): Promise<string> {
    const parts = await Promise.all([this.#own.metrics(), renderShared(db), ...this.#others.map((other) => other())]);
    return `${parts.map((part) => part.trim()).join('\n')}\n`;
  }

  #counter<Label extends string>(name: string, help: string, labelNames: Label[]): Counter<Label> {
    return new Counter({ name: `callboard_${name}_total`, help, labelNames, registers: [this.#own] });
  }
}

const DATABASE_PATIENCE_MS = 3_000;

/** What Postgres knows of the whole installation. It is left out while it cannot be read, and never stale. */
async function renderShared(db: Queryable): Promise<string> {
  const registry = new Registry();
  const gauge = (name: string, help: string, labelNames: string[] = []) =>
    new Gauge({ name: `callboard_${name}`, help, labelNames, registers: [registry] });
  const measured = await Promise.race([
    Promise.all([measureOutbox(db), countWorkers(db)]).catch(() => undefined),
    sleep(DATABASE_PATIENCE_MS, undefined, { ref: false }),
  ]);

  gauge('database_up', 'Whether Postgres answered this scrape.').set(measured ? 1 : 0);
  if (measured) {
    const [outbox, queues] = measured;
    gauge('outbox_commands', 'Commands that Temporal has not confirmed yet.').set(outbox.commands);
    gauge('outbox_lag_seconds', 'The age of the oldest of them.').set(outbox.lagSeconds);
    const byQueue = gauge('workers', 'Live workers that take a task queue.', ['task_queue']);
    for (const { queue, workers } of queues) byQueue.set({ task_queue: queue }, workers);
  }
  return registry.metrics();
}
