import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { apiClient, ApiError, type ApiClient, type Input, type Output, type Route } from '../../api/client.js';

const TIMEOUT_MS = 45_000;
const PATIENCE_MS = 240_000;
const RETRY_MS = 300;

/** A client behind a balancer that takes the APIs in turn. */
export class Caller {
  requests = 0;
  /** Answers of 500. An outage excuses a 503 or no answer, and nothing else. */
  readonly serverErrors: string[] = [];

  constructor(
    private readonly urls: readonly string[],
    private readonly apiKey: string,
  ) {}

  /** One try, with no key. It gives `unknown` if the request may or may not have been carried out, and throws a refusal. */
  async once<R extends Route>(route: R, input: Input<R>, apiKey?: string): Promise<Output<R> | 'unknown'> {
    const url = this.urls[this.requests++ % this.urls.length] ?? '';
    try {
      return await apiClient({ url, apiKey, signal: AbortSignal.timeout(TIMEOUT_MS) })(route, input);
    } catch (error) {
      if (!(error instanceof ApiError)) return 'unknown';
      const { status, correlationId } = error.problem;
      if (status < 500) throw new ApiError({ ...error.problem, detail: `${route}: ${error.message}` });
      if (status !== 503) this.serverErrors.push(`${route} answered ${status} (${correlationId})`);
      return 'unknown';
    }
  }

  /** Tries until an API answers, always under the same Idempotency-Key. */
  as(apiKey: string): ApiClient {
    return async (route, input) => {
      const request = { ...input, idempotencyKey: randomUUID() };
      for (const giveUpAt = Date.now() + PATIENCE_MS; Date.now() < giveUpAt; await sleep(RETRY_MS)) {
        const answer = await this.once(route, request, apiKey);
        if (answer !== 'unknown') return answer;
      }
      throw new Error(`No API has answered ${route} for ${PATIENCE_MS / 1000} s.`);
    };
  }

  get api(): ApiClient {
    return this.as(this.apiKey);
  }
}

export const isUnauthorized = (error: unknown) => error instanceof ApiError && error.problem.status === 401;

export async function everyPage<Item>(
  list: (query: { pageSize: number; cursor?: string }) => Promise<{ items: Item[]; nextCursor: string | null }>,
): Promise<Item[]> {
  const all: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = await list({ pageSize: 1_000, cursor });
    all.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  return all;
}
