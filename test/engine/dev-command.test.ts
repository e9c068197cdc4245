import { cpSync, existsSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { choosePort } from '../../runtime/embedded/ports.js';
import { isAlive } from '../../runtime/embedded/process-identity.js';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';
import { describeWithBrowser, withPage } from '../support/browser.js';
import { launch, runToEnd, startDev } from '../support/dev-instance.js';
import { eventually } from '../support/eventually.js';
import { kalturaCaller } from '../support/kaltura.js';
import { createDatabase, scratchFolder, shared, uniqueName } from '../support/shared-services.js';

let dev;
beforeAll(async () => {
  dev = await startDev();
});

const inboxOf = async ({ inboxUrl }) => (await fetch(`${inboxUrl}/api/email`)).json();

test('it prints where everything is, and keeps its key from other users', async () => {
  for (const text of [dev.url, dev.temporalUiUrl, dev.inboxUrl, dev.apiKey]) expect(dev.process.stdout).toContain(text);
  for (const url of [`${dev.url}/docs`, dev.temporalUiUrl, dev.inboxUrl])
    expect((await fetch(url, { headers: { accept: 'text/html' } })).status).toBe(200);
  expect(statSync(join(dev.cwd, '.callboard/dev.json')).mode & 0o777).toBe(0o600);
  expect((await dev.api.get('/accounts/current')).id).toBe(dev.accountId);
});

test("dev.json has what starts an admin session in Kaltura's protocol", async () => {
  const { partnerId, adminSecret: secret } = dev.kaltura;
  expect(partnerId).toBe(dev.accountId);
  const ks = await kalturaCaller(dev.url).call('session.start', { partnerId, secret, type: 2 });
  expect((await kalturaCaller(dev.url, ks).call('user.list')).objectType).toBe('KalturaUserListResponse');
});

test("the README's example arrives in the inbox", async () => {
  cpSync(join(PACKAGE_ROOT, 'docs/examples'), dev.cwd, { recursive: true });
  const sent = await runToEnd(
    ['send', '--to', 'people.csv', '--subject', 'Hello {{firstName}}', '--body', 'mail.html'],
    { cwd: dev.cwd },
  );
  expect(sent).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Sent 3 of 3/) });
  await eventually(async () =>
    expect((await inboxOf(dev)).map((mail) => mail.subject).toSorted()).toEqual([
      'Hello Ana',
      'Hello Søren',
      'Hello Zoë',
    ]),
  );
});

test('another web page may not read the inbox', async () => {
  const { headers } = await fetch(`${dev.inboxUrl}/api/email`, { headers: { origin: 'https://other.test' } });
  expect(headers.get('access-control-allow-origin')).toBeNull();
});

describeWithBrowser('the Temporal UI', () => {
  test("shows the run that a message's link points to", () =>
    withPage(async (page) => {
      const [{ workflow }] = (await dev.api.get('/bulk-messages')).items;
      await page.goto(workflow.url);
      await page.getByText('Completed').first().waitFor();
      expect(await page.locator('h1').first().textContent()).toContain(workflow.id);
    }));
});

test('a second start on the same folder is refused, and one on a busy port names the port', async () => {
  expect(await runToEnd(['dev'], { cwd: dev.cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already running'),
  });
  const busy = await runToEnd(['dev'], { cwd: scratchFolder(), env: { PORT: dev.env.PORT } });
  expect(busy).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Port ${dev.env.PORT} on 127.0.0.1 is in use`),
  });
  expect((await dev.api.get('/health/ready')).status).toBe('ok');
});

test("a second instance works beside it, on services of one's own and with a worker of its own", async () => {
  const env = {
    DATABASE_URL: await createDatabase(),
    TEMPORAL_ADDRESS: shared.temporal.address,
    TEMPORAL_NAMESPACE: uniqueName(),
  };
  const second = await startDev({ env, args: ['--no-worker'] });
  expect(Object.keys(second.children()).toSorted()).toEqual(['api', 'inbox']);
  const { id } = await second.api.upload('/imports', 'only-here@x.test');

  const worker = launch(['worker'], { cwd: second.cwd });
  await second.api.until(`/imports/${id}`, { status: 'completed' });
  expect((await dev.api.get('/users?search=only-here')).total).toBe(0);
  expect(await runToEnd(['migrate'], { cwd: second.cwd })).toMatchObject({ code: 0 });
  expect([await worker.stop('SIGTERM'), await second.process.stop()]).toEqual([0, 0]);
});

test('after kill -9 no process is left, and the next start has all the data, even with a port taken', async () => {
  const children = Object.values<any>(dev.children());
  await dev.process.stop('SIGKILL');
  await eventually(() => expect(children.filter(isAlive)).toEqual([]));

  const before = dev;
  const squatter = createServer().listen(Number(new URL(before.temporalUiUrl).port), '127.0.0.1');
  dev = await startDev(before).finally(() => squatter.close());
  expect(dev.temporalUiUrl).not.toBe(before.temporalUiUrl);
  expect((await before.api.get('/users')).total).toBe(3);
  expect(dev.kaltura).toEqual(before.kaltura);
  expect(await runToEnd(['replay'], { cwd: dev.cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('bulk-message/'),
  });
  await eventually(async () => expect(await inboxOf(dev)).toHaveLength(3));
});

test('Ctrl-C stops everything', async () => {
  const children = Object.values<any>(dev.children());
  expect([children.length, await dev.process.stop('SIGINT')]).toEqual([5, 0]);
  expect([children.filter(isAlive), existsSync(join(dev.cwd, '.callboard/dev.json'))]).toEqual([[], false]);
});

test('wrong settings are named, from the environment and from .env, without their values', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, '.env'), '\uFEFFSMTP_URL="imap://me:hunter2@x.test"\r\nPORT=3000\r\n');
  const { code, stderr } = await runToEnd(['dev'], { cwd, env: { PORT: 'eighty' } });
  expect([code, stderr]).toEqual([
    1,
    'PORT must be a whole number from 1 to 65535.\nSMTP_URL must be a URL like smtp://user:password@host:587.\n',
  ]);
});

test.each([
  ['api', /^DATABASE_URL is not set/, () => ({})],
  [
    'migrate',
    /Check DATABASE_URL/,
    (port) => ({ DATABASE_URL: `postgres://x@127.0.0.1:${port}/x`, TEMPORAL_ADDRESS: shared.temporal.address }),
  ],
  [
    'worker',
    /correct TEMPORAL_ADDRESS/,
    (port) => ({
      DATABASE_URL: `postgres://x@127.0.0.1:${port}/x`,
      SECRET_KEY: 'k'.repeat(32),
      PUBLIC_URL: `http://127.0.0.1:${port}`,
      SMTP_URL: `smtp://127.0.0.1:${port}`,
      TEMPORAL_ADDRESS: `127.0.0.1:${port}`,
    }),
  ],
])('`callboard %s` embeds nothing, and says which setting to mend', async (command, advice, settings) => {
  expect(await runToEnd([command], { cwd: scratchFolder(), env: settings(await choosePort()) })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(advice),
  });
});
