import { eventually } from '../support/eventually.js';
import { decoded, keepHistory } from '../support/histories.js';
import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { addresses, startSend } from '../support/sending.js';
import { ANA, linkSteps } from '../support/sign-in-links.js';
import { secretsIn, signInMail } from '../support/sign-in-mail.js';
import { gateAfter } from '../support/smtp-relay.js';
import { startTwilio } from '../support/twilio-server.js';

const platform = usePlatform();
const { post, addUser, ask, until, untilRunSays, receive, age } = linkSteps(platform);
const PHONE = '+4915112345678';

beforeEach(() => addUser({ phone: PHONE }));

async function waiting() {
  const link = await receive();
  await untilRunSays(link, /^Sent\. Waiting/);
  return link;
}

async function expectOutcome(link, status, path) {
  await until(link, { status });
  const run = platform.runOf(link);
  await keepHistory(path, run);
  expect((await run.describe()).searchAttributes.CallboardState).toEqual([status]);
}

async function withoutWorker(steps) {
  await platform.stopWorker();
  try {
    return await steps();
  } finally {
    await platform.startWorker();
  }
}

describe('outcomes', () => {
  test('redeemed', async () => {
    const link = await waiting();
    await post('magic-login', { token: link.token });
    await expectOutcome(link, 'redeemed', 'redeemed');
    expect((await platform.runOf(link).describe()).taskQueue).toBe('interactive');
    expectProblem(await platform.api.request('POST', `/links/${link.id}/revoke`), 409, 'WRONG_STATE');
  });

  test.each([
    ['revoked-by-api', (link) => platform.api.post(`/links/${link.id}/revoke`), 'COMPLETED'],
    ['revoked-by-signal', (link) => platform.runOf(link).signal('revoke'), 'COMPLETED'],
    ['canceled', (link) => platform.runOf(link).cancel(), 'CANCELLED'],
  ])('%s', async (path, revoke, runStatus) => {
    const link = await waiting();
    await revoke(link);
    await expectOutcome(link, 'revoked', path);
    expect((await platform.runOf(link).describe()).status.name).toBe(runStatus);
    expectProblem(await post('magic-login', { token: link.token }), 401, 'INVALID_TOKEN', /no longer valid/);
    expectProblem(await post('verify-code', { email: ANA, code: link.code }), 401, 'INVALID_CODE');
  });

  test('withheld', async () => {
    await expectOutcome(await ask({ email: 'nobody@x.test' }), 'withheld', 'withheld');
  });

  test('failed, when the relay refuses the address for good', async () => {
    platform.relay.rules.recipient = (to) => `550 5.1.1 <${to}> is unknown`;
    const link = await ask();
    await expectOutcome(link, 'failed', 'bounced');
    await until(link, { reason: { code: 'recipientRefused', message: expect.stringContaining('is unknown') } });
    await expect(platform.runOf(link).result()).rejects.toMatchObject({ cause: { type: 'recipientRefused' } });
  });

  test('the sweep settles a terminated run, forgets old links, and leaves the others', async () => {
    const [terminated, old, open] = [await waiting(), await waiting(), await waiting()];
    await platform.runOf(terminated).terminate();
    await platform.api.post(`/links/${old.id}/revoke`);
    await platform.sql`update links set finished_at = now() - interval '8 days' where id = ${old.id}`;
    await eventually(async () => {
      await platform.temporal.workflow.execute('sweep', { workflowId: 'sweep-now', taskQueue: 'bulk' });
      expect((await platform.api.get('/links')).items).toMatchObject([
        { id: open.id, status: 'sent' },
        { id: terminated.id, status: 'failed', reason: { code: 'runEnded' } },
      ]);
    });
    expectProblem(await post('magic-login', { token: terminated.token }), 401, 'INVALID_TOKEN');
  });
});

describe('faults', () => {
  test('with every worker down, a link is redeemed and an expired one is refused', async () => {
    await addUser({ email: 'late@x.test' });
    const [link, late] = [await waiting(), await receive({ email: 'late@x.test' })];
    await withoutWorker(async () => {
      await age(late, '10 minutes');
      expect(await post('magic-login', { token: link.token })).toMatchObject({ status: 200 });
      expectProblem(await post('magic-login', { token: late.token }), 401, 'INVALID_TOKEN', /expired/);
      expectProblem(await post('verify-code', { email: late.email, code: late.code }), 401, 'INVALID_CODE');
    });
    expect(await platform.runOf(link).result()).toMatchObject({ status: 'redeemed' });
  });

  test('a link that expired while no worker ran is not sent, and a younger one is', async () => {
    const [expired, young] = await withoutWorker(async () => {
      const first = await ask();
      await age(first, '10 minutes');
      return [first, await ask()];
    });
    await expectOutcome(expired, 'expired', 'expired-before-a-worker-came');
    await until(young, { status: 'sent' });
    expect(platform.relay.mails).toHaveLength(1);
  });

  test('a link waits for a relay that is down, across a restart of the worker', async () => {
    await platform.relay.close();
    const link = await ask();
    await untilRunSays(link, /^Held by relayUnreachable/);
    await withoutWorker(() => platform.relay.listen());
    await platform.runOf(link).signal('check');
    await until(link, { status: 'sent', reason: null });
    await post('magic-login', { token: (await signInMail(platform.relay, ANA)).token });
    await expectOutcome(link, 'redeemed', 'held-then-redeemed');
  });

  test('a mail in doubt is sent again with the same token and code', async () => {
    const { relay } = platform;
    relay.rules.stored = () => (relay.mails.length === 1 ? relay.dropConnections() : undefined);
    await until(await ask(), { status: 'sent', sendAttempts: 2 });
    const [first, second] = await relay.mailsTo(ANA);
    expect([second.messageId, secretsIn(second.text)]).toEqual([first.messageId, secretsIn(first.text)]);
  });

  test('a link can be spent before the relay has confirmed its mail', async () => {
    const gate = gateAfter(0);
    platform.relay.rules.stored = gate.rule;
    const link = await ask();
    const { token } = await signInMail(platform.relay, ANA);
    expect(await post('magic-login', { token })).toMatchObject({ status: 200 });
    gate.open();
    await expectOutcome(link, 'redeemed', 'redeemed-while-sending');
  });

  test('a link that is revoked while it waits for a connection is not sent', async () => {
    const gate = gateAfter(0);
    await withoutWorker(() => (platform.relay.rules.connect = gate.rule));
    const link = await ask();
    await eventually(() => expect(gate.held).toBe(1));
    await platform.runOf(link).signal('revoke');
    await until(link, { status: 'revoked' });
    gate.open();
    await expectOutcome(link, 'revoked', 'revoked-while-sending');
    expect(platform.relay.mails).toEqual([]);
  });

  test('a link passes a bulk send that holds all of its connections', async () => {
    const gate = gateAfter(0);
    platform.relay.rules.content = (to) => (to === ANA ? undefined : gate.rule());
    const message = await startSend(platform.api, addresses(20));
    await eventually(() => expect(gate.held).toBe(4));
    await receive();
    expect(platform.relay.recipients()).toEqual([ANA]);
    gate.open();
    await platform.api.until(message.path, { status: 'completed' });
  });
});

describe('SMS', () => {
  let twilio;
  beforeAll(async () => (twilio = await startTwilio()));
  beforeEach(() => twilio.reset());
  afterAll(() => twilio.close());

  test('with no provider the link fails and says so', async () => {
    const link = await until(await ask({ method: 'sms' }), { status: 'failed' });
    expect(link.reason).toMatchObject({ code: 'smsNotConfigured', message: expect.stringContaining('TWILIO') });
  });

  test('in development it shows up in the inbox', async () => {
    await platform.startWorker({ SMS_TO_INBOX: 'on' });
    await ask({ method: 'sms' });
    const { mail, token } = await signInMail(platform.relay, '4915112345678@sms.invalid');
    expect(mail.subject).toBe(`SMS to ${PHONE}`);
    expect(await post('magic-login', { token })).toMatchObject({ status: 200 });
  });

  test('it goes through Twilio, outlasts an outage, and proves no mailbox', async () => {
    await platform.startWorker(twilio.settings);
    const refusals = [
      [503, 20503, 'Unavailable'],
      [429, 20429, 'Too many requests'],
    ];
    twilio.rule = () => refusals.shift();
    const link = await until(await ask({ method: 'sms' }), { status: 'sent', sendAttempts: 3 });
    expect(twilio.texts).toMatchObject([{ To: PHONE, Body: twilio.requests[0].Body }]);
    expect(Number(twilio.texts[0].ValidityPeriod)).toBeLessThanOrEqual(600);

    const { body } = await post('verify-code', { email: ANA, code: secretsIn(twilio.texts[0].Body).code });
    expect([body.user.isEmailVerified, platform.relay.mails]).toEqual([false, []]);
    await expectOutcome(link, 'redeemed', 'sms');
  });

  test('a refused number fails, no number is withheld, and a wrong auth token holds', async () => {
    await platform.startWorker(twilio.settings);
    twilio.rule = () => [400, 21610, 'Unsubscribed'];
    const refused = await until(await ask({ method: 'sms' }), { status: 'failed' });
    expect(refused.reason).toEqual({ code: 'smsRefused', message: 'Twilio answered 400 21610 Unsubscribed' });
    await addUser({ email: 'bo@x.test' });
    await until(await ask({ email: 'bo@x.test', method: 'sms' }), { status: 'withheld', reason: { code: 'noPhone' } });

    await platform.startWorker({ ...twilio.settings, TWILIO_AUTH_TOKEN: 'wrong' });
    const held = await ask({ method: 'sms' });
    await untilRunSays(held, /^Held by smsLoginFailed/);
    await platform.runOf(held).signal('revoke');
    await expectOutcome(held, 'revoked', 'revoked-while-held');
  });
});

test('no history, log, event or stored row holds a token or a code, and no history or log an address', async () => {
  const { relay, api, sql } = platform;
  let refusals = 1;
  relay.rules.recipient = (to) => (refusals-- > 0 ? `451 4.7.1 <${to}> is greylisted` : undefined);
  const links = [await receive({}, 'resend-verification'), await receive(), await receive({}, 'forgot-password')];
  const stored = JSON.stringify(await sql`select * from links where account_id = ${api.accountId}`);
  for (const { url } of links) await fetch(url.replace(platform.environment.PUBLIC_URL, platform.url));
  await post('verify-email', { token: links[0].token });
  await post('verify-code', { email: ANA, code: links[1].code });
  await post('magic-login', { token: links[1].token });
  await post('reset-password', { token: links[2].token, password: 'Tall ladders, 7 of them' });

  let histories = '';
  for (const link of links) {
    expect(await platform.runOf(link).result()).toMatchObject({ status: 'redeemed' });
    histories += decoded(await platform.runOf(link).fetchHistory());
  }
  const logs = platform.logs.join('');
  const shown = JSON.stringify([await api.get('/audit-log?pageSize=1000'), await api.get('/links')]);
  expect([histories, logs]).toEqual([expect.stringContaining('"tryLater"'), expect.stringContaining('verify-code')]);

  // Six digits also occur by chance inside times and ids.
  const secrets = new RegExp([...links.map(({ token }) => token), `(?<![\\w.-])${links[1].code}\\b`].join('|'));
  for (const text of [histories, logs, stored, shown]) expect(text).not.toMatch(secrets);
  for (const text of [histories, logs]) expect(text).not.toMatch(/ana(@|%40)|4915112345678/);
  expect(JSON.parse(stored).map((row) => row.sealed_secrets)).toEqual([null, null, null]);
});
