import { setMaxListeners } from 'node:events';
import { postEvent, type Endpoint } from '../../adapters/events/webhook-request.js';
import { inTransaction, type Scope } from '../../db/database.js';
import { currentPermissionsOf } from '../../db/events/readers.js';
import { readNextDeliveries, recordOutcomes, type Waiting } from '../../db/events/webhook-deliveries.js';
import { continueRedelivery } from '../../db/events/webhook-queue.js';
import { changeWebhookStatus, findWebhook, noteOnWebhook, ownerOf, type Webhook } from '../../db/events/webhooks.js';
import type { Reason } from '../../domain/engine/problem.js';
import { mayReadEvent } from '../../domain/events/event-access.js';
import { publicEvent } from '../../domain/events/public-event.js';
import { deliveryAfter, healthAfter, type Answer, type Health } from '../../domain/events/webhook-attempt.js';
import { DISABLED_FOR, mayOwnWebhooks, NOT_PERMITTED, PING } from '../../domain/events/webhook.js';
import type { KeyScope } from '../../domain/identity/permissions.js';
import type { WebhookProgress } from '../../workflows/events/webhook.contract.js';
import type { ActivityDependencies } from '../engine/dependencies.js';

/** Requests under way at once, and so the most that a crash repeats. */
const LANES = 10;
const ROUND_MS = 30_000;
/** While a slow request is under way, new events are looked for this often. */
const LOOK_MS = 200;

interface Finished {
  delivery: Waiting['delivery'];
  url: string;
  answer: Answer;
  at: number;
}

interface Turn {
  webhook: Webhook | undefined;
  toSend: Waiting[];
  nextDueAt: number | null;
  /** More can be done without waiting for an answer. */
  hasMore: boolean;
}

/**
 * Sends one webhook what is due. Each turn is one transaction, which stores the answers that have come and picks
 * what goes next. So a pause, a new URL or a lost permission holds from the next request on.
 */
export class WebhookRound {
  readonly #underWay = new Set<number>();
  readonly #finished: Finished[] = [];
  readonly #stopping = new AbortController();
  readonly #endsAt = Date.now() + ROUND_MS;
  readonly #tally = { delivered: 0, failed: 0, gaveUpFor: null as string | null };
  #failuresInARow = 0;
  #onAnswer: (() => void) | undefined;

  constructor(
    private readonly dependencies: Pick<ActivityDependencies, 'outbound' | 'secrets'>,
    private readonly scope: Scope,
    private readonly id: string,
    private readonly now: () => number,
  ) {
    setMaxListeners(0, this.#stopping.signal);
  }

  async run(cancellation: AbortSignal): Promise<WebhookProgress> {
    cancellation.addEventListener('abort', () => this.#onAnswer?.());
    try {
      for (;;) {
        cancellation.throwIfAborted();
        const { webhook, toSend, nextDueAt, hasMore } = await inTransaction(this.scope, (tx) => this.#takeTurn(tx));
        if (!webhook) return { ...this.#tally, status: 'deleted', nextDueAt: null, owesNotice: false };
        for (const waiting of toSend) void this.#send(this.#endpointOf(webhook), waiting);
        if (hasMore) continue;
        if (this.#underWay.size === 0)
          return { ...this.#tally, status: webhook.status, nextDueAt, owesNotice: webhook.owedNoticeId !== null };
        if (!cancellation.aborted) await this.#nextAnswer();
      }
    } finally {
      this.#stopping.abort();
    }
  }

  async #takeTurn(scope: Scope): Promise<Turn> {
    let webhook = await findWebhook(scope, this.id, { lock: true });
    if (!webhook) return { webhook, toSend: [], nextDueAt: null, hasMore: false };
    webhook = await this.#settle(scope, webhook, this.#finished.splice(0));
    const held = await currentPermissionsOf(scope, ownerOf(webhook));
    if (!mayOwnWebhooks(held)) webhook = await this.#giveUp(scope, webhook, DISABLED_FOR.ownerGone);

    const turn = await this.#pick(scope, webhook, held);
    const isOver = !turn.hasMore && turn.toSend.length + this.#underWay.size === 0;
    // Under the lock, so that a later event finds it asleep and signals.
    if (isOver && webhook.isAwake) await noteOnWebhook(scope, webhook, { isAwake: false });
    return turn;
  }

  async #settle(scope: Scope, webhook: Webhook, finished: Finished[]): Promise<Webhook> {
    const outcomes = finished.map(({ delivery, answer, at }) => ({
      ...deliveryAfter(delivery, answer, at, Math.random()),
      id: delivery.id,
      answer: { ...answer, at: new Date(at) },
    }));
    await recordOutcomes(scope, outcomes);

    const isRested = !webhook.restsUntil || webhook.restsUntil.getTime() <= this.now();
    let health: Health = {
      failingSince: webhook.failingSince,
      restsUntil: isRested ? null : webhook.restsUntil,
      failuresInARow: this.#failuresInARow,
    };
    for (const { delivery, url, answer, at } of finished) {
      this.#underWay.delete(delivery.id);
      this.#tally[answer.error ? 'failed' : 'delivered']++;
      const counts = webhook.status === 'enabled' && url === webhook.url && delivery.eventType !== PING;
      if (counts) health = healthAfter(health, answer, at);
    }
    const { failingSince, restsUntil, failuresInARow, verdict } = health;
    this.#failuresInARow = failuresInARow;
    const isSame = failingSince === webhook.failingSince && restsUntil === webhook.restsUntil;
    const noted = isSame ? webhook : await noteOnWebhook(scope, webhook, { failingSince, restsUntil });
    return verdict ? this.#giveUp(scope, noted, verdict) : noted;
  }

  async #giveUp(scope: Scope, webhook: Webhook, reason: Reason): Promise<Webhook> {
    if (webhook.status === 'disabled') return webhook;
    this.#tally.gaveUpFor = reason.code;
    return changeWebhookStatus(scope, webhook, 'disabled', reason);
  }

  async #pick(scope: Scope, webhook: Webhook, held: KeyScope[]): Promise<Turn> {
    const now = this.now();
    const limit = LANES - this.#underWay.size;
    if (limit === 0 || Date.now() >= this.#endsAt) return { webhook, toSend: [], nextDueAt: 0, hasMore: false };

    const onlyPings = webhook.status !== 'enabled' || webhook.restsUntil !== null;
    const next = await readNextDeliveries(scope, this.id, { except: [...this.#underWay], onlyPings, limit });
    // A new one is due whatever the clock of the process that queued it says.
    const due = next.filter(({ delivery }) => delivery.attempts === 0 || Number(delivery.nextAttemptAt) <= now);
    const toSend = due.filter(({ event }) => event.type === PING || mayReadEvent(held, event.type));
    const withheld = due.filter((waiting) => !toSend.includes(waiting));
    await recordOutcomes(
      scope,
      withheld.map(({ delivery }) => ({ ...delivery, status: 'failed', nextAttemptAt: null, error: NOT_PERMITTED })),
    );

    // Only when the queue runs low, so that new events wait behind one page at most.
    const takesPage = !onlyPings && due.length < limit && webhook.redelivery !== null;
    if (takesPage) await continueRedelivery(scope, webhook, held);
    const nextDueAt = (onlyPings ? webhook.restsUntil : next[0]?.delivery.nextAttemptAt)?.getTime() ?? null;
    return { webhook, toSend, nextDueAt, hasMore: takesPage || withheld.length > 0 };
  }

  async #send(endpoint: Endpoint, { delivery, event }: Waiting): Promise<void> {
    this.#underWay.add(delivery.id);
    const answer = await postEvent(publicEvent(event), endpoint, {
      dispatcher: this.dependencies.outbound.dispatcher,
      stopped: this.#stopping.signal,
    });
    this.#finished.push({ delivery, url: endpoint.url, answer, at: this.now() });
    this.#onAnswer?.();
  }

  #endpointOf({ url, sealedSecret, sealedPreviousSecret, previousSecretExpiresAt }: Webhook): Endpoint {
    const previous = sealedPreviousSecret && Number(previousSecretExpiresAt) > Date.now() ? [sealedPreviousSecret] : [];
    return { url, secrets: [sealedSecret, ...previous].map((sealed) => this.dependencies.secrets.open(sealed)) };
  }

  async #nextAnswer(): Promise<void> {
    if (this.#finished.length > 0) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#onAnswer = resolve;
      // With no lane free there is nothing to look for, so an endpoint that hangs costs no queries.
      if (this.#underWay.size < LANES) timer = setTimeout(resolve, LOOK_MS);
    });
    clearTimeout(timer);
  }
}
