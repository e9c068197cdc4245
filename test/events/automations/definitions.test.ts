import { obstacleTo } from '../../../api/events/automations/step-eligibility.js';
import { registry } from '../../../api/registry.js';
import { addApp, asking, automate, awaiting, call, onEvent, op } from '../../support/automations.js';
import { expectProblem, httpClient } from '../../support/http-client.js';
import { signUp } from '../../support/people.js';
import { usePlatform } from '../../support/platform.js';

const platform = usePlatform({ worker: false });

async function faultsOf(steps, { api = platform.api, trigger = { type: 'call' }, parameters }: any = {}) {
  const body = { name: 'Test', definition: { trigger, parameters, steps } };
  const { errors = [] } = (await api.request('POST', '/automations', { body })).body;
  return errors.map(({ field, rule, message }) => `${field.replace('definition.', '')} ${rule}: ${message}`);
}
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const order = (body) => op('order', 'orderModerationTask', { body: { entryId: '${{ input.id }}', ...body } });
const stop = (condition) => ({ name: 'end', type: 'stop', if: condition });

test.each([
  ['an unknown operation', [op('a', 'createAp')], /^steps.0.operation unknownOperation/],
  ['a missing field', [op('a', 'createApp')], /^steps.0.body.name required/],
  ['an unknown field, even by expression', [order({ policy: '${{ input.p }}' })], /^steps.0.body.policy unknownField/],
  [
    'a wrong value beside an expression',
    [order({ policyIds: ['${{ input.p }}', 'x'] })],
    /^steps.0.body.policyIds.1 type/,
  ],
  ['text where a number belongs', [order({ profileId: 'no. ${{ input.p }}' })], /^steps.0.body.profileId type/],
  ['a missing path parameter', [op('a', 'getEntry')], /^steps.0.params.id required/],
  ['an unknown filter', [op('a', 'listUsers', { query: { mail: 'x' } })], /^steps.0.query.mail unknownField/],
  ['a body where there is none', [op('a', 'listUsers', { body: { a: 1 } })], /^steps.0.body.a unknownField/],
  ['a stream', [op('a', 'streamInbox')], /notAStep: streamInbox cannot be a step: it answers with a file, a stream/],
  ['an upload', [op('a', 'createImport')], /notAStep: .* it takes a file/],
  ['a credential', [op('a', 'createApiKey')], /notAStep: .* it hands out a credential/],
  ['a sign-in', [op('a', 'logout')], /notAStep: .* at their own device/],
  ['broken syntax', [addApp('a', '${{ 1 + }}')], /^steps.0.body.name invalidExpression: In "1 \+"/],
  ['an open expression', [addApp('a', 'x ${{ 1')], /^steps.0.body.name invalidExpression: Close each/],
  ['JavaScript', [stop('process.exit(1)')], /^steps.0.if invalidExpression: .*process/],
  ['a condition that is none', [stop('1 + 1')], /^steps.0.if type/],
  ['a later step', [stop('steps.a.id == ""'), addApp('a')], /^steps.0.if unknownName: No step named a comes before/],
  ['a misspelt result', [order({}), stop('steps.order.report.verdikt == ""')], /has no verdikt. It has verdict, /],
  ['an event where there is none', [stop('event.id == 1')], /event cannot be read here/],
  ['an unknown parameter', [stop('parameters.nope')], /parameters has no nope/],
  ['a secret that is not set', [addApp('a', '${{ secrets.key }}')], /secrets has no key/],
  ['a secret in a condition', [stop('secrets.key == ""')], /secrets cannot be read here/],
  [
    'a name used twice',
    [addApp('a'), { name: 'b', type: 'repeat', atMost: 1, steps: [addApp('a')] }],
    /^steps.1.steps.0.name duplicateName/,
  ],
  ['a wait with no end', [{ name: 'a', type: 'wait' }], /Give either for or until/],
  ['a wrong duration', [awaiting('a', 'entry.*', { timeout: '3 days' })], /^steps.0.timeout invalidDuration/],
  ['a time with no zone', [{ name: 'a', type: 'wait', until: '2027-03-14T09:00' }], /^steps.0.until invalidTime/],
  ['an unknown event', [awaiting('a', 'entry.redy')], /^steps.0.events.0 format: No event fits/],
  [
    'too many rounds',
    [{ name: 'b', type: 'repeat', atMost: 1001, steps: [addApp('a')] }],
    /^steps.0.atMost invalidRounds/,
  ],
  [
    'a wrong zone for a time that a run gives',
    [{ name: 'a', type: 'wait', until: '${{ input.at }}', timeZone: 'Berlin' }],
    /^steps.0.timeZone invalidTimeZone/,
  ],
  [
    'a status spelt as no error is',
    [op('a', 'listUsers', { continueOn: ['HTTP_404'] })],
    /^steps.0.continueOn.0 .* HTTP404/,
  ],
  [
    'a misspelt field of an awaited event',
    [awaiting('a', 'entry.ready'), stop('steps.a.event.entityID == ""')],
    /The event of a has no entityID/,
  ],
  [
    'data that no awaited event has',
    [awaiting('a', 'talk.*', { where: 'incoming.data.state == ""' })],
    /^steps.0.where unknownName: The data of talk.\* has no state/,
  ],
  [
    "an expression in JavaScript's marks",
    [addApp('a', 'For ${input.name}')],
    /Write \$\{\{ input.name \}\} for its value/,
  ],
  ['an expression without its $', [addApp('a', 'For {{ input.name }}')], /^steps.0.body.name invalidExpression: Write/],
  [
    'an expression with no marks',
    [awaiting('a', 'entry.*', { entityId: 'run.id' })],
    /^steps.0.entityId invalidExpression: Write/,
  ],
  ['a URL of another kind', [{ name: 'a', type: 'http', url: 'file:///x' }], /^steps.0.url invalidUrl/],
  ['a header of ours', [{ name: 'a', type: 'http', url: 'https://x.test', headers: { Host: 'y' } }], /invalidHeader/],
])('%s is refused on save', async (_, steps, fault) => {
  expect(await faultsOf(steps)).toEqual(matching(fault));
});

test.each(['input.csv', 'event.example.com', 'See run.id', '{{event.name}}', "${{ 'run.id' }}"])(
  '%s is no slip',
  async (text) => {
    expect(await faultsOf([addApp('a', text)])).toEqual([]);
  },
);

test("the trigger's data is checked against the catalogue, unless custom events fit", async () => {
  const reading = (events, field) => faultsOf([addApp('a')], { trigger: onEvent(events, `event.data.${field}`) });
  expect(await reading('entry.ready', 'isReplacment')).toEqual(matching(/has no isReplacment. It has .*isReplacement/));
  expect(await reading('entry.*', 'isReplacement')).toEqual([]);
  expect(await reading(['entry.ready', 'custom.order.*'], 'isPaid')).toEqual([]);
  expect(await reading('*', 'isPaid')).toEqual([]);
});

test('parameters are checked where they are used, and all faults come at once', async () => {
  const steps = [
    order({ policyIds: '${{ parameters.policy }}' }),
    { name: 'b', type: 'wait', for: '${{ parameters.pause }}' },
  ];
  expect(await faultsOf(steps, { parameters: { policy: 5, pause: 'soon' } })).toEqual(
    matching(/^steps.0.body.policyIds type/, /^steps.1.for invalidDuration/),
  );
  expect(await faultsOf(steps, { parameters: { policy: [5], pause: '1d' } })).toEqual([]);
});

test.each(['* * * * * *', '61 * * * *', '0 0 30 2 *', '2027-03-14T09:00:00', ''])(
  'the schedule "%s" is refused',
  async (cron) => {
    const trigger = { type: 'cron', cron, timeZone: 'UTC' };
    expect(await faultsOf([addApp('a')], { trigger })).toEqual(matching(/^trigger.cron invalidCron/));
  },
);

test('a definition has limits of size and nesting', async () => {
  const many = (from) => Array.from({ length: 60 }, (_, n) => addApp(`s${from + n}`));
  const loop = (name, steps) => [{ name, type: 'repeat', atMost: 1, steps }];
  expect(await faultsOf([...many(0), ...loop('more', many(60))])).toEqual(matching(/at most 100 steps/));
  const nested = ['a', 'b', 'c', 'd', 'e', 'f'].reduce((inner: any, name) => loop(name, inner), [addApp('x')]);
  expect(await faultsOf(nested)).toEqual(matching(/at most 5 deep/));
});

test('what the author may not do or read is refused on save', async () => {
  const { secret } = await platform.api.post('/api-keys', {
    name: 'Narrow',
    scopes: ['automations:write', 'events:read'],
  });
  const api = httpClient(platform.url, secret);
  expect(await faultsOf([addApp('a'), asking('b', ['ana@x.test'])], { api, trigger: onEvent('user.*') })).toEqual(
    matching(/^trigger.events.0 forbidden/, /^steps.0.operation forbidden: .*apps:write/, /notifications:write/),
  );
});

const operations = Object.values(registry).flatMap((group) => Object.entries<any>(group));

test('every operation that can be a step passes the check with its own example, also with any field left to a run', async () => {
  const steps = operations
    .filter(([id, operation]) => id !== 'createAutomation' && !obstacleTo(id, operation))
    .flatMap(([id, { path, body }]) => {
      const params = Object.fromEntries([...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, '${{ input.x }}']));
      const example = body?.meta().examples[0] ?? {};
      const withGaps = Object.keys(example).map((field) => ({ ...example, [field]: '${{ input.x }}' }));
      return [example, ...withGaps].map((given, n) => op(`${id}${n}`, id, { params, body: given }));
    });
  const api = await signUp(platform, 'admin@x.test', ['admin']);
  const faults: string[] = [];
  for (let from = 0; from < steps.length; from += 100)
    faults.push(...(await faultsOf(steps.slice(from, from + 100), { api })));
  expect(faults.filter((fault) => !/\.query\.\w+ required/.test(fault))).toEqual([]);
  expect(steps.length).toBeGreaterThan(400);
});

test('no operation that hands out a credential can be a step', () => {
  const known =
    /^(createApiKey|createAccount|createAppToken|renewKalturaSecrets|createOAuthClient|rotate\w+Secret|createLoginToken|inviteCoSpeakers|createWebhook|login|refresh|setUpSecondFactor|startKalturaSession)$/;
  const reasons = operations.filter(([id]) => known.test(id)).map(([id, operation]) => obstacleTo(id, operation));
  expect(new Set(reasons)).toEqual(new Set(['it hands out a credential, and the results of steps are stored']));
});

test('a definition is a new version, and a name is not', async () => {
  const { api } = platform;
  const first = await automate(api, [addApp('one')]);
  const path = `/automations/${first.id}`;
  expect(await api.patch(path, { name: 'Renamed', enabled: false })).toMatchObject({ version: 1, name: 'Renamed' });
  const definition = { trigger: { type: 'call', required: ['id'] }, steps: [order({})] };
  expect(await api.patch(path, { definition, enabled: true })).toMatchObject({ version: 2, definition });
  expect((await api.get(`${path}/versions`)).items).toMatchObject([{ version: 2 }, { version: 1 }]);
  expect(JSON.stringify((await api.get(`${path}/versions/2`)).definition)).toBe(JSON.stringify(definition));
  expectProblem(await api.request('POST', `${path}/runs`, { body: {} }), 400, 'VALIDATION_FAILED', /input.id/);
  expect(await call(api, first, { id: 'x' })).toMatchObject({ version: 2, status: 'running' });
});

test('only an enabled automation with a call trigger can be called', async () => {
  const { api } = platform;
  const tryCall = async (fields) =>
    api.request('POST', `/automations/${(await automate(api, [addApp('a')], fields)).id}/runs`);
  expectProblem(await tryCall({ enabled: false }), 409, 'AUTOMATION_DISABLED');
  expectProblem(await tryCall({ trigger: onEvent('entry.*') }), 409, 'NOT_CALLABLE');
});
