// The steps of docs/deployment.md, on secrets in a column, in a JSON map and deep inside a document.
import { Webhook } from 'standardwebhooks';
import { keyIdOf } from '../../adapters/secret-box.js';
import { runToEnd } from '../support/dev-instance.js';
import { createProfile } from '../support/distributing.js';
import { httpClient } from '../support/http-client.js';
import { oneClickOf, sendAndRead } from '../support/mail-links.js';
import { logIn, signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { createTemplate } from '../support/sending.js';
import { webhookSteps } from '../support/webhooks.js';

const [OLD, NEW] = ['o'.repeat(32), 'n'.repeat(32)];
const platform = usePlatform({ settings: { SECRET_KEY: OLD } });
const { hook } = webhookSteps(platform);

const reencrypt = (SECRET_KEY) =>
  runToEnd(['reencrypt'], { cwd: platform.environment.DATA_DIR, env: { ...platform.environment, SECRET_KEY } });
const apiWith = async (SECRET_KEY) => ({
  ...httpClient(await platform.startApi({ SECRET_KEY }), platform.api.apiKey),
  accountId: platform.api.accountId,
});

/** Looks at whole rows, and so does not depend on how the command finds its values. */
async function tablesUnder(key) {
  const { sql } = platform;
  const found = [];
  for (const { tablename } of await sql`select tablename from pg_tables where schemaname = 'public' order by 1`) {
    const rows = await sql`select from ${sql(tablename)} whole where whole::text like ${`%${keyIdOf(key)}.%`}`;
    if (rows.length > 0) found.push(tablename);
  }
  return found;
}

test('after reencrypt, everything works without the old key', async () => {
  const { api, relay } = platform;
  const ana = await signUp(platform, 'ana@x.test');
  const webhook = await hook();
  await createProfile(api, 'ftp', { protocol: 'sftp', host: '127.0.0.1', username: 'me', password: 'hunter2' });
  await sendAndRead(platform, ['bo@x.test']);
  await platform.stopWorker();
  const template = await createTemplate(api, { body: '{pass}', msgParamsMap: { pass: { type: 'JwtQrCode' } } });
  const msgParams = { pass: { payload: {}, secret: 'a-secret-that-signs-the-passes-of-guests' } };
  const waiting = await api.post('/bulk-messages', { templateId: template.id, userIds: [ana.id], msgParams });
  const sealedIn = await tablesUnder(OLD);
  expect(sealedIn).toEqual(
    expect.arrayContaining(['bulk_messages', 'distribution_profiles', 'signing_keys', 'webhooks']),
  );

  const [tooEarly, during] = await Promise.all([reencrypt(NEW), apiWith(`${NEW},${OLD}`)]);
  expect(tooEarly).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/does not list: .*webhooks.sealed_secret \(1\)/),
  });
  expect(await reencrypt(`${NEW},${OLD}`)).toMatchObject({ code: 0, stdout: expect.stringContaining('now holds all') });
  expect([await tablesUnder(OLD), await tablesUnder(NEW)]).toEqual([[], sealedIn]);

  const after = await apiWith(NEW);
  const unsubscribeLink = oneClickOf((await relay.mailsTo('bo@x.test'))[0]);
  const unsubscribeAt = async ({ url }) => {
    const body = new URLSearchParams({ 'List-Unsubscribe': 'One-Click' });
    return (await fetch(unsubscribeLink.replace(platform.url, url), { method: 'POST', body })).ok;
  };
  expect([await unsubscribeAt(after), await unsubscribeAt(during)]).toEqual([false, true]);

  await platform.startWorker({ SECRET_KEY: NEW });
  expect((await (await logIn(after, 'ana@x.test')).get('/auth/me')).id).toBe(ana.id);
  await after.post('/events', { type: 'custom.rotated', data: {} });
  await webhook.untilRequests(1);
  const [{ body, headers }] = webhook.server.requests;
  expect(new Webhook(webhook.secret).verify(body, headers)).toMatchObject({ type: 'custom.rotated' });
  await after.until(`/bulk-messages/${waiting.id}`, { status: 'completed', counts: { processed: 1 } });
});

test('a new signing key is used by every API at once, and tokens of the old one still work on each', async () => {
  const [one, other] = [await apiWith(NEW), await apiWith(NEW)];
  const before = await signUp(platform, 'ana@x.test', undefined, one);
  await (await platform.clientFor(platform.defaultAccountId, one.url)).post('/signing-keys/rotate');
  const since = await logIn(other, 'ana@x.test');

  const keyOf = ({ accessToken }) => JSON.parse(Buffer.from(accessToken.split('.')[0], 'base64url').toString()).kid;
  expect((await other.get('/.well-known/jwks.json')).keys.map(({ kid }) => kid)).toEqual([keyOf(since), keyOf(before)]);
  for (const { url } of [one, other])
    for (const { accessToken } of [before, since])
      expect((await httpClient(url, accessToken).get('/auth/me')).id).toBe(before.id);
});
