import { keepHistory } from '../support/histories.js';
import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { ANA, linkSteps } from '../support/sign-in-links.js';
import { signInMail } from '../support/sign-in-mail.js';

const platform = usePlatform({ timeSkipping: true });
const { post, addUser, setAccount, ask, until, untilRunSays, receive } = linkSteps(platform);
const MINUTE = 60_000;

beforeEach(() => addUser());

test.each([
  { path: 'magic-link', spend: 'magic-login', minutes: 10 },
  { path: 'magic-link', spend: 'magic-login', minutes: 45, settings: { linkLifetimeMinutes: 45 } },
  { path: 'resend-verification', spend: 'verify-email', minutes: 24 * 60 },
])('a link from $path expires after $minutes minutes', async ({ path, spend, minutes, settings }) => {
  if (settings) await setAccount(settings);
  const link = await receive({}, path);
  await untilRunSays(link, /^Sent/);
  await platform.clock.sleep((minutes - 2) * MINUTE);
  await untilRunSays(link, /^Sent/);
  await platform.clock.sleep(3 * MINUTE);
  await untilRunSays(link, /^Expired unused/);
  await until(link, { status: 'expired' });
  expectProblem(await post(spend, { token: link.token }), 401, 'INVALID_TOKEN', /expired/);
  await keepHistory('expired', platform.runOf(link));
});

test('a link whose relay stays down is tried less and less often, and expires unsent', async () => {
  platform.relay.rules.sender = () => '451 4.3.0 Come back later';
  const link = await ask();
  await untilRunSays(link, /^Held/);
  await platform.clock.sleep(11 * MINUTE);
  await untilRunSays(link, /^Expired before it could be sent/);
  const { sendAttempts } = await until(link, { status: 'expired', sentAt: null });
  // At 0, 1, 3, 7, 15 and 31 seconds, and then twice a minute.
  expect(sendAttempts).toBeGreaterThan(15);
  expect(sendAttempts).toBeLessThanOrEqual(24);
  expect(platform.relay.mails).toEqual([]);
  await keepHistory('expired-while-held', platform.runOf(link));
});

test('a link that is held for long continues as new, and then goes out', async () => {
  platform.relay.rules.sender = () => '451 4.3.0 Come back later';
  const link = await ask({}, 'resend-verification');
  await untilRunSays(link, /^Held/);
  const { runId } = await platform.runOf(link).describe();
  await platform.clock.sleep(50 * MINUTE);
  const firstRun = platform.temporal.workflow.getHandle(link.workflow.id, runId);
  expect((await firstRun.describe()).status.name).toBe('CONTINUED_AS_NEW');

  platform.relay.rules = {};
  await platform.clock.sleep(MINUTE);
  await until(link, { status: 'sent' });
  expect(await post('verify-email', { token: (await signInMail(platform.relay, ANA)).token })).toMatchObject({
    status: 200,
  });
  await keepHistory('continued-as-new', firstRun);
  await keepHistory('continuation', platform.runOf(link));
});
