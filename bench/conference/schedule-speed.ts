import { grouped } from '../../domain/engine/wording.js';
import { startBenchInstance } from '../support/bench-instance.js';
import { heading, report } from '../support/report.js';

const TALKS = 1000;
const ROOMS = 25;
const REQUESTS = 50;
const SENTENCE = 'How a timer outlives the process that set it, and what that costs in storage and in time. ';

/** Each talk has two speakers, a label, and texts as long as those of a real conference. */
function madeUpSchedule() {
  const events = Array.from({ length: TALKS }, (_, index) => ({
    id: index + 1,
    date: new Date(Date.UTC(2100, 2, 13, 9 + Math.floor(index / ROOMS))).toISOString(),
    duration: '00:45',
    room: `Room ${index % ROOMS}`,
    title: `Durable timers part ${index + 1}`,
    track: `Subject ${index % 40}`,
    abstract: SENTENCE.repeat(6),
    description: SENTENCE.repeat(10),
    persons: ['First', 'Second'].map((place) => ({ name: `${place} speaker ${index}`, biography: SENTENCE })),
  }));
  const conference = { title: 'Bench', time_zone_name: 'Europe/Brussels', days: [{ rooms: { all: events } }] };
  return new Blob([JSON.stringify({ schedule: { conference } })]);
}

export async function scheduleSpeed(): Promise<void> {
  heading(`A schedule of ${grouped(TALKS)} talks, asked for ${REQUESTS} times by a visitor`);
  const instance = await startBenchInstance({});
  try {
    const startedAt = performance.now();
    await instance.api('POST /conferences/import', { body: madeUpSchedule() });
    report({ name: 'Import', value: (performance.now() - startedAt) / 1000, unit: 's' });
    const { files } = await instance.api('GET /schedule', {});
    const addresses = { 'GET /schedule': `${instance.dev.url}/api/v1/schedule`, ...files };
    for (const [name, url] of Object.entries(addresses)) {
      const times = await timesOf(url, async () => {});
      const target = name === 'GET /schedule' ? { atMost: 100 } : {};
      report({ name: `${name}, median`, value: times[REQUESTS / 2] ?? NaN, unit: 'ms', ...target });
      report({ name: `${name}, p95`, value: times[Math.ceil(REQUESTS * 0.95) - 1] ?? NaN, unit: 'ms', ...target });
    }
    const change = () => instance.api('POST /labels', { body: { name: `Label ${performance.now()}` } });
    const anew = await timesOf(addresses['GET /schedule'], change);
    report({
      name: 'GET /schedule right after a change, median',
      value: anew[REQUESTS / 2] ?? NaN,
      unit: 'ms',
      atMost: 100,
    });
  } finally {
    await instance.stop();
  }
}

/** To the last byte, in rising order. */
async function timesOf(url: string, beforeEach: () => Promise<unknown>): Promise<number[]> {
  const times = [];
  while (times.length < REQUESTS) {
    await beforeEach();
    const startedAt = performance.now();
    const bytes = await (await fetch(url)).arrayBuffer();
    times.push(performance.now() - startedAt);
    const found = Buffer.from(bytes).toString().split('Durable timers part').length - 1;
    if (found !== TALKS) throw new Error(`${url} has ${found} talks.`);
  }
  return times.toSorted((a, b) => a - b);
}
