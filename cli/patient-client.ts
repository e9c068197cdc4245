import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { apiClient, ApiError, type ApiClient } from '../api/client.js';
import { Problem } from '../domain/engine/problem.js';
import type { Config } from '../runtime/config.js';

const RETRY_MS = 500;

export function connect(
  { CALLBOARD_URL: url, CALLBOARD_API_KEY: apiKey, DATA_DIR }: Config,
  patienceSeconds: number,
): ApiClient {
  if (url && apiKey) return patientClient({ url, apiKey }, patienceSeconds * 1000);
  const message = `Callboard is not running on ${DATA_DIR}. Start it with \`npm start\`, or set CALLBOARD_URL and CALLBOARD_API_KEY.`;
  throw new Problem('unavailable', 'apiUnreachable', message);
}

/** Sits out a restart of the API. Each call keeps one Idempotency-Key, so trying again never does anything twice. */
function patientClient(server: { url: string; apiKey: string }, patienceMs: number): ApiClient {
  const api = apiClient(server);
  let hasAnswered = false;
  return async (route, input) => {
    const request = { ...input, idempotencyKey: randomUUID() };
    const giveUpAt = Date.now() + patienceMs;
    for (;;) {
      try {
        const answer = await api(route, request);
        hasAnswered = true;
        return answer;
      } catch (error) {
        const isPassing = error instanceof ApiError ? [429, 502, 503, 504].includes(error.problem.status) : hasAnswered;
        if (isPassing && Date.now() < giveUpAt) await sleep(RETRY_MS);
        else if (error instanceof ApiError) throw error;
        else
          throw new Problem(
            'unavailable',
            'apiUnreachable',
            `Callboard does not answer at ${server.url}. Start it with \`npm start\`, or set CALLBOARD_URL.`,
          );
      }
    }
  };
}
