import { readReturnedMail } from '../../adapters/smtp/returned-mail.js';
import { EXAMPLE_ID } from '../../api/http/fields.js';
import { expectProblem } from '../support/http-client.js';
import { finishedSend } from '../support/mail-events.js';
import { usePlatform } from '../support/platform.js';
import { bounceOf, complaintOf, originalOf, reportOf, statusOf } from '../support/returned-mails.js';
import { deliveriesOf } from '../support/sending.js';

describe('reading', () => {
  const ana = { email: 'ana@x.test', messageId: `<${EXAMPLE_ID}.7@sender.test>` };
  const status = statusOf(ana.email);
  const clean = bounceOf(ana);
  const read = (mail) => readReturnedMail(Buffer.from(mail));
  const withParts = (statusType, originalType, text = status) =>
    reportOf([
      [statusType, text],
      [originalType, originalOf(ana)],
    ]);

  test.each(
    Object.entries({
      'a clean one': clean,
      'CR LF line ends': clean.replaceAll('\n', '\r\n'),
      'CR line ends': clean.replaceAll('\n', '\r'),
      'UTF-16': Buffer.from(`\uFEFF${clean}`, 'utf16le'),
      "a pipe's From line": `From MAILER-DAEMON  Tue Dec 22 10:00:00 2026\n${clean}`,
      'no address type': clean.replace('rfc822; ana@x.test', '<Ana@X.test>'),
      'any letter case': clean.replace('Action: failed', 'ACTION:Failed').replace('Final-Recipient', 'final-recipient'),
      comments: clean.replace('Status: 5.1.1', 'Status: 5.1.1 (bad mailbox)').replace('failed', 'failed (for good)'),
      'folded lines': clean.replace('5.1.1 No such', '5.1.1\n    No such').replace('ID: <019', 'ID:\n\t<019'),
      'a fold with no indent': clean.replace('No such user', 'No such\nuser'),
      'a vague status': clean.replace('Status: 5.1.1', 'Status: 5.0.0'),
      'no status': clean.replace('Status: 5.1.1\n', ''),
      'no blank line before the recipient': clean.replace('relay.test\n\nFinal', 'relay.test\nFinal'),
      'the headers alone': withParts('message/delivery-status', 'text/rfc822-headers'),
      'the types for UTF-8': withParts('message/global-delivery-status', 'message/global-headers'),
      'missing part headers': withParts('', ''),
      base64: withParts('message/delivery-status\nContent-Transfer-Encoding: base64', 'message/rfc822', btoa(status)),
      'no MIME at all': `From: postmaster@relay.test\n\nIt failed.\n\n${status}\n${originalOf(ana)}`,
      'no original': reportOf([['message/delivery-status', status]], { headers: `In-Reply-To: ${ana.messageId}\n` }),
      'no closing boundary': clean.replace('--b1--\n', ''),
      'a large original': clean.replace('Hello', 'A line of an attachment\n'.repeat(200_000)),
      'forwarded as an attachment': `Content-Type: multipart/mixed; boundary=f\n\n--f\nContent-Type: message/rfc822\n\n${clean}\n--f--\n`,
    }),
  )('takes %s', async (_, mail) => {
    expect(await read(mail)).toMatchObject({
      delivery: { bulkMessageId: EXAMPLE_ID, position: 7 },
      entries: [{ addresses: [ana.email], finding: { kind: 'hardBounce', detail: '550 5.1.1 No such user' } }],
    });
  });

  test.each([
    ['failed', '5.1.2', '550 No such domain', 'hardBounce', 'recipientRefused'],
    ['failed', '5.0.0', '550 User unknown', 'hardBounce', 'recipientRefused'],
    ['failed', '5.2.2', '552 Mailbox full', 'softBounce', 'recipientRefused'],
    ['failed', '5.0.0', '550 Refused by 10.5.1.1', 'softBounce', 'recipientRefused'],
    ['failed', '5.1.0', '550 5.7.1 Listed as spam', 'softBounce', 'refusedByPolicy'],
    ['failed', '5.1.8', '553 Bad sender', 'softBounce', 'refusedByPolicy'],
    ['failed', '4.4.1', 'Connection timed out', 'softBounce', 'tryLater'],
    ['delayed', '4.1.1', '450 4.1.1 Unverified', 'deferred', 'tryLater'],
    ['delivered', '2.0.0', '250 Ok', 'delivered', undefined],
    ['relayed', '2.0.0', '250 Ok', undefined, undefined],
    ['expanded', '2.0.0', '250 Ok', undefined, undefined],
  ])('judges %s with %s (%s) as %s', async (action, code, reply, kind, errorCode) => {
    const { entries } = (await read(bounceOf(ana, statusOf(ana.email, { action, status: code, reply })))) as any;
    expect([entries[0].finding?.kind, entries[0].finding?.errorCode]).toEqual([kind, errorCode]);
  });

  test('keeps recipients apart with no blank line between, and reads escaped letters', async () => {
    const { entries } = (await read(
      bounceOf(ana, statusOf('s\\x{F8}ren@x.test', { action: 'delayed' }) + status),
    )) as any;
    expect(entries).toMatchObject([
      { addresses: ['søren@x.test'], finding: { kind: 'deferred' } },
      { addresses: [ana.email], finding: { kind: 'hardBounce' } },
    ]);
  });

  test('reads a date after a byte-order mark, and a reply in Windows-1252', async () => {
    const dated = await read(`\uFEFFDate: Tue, 1 Dec 2020 10:00:00 +0100\n\n${status}`);
    const legacy = await read(Buffer.from(clean.replace('No such user', 'Empfänger unbekannt'), 'latin1'));
    expect(dated?.at).toBe(Date.parse('2020-12-01T09:00:00Z'));
    expect(legacy?.entries[0]?.finding?.detail).toBe('550 5.1.1 Empfänger unbekannt');
  });

  test('does not take the bounce of a reply to our mail for ours', async () => {
    const reply = { ...ana, messageId: `<other@x.test>\nIn-Reply-To: ${ana.messageId}` };
    expect(
      (await read(bounceOf(reply, status, { headers: `In-Reply-To: ${ana.messageId}\n` })))?.delivery,
    ).toBeUndefined();
  });
});

describe('posting', () => {
  const platform = usePlatform();
  const post = async (mail, query = '', api = platform.api) =>
    (await api.upload(`/returned-mail${query}`, mail)).result;
  const send = (request = {}) => finishedSend(platform.api, ['ana@x.test'], request);
  const stateOf = async (message) => ({
    ...(await deliveriesOf(platform.api, message))['ana@x.test'],
    suppressed: (await platform.api.get('/suppressions')).items.map(({ reason }) => reason),
  });

  test('a hard bounce fails its delivery once and suppresses, and is void after a retry', async () => {
    const { api } = platform;
    const [other, message] = [await send(), await send()];
    const [ana] = message.deliveries;
    const bounce = bounceOf(ana, undefined, { date: new Date(Date.now() - 5000) });
    const receipt = { result: 'recorded', delivery: { bulkMessageId: message.id, position: 1 } };
    expect(await api.upload('/returned-mail', bounce)).toMatchObject(receipt);
    await post(bounce);
    await post(bounceOf(ana, statusOf(ana.email, { action: 'delayed', status: '4.4.1' })));
    expect(await stateOf(message)).toMatchObject({
      status: 'bounce',
      errorCode: 'recipientRefused',
      detail: '550 5.1.1 No such user',
      suppressed: ['hardBounce'],
    });
    expect((await stateOf(other)).status).toBe('processed');
    expect((await api.get('/events?type=delivery.bounced')).items).toMatchObject([{ type: 'delivery.bounced' }]);

    await api.post(`${message.path}/retry-failed`);
    await api.until(message.path, { status: 'completed', counts: { processed: 1 } });
    await post(bounce);
    expect(await stateOf(message)).toMatchObject({ status: 'processed', suppressed: [] });
  });

  test('a full mailbox behind a forward bounces, and does not suppress', async () => {
    const message = await send();
    const full = statusOf('ana@home.test', { status: '5.2.2', reply: '552 Full' });
    await post(bounceOf(message.deliveries[0], `Original-Recipient: rfc822;ana@x.test\n${full}`));
    expect(await stateOf(message)).toMatchObject({ status: 'bounce', detail: '552 Full', suppressed: [] });
  });

  test('what is not about the addressee of our mail gets its answer, and changes nothing', async () => {
    const message = await send({ template: { cc: 'boss@x.test', bcc: 'archive@x.test' } });
    const [ana] = message.deliveries;
    const before = await stateOf(message);
    const away = `From: ana@x.test\nAuto-Submitted: auto-replied\nIn-Reply-To: ${ana.messageId}\n\nAction: none until May.\n`;
    expect([
      await post(away),
      await post(Buffer.from([0, 255, 1, 2])),
      await post(bounceOf({ ...ana, messageId: '<unknown@sender.test>' })),
      await post(bounceOf(ana), '', await platform.newAccount()),
      await post(bounceOf(ana, `${statusOf('boss@x.test')}\n${statusOf('archive@x.test')}`)),
      await post(complaintOf(ana, 'Feedback-Type: abuse\nOriginal-Rcpt-To: boss@x.test\n'), '?trustRedacted=true'),
      await post(complaintOf(ana, 'Feedback-Type: auth-failure\n')),
      await post(bounceOf(ana, `${statusOf('boss@x.test')}\n${statusOf(ana.email, { action: 'relayed' })}`)),
    ]).toEqual(
      ['notAReport', 'unknownMail', 'otherRecipient', 'nothingToRecord'].flatMap((result) => [result, result]),
    );
    expect(await stateOf(message)).toEqual(before);
    expectProblem(await platform.api.request('POST', '/returned-mail'), 400, 'EMPTY_FILE');
  });

  test.each([
    ['names its recipient', (ana) => complaintOf(ana)],
    ['leaves that to the original', (ana) => complaintOf(ana, 'Feedback-Type: Abuse\n')],
    [
      "has Microsoft's shape",
      (ana) => reportOf([['message/rfc822', `X-HmXmrOriginalRecipient: ${ana.email}\n${originalOf(ana)}`]]),
    ],
  ])('a feedback report that %s is a complaint', async (_, reportAbout) => {
    const message = await send();
    await post(reportAbout(message.deliveries[0]));
    expect(await stateOf(message)).toMatchObject({
      status: 'processed',
      spamReportedAt: expect.any(String),
      suppressed: ['complaint'],
    });
  });

  test('a complaint that hides the address counts only from a source that is trusted', async () => {
    const message = await send();
    const redacted = complaintOf({ ...message.deliveries[0], email: 'redacted@x.test' });
    expect([await post(redacted), await post(redacted, '?trustRedacted=true')]).toEqual(['otherRecipient', 'recorded']);
    expect((await platform.api.get('/suppressions')).items).toMatchObject([{ email: 'ana@x.test' }]);
  });
});
