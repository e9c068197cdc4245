import { randomUUID } from 'node:crypto';
import { loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { REPORTS } from '../../db/analytics/reports/index.js';
import { openDatabase } from '../../db/database.js';
import { grouped } from '../../domain/engine/wording.js';
import { addDays } from '../../domain/engine/zoned-time.js';
import { analyticsRollUpContract } from '../../workflows/analytics/roll-up.contract.js';
import { startBenchInstance, type BenchInstance } from '../support/bench-instance.js';
import { heading, report } from '../support/report.js';
import { storeBackOffice } from './stored-back-office.js';
import { EVENTS_PER_SHOWING, SHOWINGS, storePlays } from './stored-plays.js';

const EVENTS = SHOWINGS * EVENTS_PER_SHOWING;
const REQUESTS = 5;
const TARGET_MS = 300;

export async function analyticsReports(): Promise<void> {
  heading(`Reports over ${grouped(EVENTS)} playback events, each the median of ${REQUESTS} requests`);
  const instance = await startBenchInstance({});
  const db = openDatabase(instance.dev.databaseUrl);
  try {
    await storePlays(db, instance.dev.accountId);
    const { seconds } = await instance.withWorker(async () => {
      const startedAt = performance.now();
      await instance.temporal.schedule.getHandle(analyticsRollUpContract.scheduleId).trigger('SKIP');
      while ((await db.$client`select from playback_events where not is_rolled_up limit 1`).length > 0)
        await sleep(500);
      return { seconds: (performance.now() - startedAt) / 1000 };
    });
    report({ name: 'Rolling up', value: EVENTS / seconds, unit: 'events/s' });
    await storeBackOffice(db, instance.dev.accountId);
    // As autovacuum would have over those weeks.
    await db.$client`vacuum analyze`;

    const { rows } = await instance.api('GET /analytics/playback', {});
    const { plays, minutesViewed } = rows[0]?.values ?? {};
    if (plays !== SHOWINGS || minutesViewed !== 3 * SHOWINGS) throw new Error(`The report has ${plays} plays.`);
    const top = await instance.api('GET /analytics/playback', { query: { groupBy: 'entry' } });
    const entryId = top.rows[0]?.key ?? '';

    for (const [name, paths] of Object.entries(questions(entryId))) {
      const times = [];
      for (const path of paths) times.push(await medianOf(instance, path));
      report({ name, value: Math.max(...times), unit: 'ms', atMost: TARGET_MS });
    }
    report({ name: 'Load of the machine meanwhile', value: loadavg()[0] ?? NaN, unit: '' });
    report({ name: 'Collecting, in batches of 25', value: await collectingRate(instance, entryId), unit: 'events/s' });
  } finally {
    await db.$client.end();
    await instance.stop();
  }
}

/** Each asks for all metrics, where a dashboard asks for a few. Of several paths, the slowest counts. */
function questions(entryId: string): Record<string, string[]> {
  const groupingsOf = (name: keyof typeof REPORTS) => ['time', ...Object.keys(REPORTS[name].dimensions)];
  const others = (Object.keys(REPORTS) as (keyof typeof REPORTS)[]).filter((name) => name !== 'playback');
  const halfway = addDays(new Date().toISOString(), -14);
  return {
    'playback, total': ['playback'],
    ...Object.fromEntries(groupingsOf('playback').map((it) => [`playback, by ${it}`, [`playback?groupBy=${it}`]])),
    'playback, by time, one half against the other': [
      `playback?groupBy=time&dateFrom=${halfway}&compareTo=previousPeriod`,
    ],
    'playback, of the top entry, by time': [`playback?groupBy=time&entryIds=${entryId}`],
    'playback, of a category, by entry': ['playback?groupBy=entry&categoryIds=1'],
    'playback, of a user, by entry': ['playback?groupBy=entry&userIds=viewer1@example.com'],
    'playback, all entries as CSV': ['export?groupBy=entry'],
    ...Object.fromEntries(
      others.map((name) => [`${name}, its slowest grouping`, groupingsOf(name).map((it) => `${name}?groupBy=${it}`)]),
    ),
  };
}

async function medianOf({ dev }: BenchInstance, path: string): Promise<number> {
  const times = [];
  while (times.length < REQUESTS) {
    const startedAt = performance.now();
    const response = await fetch(`${dev.url}/api/v1/analytics/${path}`, {
      headers: { Authorization: `Bearer ${dev.apiKey}` },
    });
    const text = await response.text();
    times.push(performance.now() - startedAt);
    if (!response.ok) throw new Error(`${path} answered ${text}`);
    if (!path.startsWith('export') && isEmpty(text)) throw new Error(`${path} has no figures.`);
  }
  return times.toSorted((a, b) => a - b)[Math.floor(REQUESTS / 2)] ?? NaN;
}

function isEmpty(answer: string): boolean {
  const { rows } = JSON.parse(answer) as { rows: { values: Record<string, number> }[] };
  return !rows.some(({ values }) => Object.values(values).some(Boolean));
}

async function collectingRate({ api }: BenchInstance, entryId: string): Promise<number> {
  const startedAt = performance.now();
  let recorded = 0;
  async function watch(viewerId: string): Promise<void> {
    const event = { type: 'progress', seconds: 10, entryId, playId: randomUUID() } as const;
    while (performance.now() - startedAt < 5000) {
      const events = Array.from({ length: 25 }, () => ({ ...event, id: randomUUID() }));
      const receipt = await api('POST /analytics/playback-events', { body: { viewerId, events } });
      recorded += receipt.recorded;
    }
  }
  await Promise.all(Array.from({ length: 8 }, () => watch(randomUUID())));
  return recorded / ((performance.now() - startedAt) / 1000);
}
