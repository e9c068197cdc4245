import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { choosePort, isListening } from '../../runtime/embedded/ports.js';
import { launch } from '../support/dev-instance.js';
import { eventually } from '../support/eventually.js';
import { httpClient } from '../support/http-client.js';
import { scratchFolder } from '../support/shared-services.js';
import { secretsIn } from '../support/sign-in-mail.js';
import { startRelay } from '../support/smtp-relay.js';

test("the demo walks the four workflows beside a user's own installation, and leaves nothing behind", async () => {
  const [cwd, temporary, ownRelay, port] = [scratchFolder(), scratchFolder(), await startRelay(), await choosePort()];
  mkdirSync(join(cwd, '.callboard'));
  writeFileSync(join(cwd, '.callboard/instance.json'), 'mine');
  writeFileSync(join(cwd, '.env'), `SMTP_URL=${ownRelay.url}\nDATA_DIR=${join(cwd, '.callboard')}\n`);
  const env = { TMPDIR: temporary, DATABASE_URL: `postgres://me@127.0.0.1:${ownRelay.port}/mine` };
  const demo = await launch(['demo', '--port', String(port)], { cwd, env }).untilItPrints('Ctrl-C');

  for (const line of [
    'made up by code',
    'The link in the mail signs in organiser@example.com.',
    'Used again, it is refused with INVALID_TOKEN.',
    'lasts 15 s. Opened too late, it is refused with INVALID_TOKEN.',
    'The inbox took 30 mails',
    'found nothing. Its outcome is pass, and the video is approved.',
    'found **** **** **** 1111. Its outcome is reject, and the video is pendingModeration.',
    'After 2 attempts it has the keynote as video-1.',
  ])
    expect(demo.stdout).toContain(line);
  const place = (name) => new RegExp(`${name} +(http://[\\d.:]+)`).exec(demo.stdout)?.[1] ?? '';
  const read = async (url) => (await fetch(url, { headers: { accept: 'text/html' } })).text();
  expect(await read(place('What it got:'))).toContain('<title>Sample keynote</title>');
  for (const name of ['Console', 'Temporal UI']) expect(await read(place(name))).toMatch(/<!doctype html/i);

  // Signing in as it says shows what waits.
  const visitor = httpClient(place('Console'), undefined);
  await visitor.post('/auth/magic-link', { email: 'organiser@example.com' });
  const { tokens } = await eventually(async () => {
    const mails: any = await (await fetch(`${place('Inbox')}/api/email`)).json();
    const [newest] = mails.toSorted((a, b) => b.time.localeCompare(a.time));
    return visitor.post('/auth/magic-login', { token: secretsIn(newest.text).token });
  });
  const { items } = await httpClient(visitor.url, tokens.accessToken).get('/moderation/queue');
  expect(items).toMatchObject([{ name: 'Sample payment talk' }]);

  expect(await demo.stop()).toBe(0);
  await ownRelay.close();
  for (const name of ['Console', 'Inbox', 'Temporal UI'])
    expect(await isListening(Number(new URL(place(name)).port))).toBe(false);
  expect([readdirSync(temporary), ownRelay.connections]).toEqual([[], 0]);
  expect(readdirSync(join(cwd, '.callboard'))).toEqual(['instance.json']);
  expect(readFileSync(join(cwd, '.callboard/instance.json'), 'utf8')).toBe('mine');
}, 240_000);
