import { addApp, appNames, automate, awaiting, op, runsOf, runSteps } from '../../support/automations.js';
import { launch } from '../../support/dev-instance.js';
import { eventually } from '../../support/eventually.js';
import { httpClient } from '../../support/http-client.js';
import { startLoopbackHttp } from '../../support/loopback-http.js';
import { usePlatform } from '../../support/platform.js';
import { choosePort } from '../../../runtime/embedded/ports.js';
import { scratchFolder } from '../../support/shared-services.js';

const platform = usePlatform({ worker: false });
afterEach(() => platform.stopWorker());
const launchWorker = () => launch(['worker'], { cwd: scratchFolder(), env: platform.environment });

/** Waits until a statement like this one waits for a lock, and gives its session. */
const blocked = (statement) =>
  eventually(async () => {
    const waiting = await platform.sql`
      select pid from pg_stat_activity
      where datname = current_database() and wait_event_type = 'Lock' and query like ${statement}`;
    expect(waiting).toHaveLength(1);
    return waiting[0].pid;
  });

/** Holds the first step when its effect is made, either before its commit or after it, and there interrupts it. */
async function interrupt(moment, start, strike) {
  const { sql } = platform;
  let afterCommit;
  await sql.begin(async (tx) => {
    await tx`lock table automation_steps in exclusive mode`;
    await start();
    const session = await blocked('insert into "automation_steps"%');
    if (moment === 'before') return strike(session);
    // This lock is granted when the step commits, and holds the read with which its activity ends.
    afterCommit = sql.begin(async (next) => {
      await next`lock table automation_runs in access exclusive mode`;
      await strike(await blocked('select %"latest_steps"%'));
    });
    await blocked('lock table automation_runs%');
  });
  await afterCommit;
}

async function expectRetriedOnce(run, type) {
  await run.until('completed');
  await platform.runOf(run).result();
  const { events } = await platform.runOf(run).fetchHistory();
  expect(events.some((event) => event.activityTaskStartedEventAttributes?.attempt > 1)).toBe(true);
  expect((await platform.api.get(`/audit-log?actorId=${run.id}&type=${type}`)).total).toBe(1);
}

const BY_METHOD = [
  ['POST', 'app.created', addApp('effect')],
  ['PATCH', 'app.updated', op('effect', 'updateApp', { params: { id: '${{ input.id }}' }, body: { name: 'New' } })],
  ['PUT', 'moderationAllowList.updated', op('effect', 'setModerationAllowList', { body: { words: ['word'] } })],
  ['DELETE', 'app.deleted', op('effect', 'deleteApp', { params: { id: '${{ input.id }}' } })],
];

describe.each(['before', 'after'])('when its activity fails %s the commit', (moment) => {
  test.each(BY_METHOD)('a %s takes effect once', async (_, type, step) => {
    const { api, sql } = platform;
    const run = await runSteps(api, [step], { input: await api.post('/apps', { name: 'Old' }) });
    await interrupt(
      moment,
      () => platform.startWorker(),
      (session) => sql`select pg_cancel_backend(${session})`,
    );
    await expectRetriedOnce(run, type);
  });
});

test('a step whose worker is killed after its effect is not taken again, and its result is there for the next', async () => {
  const run = await runSteps(platform.api, [
    addApp('effect'),
    op('next', 'getApp', { params: { id: '${{ steps.effect.id }}' } }),
  ]);
  let doomed;
  await interrupt(
    'after',
    () => (doomed = launchWorker()).untilItPrints('Working'),
    () => doomed.stop('SIGKILL'),
  );
  await platform.startWorker();
  await expectRetriedOnce(run, 'app.created');
  expect(await appNames(platform.api)).toEqual(['effect']);
}, 180_000);

test('a request that was out when the worker died is in doubt: it is repeated under its key, or left to a person', async () => {
  const server = await startLoopbackHttp(() => ({ status: 204 }));
  try {
    server.failNext({ hang: true }, { times: 2 });
    const start = (ifInDoubt) =>
      runSteps(platform.api, [{ name: 'out', type: 'http', url: `${server.url}/${ifInDoubt}`, ifInDoubt }]);
    const [repeated, failed] = [await start('repeat'), await start('fail')];
    const doomed = launchWorker();
    await eventually(() => expect(server.requests).toHaveLength(2));
    await doomed.stop('SIGKILL');
    await platform.startWorker();

    await repeated.until('completed');
    await failed.until({ status: 'failed', error: { code: 'IN_DOUBT' } });
    expect([await repeated.step('out'), await failed.step('out')]).toMatchObject([
      { inDoubt: true },
      { inDoubt: true },
    ]);
    const keysOf = (path) =>
      server.requests.filter((it) => it.path === path).map((it) => it.headers['idempotency-key']);
    expect([keysOf('/repeat'), keysOf('/fail')]).toEqual([
      [`${repeated.id}.1`, `${repeated.id}.1`],
      [`${failed.id}.1`],
    ]);
  } finally {
    await server.close();
  }
}, 180_000);

test('a schedule that is saved while Temporal is down starts when it is back, and makes up for its time once', async () => {
  const { api, sql } = platform;
  const cutOff = httpClient(
    await platform.startApi({ TEMPORAL_ADDRESS: `127.0.0.1:${await choosePort()}` }),
    api.apiKey,
  );
  const automation = await automate(cutOff, [awaiting('never', 'custom.x')], {
    trigger: { type: 'cron', cron: '0 0 1 1 *', timeZone: 'UTC' },
  });
  await sql`update automations set next_run_at = next_run_at - interval '3 years' where id = ${automation.id}`;
  await platform.startWorker();
  await api.until(`/automations/${automation.id}`, { nextRunAt: automation.nextRunAt });
  await runsOf(api, automation, 1);
});

test('deleting an automation cannot deadlock with a step that holds its run and needs dispatch', async () => {
  const { api, sql } = platform;
  const run = await runSteps(api, [awaiting('gate', 'custom.go')]);
  let deletion;
  await sql.begin(async (step) => {
    await step`select from automation_runs where id = ${run.id} for no key update`;
    deletion = api.request('DELETE', `/automations/${run.automationId}`);
    await blocked('%automation_runs%');
    await step`select from dispatch_cursors where account_id = ${api.accountId} for update nowait`;
  });
  expect((await deletion).status).toBe(204);
  expect((await api.get(run.path)).status).toBe('canceled');
});
