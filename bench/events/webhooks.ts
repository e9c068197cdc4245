import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBenchInstance, type BenchInstance } from '../support/bench-instance.js';
import { heading, report, reportLatencies } from '../support/report.js';

const WARM_UP_EVENTS = 5;
const IDLE_EVENTS = 100;
/** Events leave on a timetable, so that a slow one does not hide by delaying the next. */
const GAP_MS = 250;
const DRILL = { events: 2_000, writers: 8, killAt: 700 };
const PATIENCE_MS = 120_000;

type Endpoint = Awaited<ReturnType<typeof startEndpoint>>;

/** Notes when each event first arrived. It never answers at `/dead`. */
async function startEndpoint() {
  const state = { arrivals: new Map<number, number>(), requests: 0, onArrival: () => {} };
  const server = createServer((request, response) => {
    if (request.url === '/dead') return;
    json(request).then(
      (event) => {
        const { id } = event as { id: number };
        state.requests++;
        if (!state.arrivals.has(id)) state.arrivals.set(id, performance.now());
        state.onArrival();
        return response.end();
      },
      () => response.destroy(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(state, {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** Waits for these events, and says how many never came. */
    async missing(ids: number[]): Promise<number> {
      const giveUpAt = Date.now() + PATIENCE_MS;
      const count = () => ids.filter((id) => !state.arrivals.has(id)).length;
      while (count() > 0 && Date.now() < giveUpAt) await sleep(20);
      return count();
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  });
}

const post = async ({ api }: BenchInstance) => (await api('POST /events', { body: { type: 'custom.bench' } })).id;

async function timeEvents(instance: BenchInstance, endpoint: Endpoint, count: number): Promise<number[]> {
  const posts: Promise<{ id: number; at: number }>[] = [];
  while (posts.length < count) {
    const at = performance.now();
    posts.push(post(instance).then((id) => ({ id, at })));
    await sleep(GAP_MS);
  }
  const posted = await Promise.all(posts);
  await endpoint.missing(posted.map(({ id }) => id));
  return posted.map(({ id, at }) => (endpoint.arrivals.get(id) ?? Infinity) - at);
}

async function killDrill(instance: BenchInstance, endpoint: Endpoint): Promise<void> {
  heading(
    `${DRILL.events.toLocaleString('en-US')} events from ${DRILL.writers} writers, with the worker killed after ${DRILL.killAt}`,
  );
  const doomed = await instance.startWorker().untilItPrints('Working');
  endpoint.arrivals.clear();
  endpoint.requests = 0;
  endpoint.onArrival = () => {
    if (endpoint.requests === DRILL.killAt) void doomed.stop('SIGKILL');
  };
  const successor = doomed.exited.then(() => instance.startWorker());
  try {
    const startedAt = performance.now();
    const write = async () => {
      const ids: number[] = [];
      while (ids.length < DRILL.events / DRILL.writers) ids.push(await post(instance));
      return ids;
    };
    const ids = (await Promise.all(Array.from({ length: DRILL.writers }, write))).flat();
    const missing = await endpoint.missing(ids);
    report({ name: 'Delivered', value: ids.length - missing, unit: 'events', atLeast: DRILL.events });
    report({ name: 'Delivered twice', value: endpoint.requests - endpoint.arrivals.size, unit: 'events', atMost: 10 });
    report({
      name: 'From the first post to the last arrival',
      value: (performance.now() - startedAt) / 1000,
      unit: 's',
    });
  } finally {
    await doomed.stop();
    await (await successor).stop();
  }
}

export async function webhooks(): Promise<void> {
  const endpoint = await startEndpoint();
  const instance = await startBenchInstance({ ALLOW_PRIVATE_TARGETS: '127.0.0.1' });
  const subscribe = (url: string) => instance.api('POST /webhooks', { body: { url, events: ['custom.*'] } });
  try {
    await subscribe(endpoint.url);
    await instance.withWorker(async () => {
      heading(`Webhooks, ${1000 / GAP_MS} events a second, from the request that posts one until the endpoint has it`);
      await timeEvents(instance, endpoint, WARM_UP_EVENTS);
      reportLatencies('Idle', await timeEvents(instance, endpoint, IDLE_EVENTS), 500);

      const dead = await Promise.all(Array.from({ length: 10 }, () => subscribe(`${endpoint.url}/dead`)));
      reportLatencies('Beside ten that never answer', await timeEvents(instance, endpoint, IDLE_EVENTS), 500);
      for (const { id } of dead) await instance.api('DELETE /webhooks/{id}', { params: { id } });
      return {};
    });
    await killDrill(instance, endpoint);
  } finally {
    endpoint.close();
    await instance.stop();
  }
}
