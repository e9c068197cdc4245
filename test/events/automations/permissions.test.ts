import { enrol } from '../../support/authenticator.js';
import {
  addApp,
  appNames,
  asking,
  automate,
  awaiting,
  call,
  dispatched,
  handleOf,
  onEvent,
  op,
  pendingApproval,
  runsOf,
  runSteps,
} from '../../support/automations.js';
import { expectProblem, httpClient } from '../../support/http-client.js';
import { signUp } from '../../support/people.js';
import { usePlatform } from '../../support/platform.js';

const platform = usePlatform();
const OWN = ['automations:read', 'automations:write', 'automations:run', 'events:read'];
const gate = awaiting('gate', 'custom.go');
const go = () => platform.api.post('/events', { type: 'custom.go', data: {} });

async function userWith(name, permissions) {
  await platform.api.post('/roles', { name, permissions: [...OWN, ...permissions] });
  const user = await signUp(platform, `${name}@x.test`, [name]);
  return { ...user, mayOnly: (others) => platform.api.patch(`/roles/${name}`, { permissions: [...OWN, ...others] }) };
}

async function keyWith(permissions) {
  const { id, secret } = await platform.api.post('/api-keys', { name: 'Key', scopes: [...OWN, ...permissions] });
  return { ...httpClient(platform.url, secret), id };
}

test('a permission that the author loses in mid-run fails the step, until it is back', async () => {
  const { api } = platform;
  const author = await userWith('ana', ['apps:write']);
  const run = handleOf(api, await runSteps(author, [addApp('before'), gate, addApp('after')]));
  await run.waitsAt('gate');
  await author.mayOnly([]);
  await go();
  await run.until({ status: 'failed', step: { name: 'after' }, error: { code: 'FORBIDDEN' } });
  await api.post(`${run.path}/retry`);
  await run.until({ status: 'failed' });
  expect(await appNames(api)).toEqual(['before']);
  await author.mayOnly(['apps:write']);
  await api.post(`${run.path}/retry`);
  await run.until('completed');
});

test.each([
  ['a revoked key', () => keyWith(['apps:write']), ({ id }) => platform.api.delete(`/api-keys/${id}`)],
  [
    'an expired key',
    () => keyWith(['apps:write']),
    ({ id }) => platform.sql`update api_keys set expires_at = now() where id = ${id}`,
  ],
  [
    'a blocked user',
    () => userWith('ana', ['apps:write']),
    ({ id }) => platform.api.patch(`/users/${id}`, { status: 'blocked' }),
  ],
  ['a deleted user', () => userWith('ana', ['apps:write']), ({ id }) => platform.api.delete(`/users/${id}`)],
])('%s takes no further step, and sees no event', async (_, make, remove) => {
  const { api } = platform;
  const author = await make();
  const listener = await automate(author, [addApp('triggered')], { trigger: onEvent('custom.go') });
  const called = await automate(author, [addApp('called')]);
  const run = await call(api, await automate(author, [gate, addApp('after')]));
  await run.waitsAt('gate');
  await remove(author);
  await go();
  await run.until({ status: 'failed', error: { code: 'AUTHOR_GONE' } });
  await (await call(api, called)).until({ status: 'failed', error: { code: 'AUTHOR_GONE' } });
  await api.until(`/automations/${listener.id}`, { triggerError: { code: 'AUTHOR_GONE' } });
  await runsOf(api, listener, 0);
  expect(await appNames(api)).toEqual([]);
});

test("an operation's own rules hold too: nobody grants more than they have", async () => {
  const author = await userWith('ana', ['roles:write']);
  const run = await runSteps(author, [op('promote', 'grantRole', { body: { userId: author.id, role: 'admin' } })]);
  await run.until({ status: 'failed', error: { code: 'SCOPE_NOT_HELD' } });
});

test("whoever edits, or enables another's automation, becomes the author, and gets none of its secrets", async () => {
  const { api } = platform;
  const other = await keyWith(['groups:read']);
  const { id } = await automate(api, [addApp('add', '${{ size(secrets.key) > 0 ? "x" : "y" }}')], {
    secrets: { key: 'a-long-secret' },
  });
  const change = (body) => other.request('PATCH', `/automations/${id}`, { body });
  expect((await change({ enabled: false })).body).toMatchObject({ version: 1, secretNames: ['key'] });
  expectProblem(await change({ enabled: true }), 400, 'VALIDATION_FAILED', /apps:write.*secrets has no key/);
  const { body } = await change({ definition: { trigger: { type: 'call' }, steps: [op('look', 'listGroups')] } });
  expect(body).toMatchObject({ version: 2, author: { type: 'apiKey', id: other.id }, secretNames: [] });
});

test('triggers and waits see only the events that the author may read at the time', async () => {
  const { api } = platform;
  const author = await userWith('ana', ['groups:read', 'apps:read']);
  const listener = await automate(author, [{ name: 'end', type: 'stop' }], {
    trigger: onEvent('*', 'event.entityType in ["user", "group", "app"]'),
  });
  const run = await call(api, await automate(author, [awaiting('any', ['group.*', 'app.*'])]));
  await run.waitsAt('any');
  await author.mayOnly(['apps:read']);
  await api.post('/users', { email: 'hidden@x.test' });
  await api.post('/groups', { name: 'Hidden' });
  await api.post('/apps', { name: 'Seen' });
  await run.until('completed');
  expect((await run.step('any')).result.event.type).toBe('app.created');
  await dispatched(platform, api);
  expect(await runsOf(api, listener, 1)).toMatchObject([{ event: { type: 'app.created' } }]);
});

test('a trigger whose author may no longer read its events says so, and does not tell of each', async () => {
  const { api } = platform;
  const author = await userWith('ana', ['groups:read']);
  const listener = await automate(author, [{ name: 'end', type: 'stop' }], { trigger: onEvent('group.created') });
  const path = `/automations/${listener.id}`;
  await author.mayOnly([]);
  await api.post('/groups', { name: 'First' });
  const { triggerError } = await api.until(path, {
    triggerError: { code: 'FORBIDDEN', message: 'Its author may no longer read group.created.' },
  });
  await api.post('/groups', { name: 'Second' });
  await dispatched(platform, api);
  expect((await api.get(path)).triggerError).toEqual(triggerError);
  await runsOf(api, listener, 0);
});

test("a run's values are for its author while they hold as much, and for admins", async () => {
  const { api } = platform;
  const [author, colleague] = [await userWith('ana', ['users:read']), await userWith('bo', ['users:read'])];
  const steps = [op('people', 'listUsers'), { name: 'end', type: 'stop', error: '${{ steps.people.items[0].email }}' }];
  const run = await runSteps(author, steps, { input: { who: 'cy@x.test' } });
  await run.until('failed');
  const seenBy = async (reader) =>
    JSON.stringify(await Promise.all([run.path, `${run.path}/steps`, '/automation-runs'].map(reader.get))).includes(
      '@x.test',
    );

  expect([await seenBy(author), await seenBy(api), await seenBy(colleague)]).toEqual([true, true, false]);
  expect(await colleague.get(run.path)).toMatchObject({
    valuesShown: false,
    error: { code: 'STOPPED', message: null },
  });
  await author.mayOnly([]);
  expect(await seenBy(author)).toBe(false);
});

test("not even an admin sees a run that reads its author's inbox", async () => {
  const run = await runSteps(await userWith('ana', []), [op('inbox', 'listInboxMessages')]);
  await run.until({ status: 'completed', valuesShown: true });
  expect(await handleOf(platform.api, run).step('inbox')).toMatchObject({ valuesShown: false, result: null });
});

test('an approval is for those who were asked, and a step cannot give it', async () => {
  const { api } = platform;
  const [asked, other] = [await signUp(platform, 'asked@x.test', []), await userWith('bo', [])];
  await runSteps(api, [asking('ask', [asked.id])]);
  const { id } = await pendingApproval(asked);
  expect((await other.get('/approvals')).total).toBe(0);
  expectProblem(await other.request('POST', `/approvals/${id}/answer`, { body: { approve: true } }), 404, 'NOT_FOUND');
  await expect(
    automate(api, [op('yes', 'answerApproval', { params: { id }, body: { approve: true } })]),
  ).rejects.toThrow(/notAStep/);
});

test('a session with restrictions cannot leave them behind in an automation', async () => {
  const author = await userWith('ana', ['apps:write']);
  await platform.sql`update sessions set privileges = 'actionslimit:100' where user_id = ${author.id}`;
  await expect(automate(author, [addApp('add')])).rejects.toThrow(/SESSION_RESTRICTED/);
});

test('steps count as proved by a second factor only if the author had just proved it', async () => {
  const author = await userWith('ana', ['roles:write']);
  const steps = (name) => [op('role', 'createRole', { body: { name, permissions: [] } })];
  const before = await automate(author, steps('before'));
  await enrol(author);
  const after = await automate(author, steps('after'));
  await platform.sql`update sessions set second_factor_at = null where user_id = ${author.id}`;

  await expect(automate(author, steps('unproved'))).rejects.toThrow(/SECOND_FACTOR_REQUIRED/);
  await (await call(platform.api, after)).until('completed');
  await (await call(platform.api, before)).until({ status: 'failed', error: { code: 'SECOND_FACTOR_REQUIRED' } });
});

test("an operation's own rate limit holds, and the step waits for it", async () => {
  await platform.startWorker({ RATE_LIMITS: 'on', RATE_LIMIT_SENSITIVE: '1' });
  const limited = (name) => op(name, 'testDistributionProfile', { params: { id: 999_999 }, continueOn: ['NOT_FOUND'] });
  const run = await runSteps(platform.api, [limited('first'), limited('second')]);
  await run.waitsAt('second');
  expect(await run.step('second')).toMatchObject({ failedTries: 1, error: { code: 'RATE_LIMITED' } });
});
