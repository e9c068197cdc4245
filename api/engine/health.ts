import { z } from 'zod';
import { isReachable } from '../../db/database.js';
import { listQueuesWithoutWorker } from '../../db/engine/worker-presence.js';
import { Problem } from '../../domain/engine/problem.js';
import { resource } from '../http/fields.js';
import { probe } from '../http/operation.js';

const ok = z.literal('ok');

export const getHealth = probe({
  method: 'GET',
  path: '/health',
  permission: 'none',
  summary: 'Check that the API process is alive',
  output: resource('Health', { status: ok, version: z.string() }, { status: 'ok', version: '1.0.0' }),
  handle: async ({ settings }) => ({ status: 'ok' as const, version: settings.version }),
});

export const getDatabaseHealth = probe({
  method: 'GET',
  path: '/health/db',
  permission: 'none',
  summary: 'Check that Postgres answers',
  output: resource('DatabaseHealth', { status: ok }, { status: 'ok' }),
  async handle({ db }) {
    if (await isReachable(db)) return { status: 'ok' as const };
    throw new Problem('unavailable', 'notReady', 'Postgres does not answer.', { retryAfterSeconds: 2 });
  },
});

/** Temporal is asked too, in case a worker's machine has vanished. On the other queues a busy worker stops polling. */
const ALWAYS_POLLED = ['interactive', 'bulk'] as const;
const READY = { status: 'ok', checks: { postgres: 'ok', temporal: 'ok', worker: 'ok' } } as const;

export const getReadiness = probe({
  method: 'GET',
  path: '/health/ready',
  permission: 'none',
  summary: 'Check Postgres, Temporal and the workers',
  description: 'Answers 503 and names what is down. Each task queue needs a worker.',
  output: resource('Readiness', { status: ok, checks: z.object({ postgres: ok, temporal: ok, worker: ok }) }, READY),
  async handle({ db, temporal }) {
    const polled = Promise.all(
      ALWAYS_POLLED.map(async (queue) => ((await temporal.hasPollingWorker(queue)) ? [] : [queue])),
    );
    const [postgres, frontend] = await Promise.allSettled([listQueuesWithoutWorker(db), polled]);
    const untaken = new Set(
      [postgres, frontend].flatMap((found) => (found.status === 'fulfilled' ? found.value.flat() : [])),
    );
    const errors = Object.entries({
      postgres: postgres.status === 'rejected' && 'Postgres does not answer.',
      temporal: frontend.status === 'rejected' && 'Temporal does not answer.',
      worker: untaken.size > 0 && `No worker is polling ${[...untaken].join(', ')}. Start \`callboard worker\`.`,
    }).flatMap(([field, message]) => (message ? { field, rule: 'down', message } : []));
    if (errors.length === 0) return READY;
    throw new Problem('unavailable', 'notReady', errors.map((error) => error.message).join(' '), {
      errors,
      retryAfterSeconds: 2,
    });
  },
});
