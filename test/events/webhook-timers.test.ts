import { eventually } from '../support/eventually.js';
import { keepHistory } from '../support/histories.js';
import { usePlatform } from '../support/platform.js';
import { webhookSteps } from '../support/webhooks.js';

const platform = usePlatform({ timeSkipping: true });
const { hook, post, postMany } = webhookSteps(platform);
const HOUR = 3600;

/** Waiting for its result lets the clock run. */
const skippingRunOf = ({ workflow }) => platform.clock.client.workflow.getHandle(workflow.id);

/** In seconds from the first. */
async function attemptTimes({ path }, query = '') {
  const { items } = await platform.api.get(`${path}/attempts?sort=createdAt&pageSize=1000${query}`);
  return items.map(({ createdAt }) => (Date.parse(createdAt) - Date.parse(items[0].createdAt)) / 1000);
}

test('an endpoint that always fails is tried ever more rarely for three days, and then given up', async () => {
  const it = await hook(['custom.*'], { contactEmail: 'ops@x.test' });
  it.server.failNext({ status: 500 }, { times: Infinity });
  await post();
  await it.untilRunSays(/^Trying again/);
  await keepHistory('failing', skippingRunOf(it));

  const times = await attemptTimes(it);
  const waits = [5, 20, 80, 320, 1280, 5120, 20_480, 8 * HOUR, 8 * HOUR];
  for (const [index, wait] of waits.entries()) {
    expect(times[index + 1] - times[index]).toBeGreaterThanOrEqual(wait);
    expect(times[index + 1] - times[index]).toBeLessThan(wait * 1.1 + 10);
  }
  expect(times.at(-1) / HOUR).toBeCloseTo(72, 1);
  expect(await platform.api.get(it.path)).toMatchObject({ status: 'disabled', disabledReason: { code: 'failing' } });
  await it.untilDeliveries('failed', 1);
  expect(platform.relay.recipients()).toEqual(['ops@x.test']);
});

test('an event that is always refused fails alone, while the endpoint takes others', async () => {
  const it = await hook();
  it.server.failNext({ status: 400 }, { times: Infinity, when: ({ body }) => body.includes('custom.bad') });
  await post('bad');
  await it.untilRunSays(/^Trying again/);
  await platform.clock.sleep('1 day');
  await post('good');
  await it.untilDeliveries('delivered', 1);
  await keepHistory('one-refused', skippingRunOf(it));
  await it.untilDeliveries('failed', 1);
  expect(await platform.api.get(it.path)).toMatchObject({ status: 'enabled' });
});

test.each([
  ['seconds', () => '7200', 2 * HOUR],
  ['a date', () => new Date(Date.now() + 2 * HOUR * 1000).toUTCString(), 2 * HOUR],
  ['more than a day', () => '9'.repeat(30), 24 * HOUR],
])('Retry-After with %s holds back the event and those after it', async (_name, header, wait) => {
  const it = await hook();
  it.server.failNext({ status: 429, headers: { 'retry-after': header() } });
  await post('first');
  await it.untilRunSays(/^Trying again/);
  await post('second');
  await it.untilDeliveries('pending', 2);
  await keepHistory('retry-after', skippingRunOf(it));
  const hours = (await attemptTimes(it)).map((time) => time / HOUR);
  expect(hours).toEqual([0, expect.closeTo(wait / HOUR, 1), expect.closeTo(wait / HOUR, 1)]);
  await it.untilDeliveries('delivered', 2);
});

test('an endpoint that fails 50 times in a row gets a rest, and then all of its backlog', async () => {
  const it = await hook();
  it.server.failNext({ status: 502 }, { times: 70 });
  await postMany(100);
  await it.untilRunSays(/^Trying again/);
  await keepHistory('rested', skippingRunOf(it));
  const times = await attemptTimes(it);
  const restAfter = times.findIndex((time, index) => times[index + 1] - time > 8) + 1;
  expect(restAfter).toBeGreaterThanOrEqual(50);
  expect(restAfter).toBeLessThan(60);
  await it.untilDeliveries('delivered', 100);
});

test("the contact's mail waits for a relay that is not taking any", async () => {
  const it = await hook(['custom.*'], { contactEmail: 'ops@x.test' });
  let refusals = 0;
  platform.relay.rules.recipient = () => (refusals++ < 2 ? '451 4.3.0 Try later' : undefined);
  it.server.failNext({ status: 410 });
  await post();
  await eventually(() => expect(refusals).toBeGreaterThan(0));
  await keepHistory('notice-held', skippingRunOf(it));
  expect([refusals, platform.relay.recipients()]).toEqual([3, ['ops@x.test']]);
});

test('a run that has had many rounds continues as new', async () => {
  const it = await hook();
  await post();
  await it.untilDeliveries('delivered', 1);
  const { runId } = await platform.runOf(it).describe();
  let posted = 1;
  while ((await platform.runOf(it).describe()).runId === runId) {
    await post();
    await it.untilDeliveries('delivered', ++posted);
  }
  await post();
  await it.untilDeliveries('delivered', posted + 1);
  expect(it.server.requests).toHaveLength(posted + 1);
  await keepHistory('continued', platform.temporal.workflow.getHandle(it.workflow.id, runId, { followRuns: false }));
});
