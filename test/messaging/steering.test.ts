import { eventually } from '../support/eventually.js';
import { keepHistory } from '../support/histories.js';
import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { addresses, deliveriesOf, expectEachOnce, startSend } from '../support/sending.js';
import { gateAfter } from '../support/smtp-relay.js';

const platform = usePlatform();
const people = addresses(60);

/** A send that has delivered 20 mails, with one more held at the relay on each of the 4 connections. */
async function sendUnderWay() {
  const gate = gateAfter(20);
  platform.relay.rules.content = gate.rule;
  const message = await startSend(platform.api, people);
  await eventually(() => expect(gate.held).toBe(4));
  return { message, gate, run: platform.runOf(message) };
}

const untilRunSays = (run, state) =>
  eventually(async () => expect(await run.query('standing')).toMatchObject({ state }));

describe.each([
  ['api', 'apiKey', (message, command) => platform.api.post(`${message.path}/${command.replace('Failed', '-failed')}`)],
  ['ui', 'operator', (message, command) => platform.runOf(message).signal(command)],
])('from the %s', (source, actorType, order) => {
  test('pause lets only the mails in flight finish, and resume sends the rest once each', async () => {
    const { api, relay } = platform;
    const { message, gate, run } = await sendUnderWay();
    await order(message, 'pause');
    await api.until(message.path, { status: 'paused' });
    gate.open();
    await untilRunSays(run, 'paused');
    expect(await api.get(message.path)).toMatchObject({ counts: { processed: 24, sending: 36 } });
    expect(relay.mails).toHaveLength(24);

    await order(message, 'resume');
    await api.until(message.path, { status: 'completed', counts: { processed: 60, repeated: 0 } });
    expectEachOnce(relay, people);
    const audit = await api.get('/audit-log?type=bulkMessage.paused,bulkMessage.resumed&sort=createdAt');
    expect(audit.items).toMatchObject([
      { type: 'bulkMessage.paused', actorType },
      { type: 'bulkMessage.resumed', actorType },
    ]);
    await keepHistory(`paused-and-resumed-from-${source}`, run);
  });

  test('cancel drops those who have not been written to', async () => {
    const { message, gate, run } = await sendUnderWay();
    await order(message, 'cancel');
    await platform.api.until(message.path, { status: 'canceled' });
    gate.open();
    expect(await run.result()).toMatchObject({
      status: 'canceled',
      counts: { processed: 24, dropped: 36, sending: 0 },
    });
    expect(platform.relay.mails).toHaveLength(24);
    expect((await platform.api.get(`${message.path}/deliveries?errorCode=messageCanceled`)).total).toBe(36);
    await keepHistory(`canceled-from-${source}`, run);
  });

  test('retrying the failed sends to them and nobody else', async () => {
    const { api, relay } = platform;
    relay.rules.recipient = (to) => (to === 'p3@x.test' ? '550 5.1.1 No such user' : undefined);
    const message = await startSend(api, addresses(5));
    await api.until(message.path, { status: 'completed', counts: { processed: 4, bounce: 1 } });
    await untilRunSays(platform.runOf(message), 'completed');

    relay.rules = {};
    await order(message, 'retryFailed');
    await api.until(message.path, { status: 'completed', counts: { processed: 5, bounce: 0 } });
    expectEachOnce(relay, addresses(5));
    await keepHistory(`retried-from-${source}`, platform.runOf(message));
  });
});

test('a cancel request leaves the row canceled, and the run too', async () => {
  const { message, gate, run } = await sendUnderWay();
  await run.cancel();
  await platform.api.until(message.path, { status: 'canceled' });
  gate.open();
  await keepHistory('cancel-requested', run);
  expect((await run.describe()).status.name).toBe('CANCELLED');
  expect(await platform.api.get(message.path)).toMatchObject({ counts: { processed: 24, dropped: 36 } });
});

test('a pause reaches a send that is waiting for its rate', async () => {
  const message = await startSend(platform.api, addresses(5), { ratePerSecond: 0.05 });
  await platform.api.until(message.path, { counts: { processed: 1 } });
  await platform.runOf(message).signal('pause');
  await untilRunSays(platform.runOf(message), 'paused');
  expect(platform.relay.mails).toHaveLength(1);
});

test('the sweep settles a message whose run was terminated, and a retry finishes it', async () => {
  const { api, relay, temporal } = platform;
  const { message, gate, run } = await sendUnderWay();
  await api.post(`${message.path}/pause`);
  gate.open();
  await untilRunSays(run, 'paused');
  const untouched = await startSend(api, ['later@x.test'], { sendAt: '2100-01-01T00:00:00Z' });
  await run.terminate();

  const sweep = temporal.schedule.getHandle('sweep');
  await sweep.trigger('ALLOW_ALL');
  await api.until(message.path, {
    status: 'failed',
    error: { code: 'runEnded' },
    counts: { processed: 24, error: 36 },
  });
  expect((await api.get(untouched.path)).status).toBe('scheduled');
  const { action } = await eventually(
    async () => (await sweep.describe()).info.recentActions.at(-1) ?? Promise.reject(new Error('none')),
  );
  await keepHistory('swept', temporal.workflow.getHandle(action.workflow.workflowId));

  await api.post(`${message.path}/retry-failed`);
  await api.until(message.path, { status: 'completed', error: null, counts: { processed: 60 } });
  expectEachOnce(relay, people);
});

test('a command from the wrong state is a 409 that lists the right ones, and is ignored as a signal', async () => {
  const { api, relay } = platform;
  relay.rules.recipient = () => '550 5.1.1 No such user';
  const message = await startSend(api, addresses(1));
  await api.until(message.path, { status: 'completed' });
  const refused = await api.request('POST', `${message.path}/pause`);
  expectProblem(refused, 409, 'WRONG_STATE');
  expect(refused.body.allowed).toEqual(['retryFailed']);

  const run = platform.runOf(message);
  await run.signal('pause');
  await run.cancel();
  await keepHistory('signalled-after-the-end', run);
  expect((await api.get(message.path)).status).toBe('completed');
});

test('a value that was missing can be filled in and retried', async () => {
  const { api } = platform;
  const message = await startSend(api, 'email,first name\nana@x.test,Ana\nbo@x.test,\n', { onMissingValue: 'skip' });
  await api.until(message.path, { status: 'completed' });
  const { userId, errorCode } = (await deliveriesOf(api, message))['bo@x.test'];
  expect(errorCode).toBe('missingValue');
  await api.patch(`/users/${userId}`, { firstName: 'Bo' });
  await api.post(`${message.path}/retry-failed`);
  await api.until(message.path, { status: 'completed', counts: { processed: 2 } });
  expect((await platform.relay.mailsTo('bo@x.test'))[0].subject).toBe('For Bo');
});

test('operators can find a run, and read what it waits for and what it takes', async () => {
  const message = await startSend(platform.api, addresses(1), { sendAt: '2100-01-01T00:00:00Z' });
  const run = platform.runOf(message);
  await untilRunSays(run, 'scheduled');
  const { currentDetails, definition } = await run.query('__temporal_workflow_metadata');
  expect(currentDetails).toBe('Waiting to send at 2100-01-01T00:00:00.000Z.');
  expect(definition.signalDefinitions.filter((signal) => signal.description).map((signal) => signal.name)).toEqual([
    'pause',
    'resume',
    'cancel',
    'retryFailed',
  ]);
  expect(await (await run.describe()).staticSummary()).toBe('Send one email to many people');

  const query = `CallboardAccount = '${platform.api.accountId}' AND CallboardArea = 'messaging' AND CallboardEntity = '${message.id}' AND CallboardState = 'scheduled'`;
  await eventually(async () => expect((await platform.temporal.workflow.count(query)).count).toBe(1));
});

test('a worker that is stopped in mid-send hands over with no repeat', async () => {
  const { message, gate } = await sendUnderWay();
  const restarted = platform.startWorker();
  gate.open();
  await restarted;
  await platform.api.until(message.path, { status: 'completed', counts: { repeated: 0 } });
  expectEachOnce(platform.relay, people);
});
