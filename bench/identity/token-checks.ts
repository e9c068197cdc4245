import { setTimeout as sleep } from 'node:timers/promises';
import { authenticator } from '../../api/http/authentication.js';
import { apiClient } from '../../api/client.js';
import { openDatabase } from '../../db/database.js';
import { proveMailbox } from '../../db/identity/mailbox-proof.js';
import { Problem } from '../../domain/engine/problem.js';
import { holds } from '../../domain/identity/permissions.js';
import { permissionsFor } from '../../domain/identity/roles.js';
import { startBenchInstance } from '../support/bench-instance.js';
import { heading, report } from '../support/report.js';

const CHECKS = 5_000;
const READS_PER_SECOND = 200;
const READ_SECONDS = 20;

const percentile = (times: number[], share: number) =>
  times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1] ?? NaN;

export async function tokenChecks(): Promise<void> {
  const instance = await startBenchInstance({});
  const { api, dev } = instance;
  const db = openDatabase(dev.databaseUrl);
  try {
    const { user, tokens } = await api('POST /auth/register', {
      body: { email: 'reader@example.com', password: 'a long password' },
    });
    if (!user || !tokens) throw new Error('Registering gave no session.');
    await proveMailbox({ db, accountId: dev.accountId, actor: { type: 'system' } }, user.id, { wipe: false });
    await api('POST /role-grants', { body: { userId: user.id, role: 'organizer' } });

    heading('The token and permission check, with its query to Postgres');
    const authenticate = authenticator(db, dev.url);
    const checks: number[] = [];
    while (checks.length < CHECKS) {
      const startedAt = performance.now();
      const caller = await authenticate(`Bearer ${tokens.accessToken}`);
      if (caller instanceof Problem || !holds(permissionsFor(caller.grants), 'users:read'))
        throw new Error('The check refused.');
      checks.push(performance.now() - startedAt);
    }
    report({ name: 'Median', value: percentile(checks, 0.5), unit: 'ms', atMost: 1 });
    report({ name: 'p95', value: percentile(checks, 0.95), unit: 'ms', atMost: 1 });

    heading(`Authenticated reads at ${READS_PER_SECOND} a second, for ${READ_SECONDS} s after a warm-up`);
    const reader = apiClient({ url: dev.url, apiKey: tokens.accessToken });
    const read = () => reader('GET /users/{id}', { params: { id: user.id } });
    await timeAtRate(read, 3);
    const reads = await timeAtRate(read, READ_SECONDS);
    report({ name: 'Median', value: percentile(reads, 0.5), unit: 'ms' });
    report({ name: 'p99', value: percentile(reads, 0.99), unit: 'ms', atMost: 50 });
  } finally {
    await db.$client.end();
    await instance.stop();
  }
}

/** Each request is timed from when it was due, so that a stall counts against all that it delays. */
async function timeAtRate(request: () => Promise<unknown>, seconds: number): Promise<number[]> {
  const startedAt = performance.now();
  const pending: Promise<number>[] = [];
  while (pending.length < seconds * READS_PER_SECOND) {
    const dueAt = startedAt + (pending.length * 1000) / READS_PER_SECOND;
    if (dueAt > performance.now()) await sleep(Math.ceil(dueAt - performance.now()));
    pending.push(request().then(() => performance.now() - dueAt));
  }
  return Promise.all(pending);
}
