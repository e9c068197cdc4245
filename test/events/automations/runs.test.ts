import {
  addApp,
  appNames,
  asking,
  automate,
  awaiting,
  call,
  op,
  pendingApproval,
  runSteps,
} from '../../support/automations.js';
import { eventually } from '../../support/eventually.js';
import { decoded, keepHistory } from '../../support/histories.js';
import { expectProblem } from '../../support/http-client.js';
import { usePlatform } from '../../support/platform.js';

const platform = usePlatform();
const trail = async (run) =>
  (await run.steps()).map(({ name, status }) => (status === 'completed' ? name : `${name} ${status}`));

test('steps draw on the input and on earlier results, and Temporal sees only their names', async () => {
  const { api } = platform;
  const run = await runSteps(
    api,
    [
      op('person', 'createUser', { body: { email: '${{ input.email }}', firstName: 'Zebedee' } }),
      op('team', 'createGroup', { body: { name: 'Friends of ${{ steps.person.firstName }}' } }),
      op('join', 'addGroupMembers', {
        params: { id: '${{ steps.team.id }}' },
        body: { userIds: ['${{ steps.person.id }}'] },
      }),
      { name: 'breathe', type: 'wait', for: '1s' },
      op('found', 'listUsers', { query: { email: '${{ input.email }}', pageSize: 5, status: null } }),
    ],
    { input: { email: 'ana@x.test' } },
  );
  await run.until({ status: 'completed', step: { number: 5, name: 'found' }, input: { email: 'ana@x.test' } });
  expect(await run.step('team')).toMatchObject({
    input: { operation: 'createGroup', body: { name: 'Friends of Zebedee' } },
    result: (await api.get('/groups')).items.map(({ id, name }) => ({ id, name }))[0],
  });
  expect((await run.step('found')).result).toMatchObject({ total: 1, pageSize: 5 });
  const { items: audit } = await api.get(`/audit-log?actorType=automation&actorId=${run.id}&sort=createdAt`);
  expect(audit.map(({ type }) => type)).toEqual([
    'user.created',
    'group.created',
    'group.membersAdded',
    'automationRun.completed',
  ]);

  await keepHistory('completed', platform.runOf(run));
  const history = await platform.runOf(run).fetchHistory();
  const summaries = history.events.flatMap(({ userMetadata }) =>
    userMetadata?.summary ? JSON.parse(String(Buffer.from(userMetadata.summary.data))) : [],
  );
  expect([...new Set(summaries)]).toEqual(['Test', 'person', 'team', 'join', 'breathe', 'found']);
  expect(history.events.find((event) => event.timerStartedEventAttributes).userMetadata.summary).toBeTruthy();
  expect(decoded(history)).not.toMatch('Zebedee');
});

test('a branch takes the first case that holds, and a condition skips its step', async () => {
  const { api } = platform;
  const cases = [
    { if: 'input.n > 10', steps: [addApp('large'), { name: 'enough', type: 'stop' }] },
    { if: '${{ input.n > 1 }}', steps: [addApp('some')] },
  ];
  const automation = await automate(api, [
    { name: 'size', type: 'branch', cases, otherwise: [addApp('little')] },
    addApp('after', 'after', { if: 'steps.some != null' }),
  ]);
  const trails: unknown[] = [];
  for (const n of [11, 2, 0]) {
    const run = await call(api, automation, { n });
    await run.until('completed');
    trails.push(await trail(run));
  }
  expect(trails).toEqual([
    ['size', 'large', 'enough'],
    ['size', 'some', 'after'],
    ['size', 'little', 'after skipped'],
  ]);
});

test('loops nest, end by their condition or their limit, and no round reads the results of the one before', async () => {
  const { api } = platform;
  const inner = [
    { name: 'only', type: 'branch', cases: [{ if: 'steps.letters.item == "a"', steps: [op('seen', 'listApps')] }] },
    addApp('add', '${{ steps.letters.item }}${{ steps.tries.index }} ${{ steps.seen != null }}'),
  ];
  const tries = { name: 'tries', type: 'repeat', atMost: 2, until: 'steps.add.name.startsWith("b")', steps: inner };
  const run = await runSteps(api, [
    { name: 'none', type: 'forEach', items: [], steps: [addApp('never')] },
    {
      name: 'letters',
      type: 'forEach',
      items: ['a', '${{ "b" }}'],
      steps: [tries, addApp('sum', 'out ${{ steps.tries.ranOut }}')],
    },
    addApp('last', 'rounds ${{ steps.letters.rounds }}'),
  ]);
  await run.until('completed');
  expect(await appNames(api)).toEqual(['a0 true', 'a1 true', 'out true', 'b0 false', 'out false', 'rounds 2']);
});

test('a long loop continues as new, and takes each item once', async () => {
  const { api } = platform;
  const items = Array.from({ length: 90 }, (_, n) => `item ${n}`);
  const loop = {
    name: 'each',
    type: 'forEach',
    items: '${{ input.items }}',
    steps: [addApp('add', '${{ steps.each.item }}')],
  };
  const run = await runSteps(api, [loop], { input: { items } });
  const { runId } = await eventually(() => platform.runOf(run).describe());
  await platform.runOf(run).result();
  expect(await appNames(api)).toEqual(items);
  const first = platform.temporal.workflow.getHandle(run.workflow.id, runId);
  expect((await first.describe()).status.name).toBe('CONTINUED_AS_NEW');
  await keepHistory('continued-as-new', first);
}, 180_000);

test('a running instance keeps its version', async () => {
  const { api } = platform;
  const automation = await automate(api, [awaiting('gate', 'group.created'), addApp('old')]);
  const before = await call(api, automation);
  await before.waitsAt('gate');
  await api.patch(`/automations/${automation.id}`, {
    definition: { trigger: { type: 'call' }, steps: [addApp('new')] },
  });
  await (await call(api, automation)).until({ status: 'completed', version: 2 });
  await api.post('/groups', { name: 'Go' });
  await before.until({ status: 'completed', version: 1 });
  expect(await appNames(api)).toEqual(['new', 'old']);
});

test('a refusal fails the run, and a retry goes on from that step alone', async () => {
  const { api } = platform;
  const { id } = await api.post('/groups', { name: 'Taken' });
  const run = await runSteps(api, [
    addApp('before'),
    op('team', 'createGroup', { body: { name: 'Taken' } }),
    addApp('after', '${{ steps.before.name }} too'),
  ]);
  await run.until({
    status: 'failed',
    step: { name: 'team' },
    error: { code: 'ALREADY_EXISTS', message: expect.any(String) },
  });
  await expect(platform.runOf(run).result()).rejects.toMatchObject({ cause: { type: 'ALREADY_EXISTS' } });
  await keepHistory('failed', platform.runOf(run));
  expect((await api.get('/automation-runs?status=failed&step=team')).items).toMatchObject([{ id: run.id }]);
  expectProblem(await api.request('POST', `${run.path}/cancel`), 409, 'WRONG_STATE');

  await api.patch(`/groups/${id}`, { name: 'Moved' });
  await api.post(`${run.path}/retry`);
  await run.until({ status: 'completed', error: null });
  expect(await trail(run)).toEqual(['before', 'team', 'after']);
  expect(await appNames(api)).toEqual(['before', 'before too']);
  expectProblem(await api.request('POST', `${run.path}/retry`), 409, 'WRONG_STATE');
  await keepHistory('retried', platform.runOf(run));
});

test('continueOn goes past the errors that it names, and no others', async () => {
  const missing = (name, continueOn) => op(name, 'getApp', { params: { id: '${{ run.id }}' }, continueOn });
  const run = await runSteps(platform.api, [
    missing('a', ['NOT_FOUND']),
    addApp('b', 'null: ${{ steps.a == null }}'),
    missing('c', ['FORBIDDEN']),
  ]);
  await run.until({ status: 'failed', error: { code: 'NOT_FOUND' } });
  expect(await trail(run)).toEqual(['a failed', 'b', 'c failed']);
  expect(await appNames(platform.api)).toEqual(['null: true']);
});

test.each([
  [addApp('a', '${{ input.nope }}'), 'EXPRESSION_FAILED', /No such key: nope/],
  [addApp('a', '${{ input.n }}'), 'VALIDATION_FAILED', /name: .*string/],
  [{ name: 'a', type: 'forEach', items: '${{ input.n }}', steps: [addApp('b')] }, 'INVALID_ITEMS', /list/],
  [{ name: 'a', type: 'stop', error: 'Only ${{ input.n }}.' }, 'STOPPED', /^Only 1\.$/],
  [asking('a', ['nobody@x.test']), 'NO_APPROVER', /active user/],
])('what only a run can find fails it with the cause: %#', async (step, code, message) => {
  const run = await runSteps(platform.api, [step], { input: { n: 1 } });
  await run.until({ status: 'failed', error: { code, message: expect.stringMatching(message) } });
});

test('a run that has taken too many steps fails', async () => {
  const run = await runSteps(platform.api, [awaiting('gate', 'group.created'), addApp('one')]);
  await run.waitsAt('gate');
  await platform.sql`update automation_runs set step_number = 10001, step_name = 'one', wake_at = null where id = ${run.id}`;
  await platform.runOf(run).signal('refresh');
  await run.until({ status: 'failed', error: { code: 'TOO_MANY_STEPS' } });
});

describe('canceling', () => {
  const ways = {
    'by-api': (run) => platform.api.post(`${run.path}/cancel`),
    'by-signal': (run) => platform.runOf(run).signal('cancel'),
    'by-request': (run) => platform.runOf(run).cancel(),
    'with-its-automation': (run) => platform.api.delete(`/automations/${run.automationId}`),
  };

  test.each(Object.entries(ways))('%s ends the wait, and calls off its approval', async (way, cancel) => {
    const { api } = platform;
    await api.post('/users', { email: 'ana@x.test' });
    const run = await runSteps(api, [asking('ask', ['ana@x.test']), addApp('never')]);
    const approval = await pendingApproval(api);
    await eventually(async () =>
      expect((await platform.runOf(run).query('standing')).details).toMatch(/^Step 1, ask: waiting for a person/),
    );
    await cancel(run);
    await run.until('canceled');
    await keepHistory(`canceled-${way}`, platform.runOf(run));
    expect(await trail(run)).toEqual(['ask canceled']);
    expect(await appNames(api)).toEqual([]);
    expectProblem(
      await api.request('POST', `/approvals/${approval.id}/answer`, { body: { approve: true } }),
      409,
      'WRONG_STATE',
    );
  });

  test('a run can cancel itself', async () => {
    const run = await runSteps(platform.api, [
      op('quit', 'cancelAutomationRun', { params: { id: '${{ run.id }}' } }),
      addApp('never'),
    ]);
    await run.until('canceled');
    await platform.runOf(run).result();
    expect(await appNames(platform.api)).toEqual([]);
  });
});

test('the sweep fails a terminated run, which can then be retried, and forgets old runs', async () => {
  const { api, sql, temporal } = platform;
  const sweepUntil = (check) =>
    eventually(async () => {
      await temporal.workflow.execute('sweep', { workflowId: `sweep-${Math.random()}`, taskQueue: 'bulk' });
      await check();
    });
  const run = await runSteps(api, [awaiting('gate', 'group.created'), addApp('after')]);
  await run.waitsAt('gate');
  await platform.runOf(run).terminate();
  await sql`update automation_runs set wake_at = now() where id = ${run.id}`;
  await sweepUntil(async () => expect((await api.get(run.path)).error).toMatchObject({ code: 'RUN_ENDED' }));
  await api.post('/groups', { name: 'Meanwhile' });
  await api.post(`${run.path}/retry`);
  await run.until('completed');

  await api.delete(`/automations/${run.automationId}`);
  await sql`update automation_runs set finished_at = now() - interval '31 days' where id = ${run.id}`;
  await sweepUntil(async () =>
    expect(await sql`select from automations where id = ${run.automationId}`).toHaveLength(0),
  );
  expectProblem(await api.request('GET', run.path), 404, 'NOT_FOUND');
});
