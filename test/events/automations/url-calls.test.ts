import { addApp, appNames, runSteps } from '../../support/automations.js';
import { decoded, keepHistory } from '../../support/histories.js';
import { startLoopbackHttp } from '../../support/loopback-http.js';
import { usePlatform } from '../../support/platform.js';

const platform = usePlatform({ timeSkipping: true });
const server = await startLoopbackHttp(({ headers }) => ({
  status: 201,
  body: { ticket: 42, echo: headers['x-key'] },
}));
beforeEach(() => server.forgetRequests());
afterAll(() => server.close());

const request = (more = {}) => ({ name: 'crm', type: 'http', url: `${server.url}/tickets`, ...more });
const keys = () => server.requests.map(({ headers }) => headers['idempotency-key']);

/** Lets the time pass that the run would wait. */
async function ended(run) {
  await run.until({ status: expect.not.stringMatching(/running/) });
  await Promise.allSettled([platform.clock.client.workflow.getHandle(run.workflow.id).result()]);
  return run.step('crm');
}

test('a URL gets JSON and secrets, later steps get its answer, and nothing stored shows a secret', async () => {
  const { api, sql } = platform;
  const step = request({
    url: `${server.url}/tickets/\${{ input.name }}`,
    headers: { 'X-Key': '${{ secrets.key }}', Authorization: 'Basic ${{ bytes("me:" + secrets.key).base64() }}' },
    body: { name: '${{ input.name }}' },
  });
  const run = await runSteps(api, [step, addApp('add', 'Ticket ${{ steps.crm.body.ticket + 1 }}')], {
    input: { name: '../"a"' },
    secrets: { key: 'open-sesame' },
  });
  const basic = btoa('me:open-sesame');
  expect(await ended(run)).toMatchObject({
    input: { headers: { Authorization: 'Basic ***' } },
    result: { status: 201, body: { echo: '***' } },
  });
  expect(server.requests).toMatchObject([
    {
      method: 'POST',
      path: '/tickets/..%2F%22a%22',
      body: JSON.stringify({ name: '../"a"' }),
      headers: { 'x-key': 'open-sesame', authorization: `Basic ${basic}`, 'content-type': 'application/json' },
    },
  ]);
  expect(await appNames(api)).toEqual(['Ticket 43']);
  const rows =
    await sql`select to_json(v)::text from automation_versions v union all select to_json(s)::text from automation_steps s`;
  const stored = JSON.stringify([rows, platform.logs]) + decoded(await platform.runOf(run).fetchHistory());
  expect(stored).not.toMatch(new RegExp(`open-sesame|${basic}`));
});

test('a passing fault is tried again under the same key, and not before Retry-After', async () => {
  server.failNext({ status: 429, headers: { 'retry-after': '7200' } });
  server.failNext({ drop: true });
  const run = await runSteps(platform.api, [request(), request({ name: 'second' })]);
  const { startedAt, finishedAt, ...step } = await ended(run);
  expect(step).toMatchObject({ status: 'completed', failedTries: 2, inDoubt: true, error: null });
  expect(Date.parse(finishedAt) - Date.parse(startedAt)).toBeGreaterThanOrEqual(7_220_000);
  expect(keys()).toEqual([1, 1, 1, 2].map((number) => `${run.id}.${number}`));
  await keepHistory('url-tried-again', platform.runOf(run));
});

test('it gives up after eight tries, and a retry of the run keeps the key', async () => {
  server.failNext({ status: 503 }, { times: 8 });
  const run = await runSteps(platform.api, [request()]);
  expect(await ended(run)).toMatchObject({
    status: 'failed',
    failedTries: 8,
    inDoubt: false,
    error: { code: 'HTTP503' },
  });
  await platform.api.post(`${run.path}/retry`);
  await run.until('completed');
  expect(keys()).toEqual(Array(9).fill(`${run.id}.1`));
});

test.each([
  [{ status: 404 }, {}, 'HTTP404'],
  [{ status: 302, headers: { location: '/elsewhere' } }, {}, 'HTTP302'],
  [{ status: 200, body: 'x'.repeat(2 ** 20 + 1) }, {}, 'VALUE_TOO_LARGE'],
  [{ drop: true }, { ifInDoubt: 'fail' }, 'IN_DOUBT'],
])('a final fault is not tried again: %#', async (fault, fields, code) => {
  server.failNext(fault);
  expect(await ended(await runSteps(platform.api, [request(fields)]))).toMatchObject({
    status: 'failed',
    error: { code },
  });
  expect(server.requests).toHaveLength(1);
});

test('a refusal is quoted, without the secrets in it, however it spells them', async () => {
  const secrets = { short: 'open-sesame', long: 'open-sesame-2', quoted: 'say "a/b\\c"', pasted: 'with-line-end\n' };
  const body = `${JSON.stringify([secrets.long, secrets.quoted, secrets.pasted.trim()])} are no keys. ${'x'.repeat(3000)}`;
  server.failNext({ status: 422, body });
  const { error } = await ended(await runSteps(platform.api, [request()], { secrets }));
  expect(error.code).toBe('HTTP422');
  expect(error.message).toMatch(/^The URL answered 422: \["\*{3}","\*{3}","\*{3}"\] are no keys. x+…$/);
});

test('an answer that is not what it claims, or that Postgres could not keep as text, is still a result', async () => {
  server.failNext({ status: 200, headers: { 'content-type': 'application/json' }, body: '{"cut\u0000' });
  expect((await ended(await runSteps(platform.api, [request({ method: 'GET' })]))).result.body).toBe('{"cut\u0000');
});

test('a value cannot add a header', async () => {
  const run = await runSteps(platform.api, [request({ headers: { 'X-Name': '${{ input.name }}' } })], {
    input: { name: 'a\r\nX-Other: b' },
  });
  expect((await ended(run)).error.code).toBe('INVALID_HEADER');
  expect(server.requests).toEqual([]);
});

test('a private address is refused unless it is allowed', async () => {
  await platform.startWorker({ ALLOW_PRIVATE_TARGETS: '' });
  expect((await ended(await runSteps(platform.api, [request()]))).error.code).toBe('PRIVATE_TARGET');
  expect(server.connections).toBe(0);
});
