import { z } from 'zod';
import { isReachable } from '../../db/database.js';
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

const QUEUES_IN_USE = ['interactive', 'bulk'] as const;
const READY = { status: 'ok', checks: { postgres: 'ok', temporal: 'ok', worker: 'ok' } } as const;

export const getReadiness = probe({
  method: 'GET',
  path: '/health/ready',
  permission: 'none',
  summary: 'Check Postgres, Temporal and the workers',
  description: 'Answers 503 and names what is down. A worker that was killed still counts for up to 70 seconds.',
  output: resource('Readiness', { status: ok, checks: z.object({ postgres: ok, temporal: ok, worker: ok }) }, READY),
  async handle({ db, temporal }) {
    const polled = Promise.all(QUEUES_IN_USE.map((queue) => temporal.hasPollingWorker(queue)));
    const [postgres, worker] = await Promise.allSettled([isReachable(db), polled]);
    const errors = Object.entries({
      postgres: (postgres.status === 'rejected' || !postgres.value) && 'Postgres does not answer.',
      temporal: worker.status === 'rejected' && 'Temporal does not answer.',
      worker:
        worker.status === 'fulfilled' &&
        worker.value.includes(false) &&
        'No worker is polling. Start `callboard worker`.',
    }).flatMap(([field, message]) => (message ? { field, rule: 'down', message } : []));
    if (errors.length === 0) return READY;
    throw new Problem('unavailable', 'notReady', errors.map((error) => error.message).join(' '), {
      errors,
      retryAfterSeconds: 2,
    });
  },
});
