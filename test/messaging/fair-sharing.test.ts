// These compare counts and lower bounds on time, which hold however slow the machine is.
import { setTimeout as sleep } from 'node:timers/promises';
import { SharedRate } from '../../activities/messaging/shared-rate.js';
import { leaseRate } from '../../db/messaging/provider-rates.js';
import { stepOperationsFor } from '../../cli/step-operations.js';
import { parseConfig } from '../../runtime/config.js';
import { createLogger } from '../../runtime/logger.js';
import { openServices } from '../../runtime/services.js';
import { startWorker } from '../../workers/worker.js';
import { eventually } from '../support/eventually.js';
import { visitorOf } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { addRelay, useRelay } from '../support/providers.js';
import { addresses, startSend } from '../support/sending.js';

/** Stands for SMTP_URL in the second worker, which shows which of the two sent a mail. */
const other = await useRelay();
const platform = usePlatform({ worker: false });
const cleanUps: (() => Promise<unknown>)[] = [];

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0)) await cleanUp();
});

async function startTwoWorkers(settings = {}) {
  await platform.startWorker(settings);
  const config = parseConfig({ ...platform.environment, ...settings, SMTP_URL: other.url });
  const services = openServices(config, createLogger('test', 'silent'));
  const worker = await startWorker(config, services, stepOperationsFor(config, services));
  cleanUps.push(() => worker.stop().then(() => services.close()));
}

/** Starts so many sends to the same people, which are canceled when the test ends. */
async function startSends(count, people, api = platform.api) {
  const { templateId, groupIds, id } = await startSend(api, people);
  const ids = [id];
  while (ids.length < count) ids.push((await api.post('/bulk-messages', { templateId, groupIds })).id);
  cleanUps.push(() => Promise.all(ids.map((it) => api.request('POST', `/bulk-messages/${it}/cancel`))));
  return ids;
}

const allMails = () => [...platform.relay.mails, ...other.mails].toSorted((a, b) => a.at - b.at);
const secondsOf = (mails) => (mails.at(-1).at - mails[0].at) / 1000;

/** Sends to 60 people from another account. Gives its share of the mails that went out meanwhile. */
async function shareOfANewcomer() {
  const api = await platform.newAccount();
  await api.until((await startSend(api, addresses(60, 'small.test'))).path, { status: 'completed' });
  const isSmall = allMails().map(({ to }) => to[0].endsWith('@small.test'));
  return 60 / (isSmall.lastIndexOf(true) - isSmall.indexOf(true) + 1);
}

test("an account with twenty sends leaves half of the connections to another's one", async () => {
  await platform.startWorker();
  platform.relay.rules.stored = () => sleep(20);
  await startSends(20, addresses(500));
  expect(await shareOfANewcomer()).toBeGreaterThan(0.35);
});

test("two workers keep to the server's rate together, and share it by account", async () => {
  await startTwoWorkers({ SMTP_RATE_PER_SECOND: '40' });
  const startedAt = Date.now();
  await startSends(12, addresses(500));
  await eventually(() => expect(Math.min(platform.relay.mails.length, other.mails.length)).toBeGreaterThan(10));
  // A half if all goes well, less on a busy machine, and a thirteenth if it were shared by send.
  expect(await shareOfANewcomer()).toBeGreaterThan(0.25);
  expect(allMails().length).toBeLessThanOrEqual(((Date.now() - startedAt) / 1000) * 40 + 3);
});

test("two workers keep to the rate of an account's provider", async () => {
  const { api } = platform;
  await startTwoWorkers();
  await addRelay(api, other, { ratePerSecond: 100 });
  const startedAt = Date.now();
  for (const id of await startSends(8, addresses(50))) await api.until(`/bulk-messages/${id}`, { status: 'completed' });
  expect(other.mails).toHaveLength(400);
  expect(secondsOf([{ at: startedAt }, ...other.mails])).toBeGreaterThan(3.9);
});

test.each([2_000, 100_000])('at a limit of %d a second, a statement serves many mails', async (perSecond) => {
  let statements = 0;
  const db: any = { execute: (query) => (statements++, platform.db.execute(query)) };
  const rate = new SharedRate(db, { providerId: `at ${perSecond}`, accountId: 1 }, perSecond);
  for (let mail = 0; mail < 1000; mail++) await rate.take(new AbortController().signal);
  expect(statements).toBeLessThan(50);
});

test('at one mail in 100 s, sign-in mail overtakes, a deadline is kept, and a higher rate holds at once', async () => {
  const { api, sql } = platform;
  await platform.startWorker();
  const provider = await addRelay(api, other, { ratePerSecond: 0.01 });
  const { path, templateId, groupIds } = await startSend(api, addresses(5));
  await eventually(() => expect(other.mails).toHaveLength(1));
  await visitorOf(api)('magic-link', { email: 'p4@x.test' });
  await eventually(() => expect(other.mails).toHaveLength(2));
  expect(String(other.mails[1].raw)).toContain('Auto-Submitted');
  const [{ bookedMs }] = await sql`
    select booked_until - extract(epoch from now()) * 1000 as "bookedMs"
    from email_provider_rates where provider_id = ${provider.id}`;
  expect(bookedMs).toBeGreaterThan(100_000);

  const late = await api.post('/bulk-messages', { templateId, groupIds, deadline: new Date(Date.now() + 2_000) });
  await api.until(`/bulk-messages/${late.id}`, { finishedAt: expect.any(String), counts: { dropped: 5 } });
  await api.patch(provider.path, { ratePerSecond: 50 });
  await api.until(path, { status: 'completed', counts: { processed: 5 } });
});

test('an account gets one lease at a time, however many ask at once', async () => {
  const ask = (accountId) => leaseRate(platform.db, { providerId: 'contested', accountId, lengthMs: 60_000 });
  const answers = await Promise.all([1, 1, 1, 1, 2, 2, 2, 2].map(ask));
  const minutes = answers.filter(({ granted }) => granted).map(({ endsInMs }) => Math.round(endsInMs / 60_000));
  expect(minutes.toSorted()).toEqual([1, 2]);
});

test("more sends than a worker has room for keep neither another account's nor each other waiting", async () => {
  const { api, relay } = platform;
  await platform.startWorker({ SENDS_PER_WORKER: '6' });
  relay.rules.stored = () => sleep(20);
  const ids = await startSends(7, addresses(5000));
  expect(await shareOfANewcomer()).toBeGreaterThan(0.35);
  await eventually(async () => {
    const { items } = await api.get('/bulk-messages');
    expect(items.map(({ status, counts }) => [status, counts.processed > 0])).toEqual(ids.map(() => ['sending', true]));
  });
});
