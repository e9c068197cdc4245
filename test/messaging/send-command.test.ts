import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runToEnd } from '../support/dev-instance.js';
import { usePlatform } from '../support/platform.js';
import { scratchFolder } from '../support/shared-services.js';

const platform = usePlatform();
const LIST = 'Email;First name;Ticket type\nana@x.test;Ana;VIP\nbroken;Nobody;\nbo@x.test;Bo;Day\nANA@x.test;;\n';

function send(flags, { list = LIST, body = '<p>{{ticketType}} for {{firstName}}</p>', env = {} }: any = {}) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'people.csv'), list);
  writeFileSync(join(cwd, 'mail.html'), body);
  const args = ['send', '--to', 'people.csv', '--subject', 'Hi {{First name}}', '--body', 'mail.html', ...flags];
  return runToEnd(args, { cwd, env: { CALLBOARD_URL: platform.url, CALLBOARD_API_KEY: platform.api.apiKey, ...env } });
}

test('it shows progress, rejected rows and a summary, and sends to this file alone', async () => {
  await platform.api.post('/users', { email: 'other@x.test' });
  const body = Buffer.from('\uFEFFDear {{firstName}},\r\n\r\n1 < 2 at {event}', 'utf16le');
  const { code, stdout, stderr } = await send(['--from', 'Desk <desk@x.test>', '--param', 'event=R&D'], { body });
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringMatching(/^Sent 2 of 2 in [\d.]+ s\.\n$/) });
  expect(stderr).toContain(
    'Read 2 people (utf-8, semicolons), 1 duplicate, 1 row rejected.\n  line 3: "broken" is not one email address.',
  );
  expect(stderr).toMatch(/[█░]{30} +\d+%/);
  expect(platform.relay.recipients().toSorted()).toEqual(['ana@x.test', 'bo@x.test']);
  const [mail] = await platform.relay.mailsTo('ana@x.test');
  expect(mail).toMatchObject({
    subject: 'Hi Ana',
    text: 'Dear Ana,\n\n1 < 2 at R&D',
    from: { value: [{ name: 'Desk', address: 'desk@x.test' }] },
  });
});

test('--dry-run gives the count and the first mail, and changes nothing', async () => {
  await platform.api.post('/users', { email: 'ana@x.test', optedOut: true });
  const { total: eventsBefore } = await platform.api.get('/events');
  const { code, stdout } = await send(['--dry-run', '--json']);
  expect({ code, ...JSON.parse(stdout) }).toMatchObject({
    code: 0,
    recipients: 1,
    leftOut: 1,
    firstMail: { to: 'bo@x.test', subject: 'Hi Bo', text: 'Day for Bo' },
  });
  expect([(await platform.api.get('/events')).total, platform.relay.mails]).toEqual([eventsBefore, []]);
});

test('--dry-run needs no server', async () => {
  const { code, stdout } = await send(['--dry-run'], { env: { CALLBOARD_URL: '' } });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/Would send 2 mails\.[^]*Subject: Hi Ana\n\nVIP for Ana/)]);
});

test('--send-at schedules and returns', async () => {
  const { code, stdout } = await send(['--send-at', '2100-01-01T09:00:00+01:00']);
  expect([code, stdout]).toEqual([0, 'Scheduled for 2100-01-01T08:00:00.000Z.\n']);
});

test.each(['tomorrow', '2020-01-01T00:00:00Z'])('--send-at %s is refused before anything is stored', async (time) => {
  expect(await send(['--send-at', time])).toMatchObject({ code: 1, stderr: expect.stringContaining('in the future') });
  expect((await platform.api.get('/imports')).total).toBe(0);
});

test('an empty cell is not filled in from an earlier list', async () => {
  await platform.api.post('/users', { email: 'a@x.test', attributes: { code: 'OLD', other: 'kept' } });
  await send([], {
    list: 'email,first name,code\na@x.test,A,\nb@x.test,B,NEW\n',
    body: '<p>{{code|none}} {{other|}}</p>',
  });
  expect((await platform.relay.mailsTo('a@x.test'))[0].text).toBe('none kept');
});

test('some bounces are listed, and all bouncing is a failure', async () => {
  platform.relay.rules.recipient = (to) => (to === 'bo@x.test' ? '550 5.1.1 No such user' : undefined);
  expect(await send([])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 bounced.\n  bo@x.test: 550 5.1.1 No such user'),
  });
  platform.relay.rules.recipient = () => '550 5.1.1 No such user';
  expect((await send([])).code).toBe(1);
});

test('a send that stays held exits with 2 and says why', async () => {
  platform.relay.rules.sender = () => '530 5.7.0 Authentication required';
  const { code, stdout } = await send(['--patience', '1', '--json']);
  const { message } = JSON.parse(stdout);
  expect([code, message.hold.code]).toEqual([2, 'relayLoginFailed']);
  await platform.api.post(`/bulk-messages/${message.id}/cancel`);
});

test.each([
  ['a column that does not exist', [], { body: '<p>{{tickte}}</p>' }, /tickte/],
  ['an undeclared token', [], { body: '<p>{event}</p>' }, /--param/],
  [
    'a missing value',
    [],
    { list: 'email,first name,ticket type\na@x.test,A,\nb@x.test,B,V\n' },
    /a@x\.test.*--on-missing-value/,
  ],
  ['a list with no addresses', [], { list: 'name\nAna\n' }, /No column is headed "email"/],
  ['a file that is not there', ['--to', 'nope.csv'], {}, /nope\.csv does not exist/],
  ['two columns of addresses', [], { list: 'Buyer Email,Guest Email\na@x.test,b@x.test\n' }, /Set --email-column/],
  ['a wrong key', [], { env: { CALLBOARD_API_KEY: 'cbk_wrong' } }, /key is unknown/],
  ['no server', [], { env: { CALLBOARD_URL: '' } }, /npm start/],
])('%s exits with 1, names the cause, and sends nothing', async (_, flags, options, cause) => {
  const { code, stdout, stderr } = await send([...flags, '--json'], options);
  expect([code, stderr, JSON.parse(stdout).error.message]).toEqual([
    1,
    expect.stringMatching(cause),
    expect.stringMatching(cause),
  ]);
  expect([(await platform.api.get('/bulk-messages')).total, platform.relay.mails]).toEqual([0, []]);
});
