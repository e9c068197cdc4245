import { addApp, awaiting, op, runSteps } from '../support/automations.js';
import { describeWithBrowser, press } from '../support/browser.js';
import { useConsole } from '../support/console.js';
import { genericProfile } from '../support/distributing.js';
import { eventually } from '../support/eventually.js';
import { startHttpPartner } from '../support/http-partner.js';
import { startLoopbackHttp } from '../support/loopback-http.js';
import { analysed, entryWith, srtOf } from '../support/moderation-tasks.js';
import { usePlatform } from '../support/platform.js';
import { sampleVideo } from '../support/sample-media.js';
import { createTemplate } from '../support/sending.js';
import { gateAfter } from '../support/smtp-relay.js';
import { storeEntry } from '../support/stored-entries.js';

const platform = usePlatform();

describeWithBrowser('in the console', () => {
  const { openAs, inDialog, go, see, row, expectLooksFinished } = useConsole(platform);

  test('a list is imported, a template written with its preview, and the send watched and paused', async () => {
    const { api, relay } = platform;
    const { page } = await openAs(['organizer'], 'messages/imports');
    const rows = Array.from({ length: 30 }, (_, n) => `guest${n}@x.test;Guest ${n}`);
    const file = {
      name: 'guests.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from(['Email;First name', ...rows, 'broken;Nobody'].join('\r\n')),
    };
    await inDialog('Import a file', 'Import', { CSV: file, 'Put them in the group': 'Guests' });
    await row(/Guests.*Completed.*30/).waitFor();
    await expectLooksFinished('imports');
    await press(page, '1 rejected');
    await see('"broken" is not one email address');
    await press(page, 'Close');

    await go('Templates');
    await go('New template');
    const mail = page.frameLocator('iframe');
    await page
      .getByLabel('Body')
      .fill(
        '<h2>See you at {venue}</h2><p>Hello {{firstName}}, the doors open at nine.</p><script>top.location = "/docs"</script>',
      );
    await see(/venue/i);
    await page.getByLabel('Values that the sender gives').fill('venue');
    await page.getByLabel('As seen by').fill('guest7@x.test');
    await mail.getByText('Hello Guest 7,').waitFor();
    expect((await api.get('/email-templates')).total).toBe(0);
    await page
      .getByLabel('Body')
      .fill('<h2>See you at {venue}</h2><p>Hello {{firstName}}, the doors open at nine.</p>');
    await press(page, 'Save', { Name: 'Invitation', Subject: 'Your place at Systems Days' });
    await page.getByRole('heading', { name: 'Invitation' }).waitFor();
    await mail.getByText('Hello [firstName],').waitFor();
    await expectLooksFinished('template');

    const gate = gateAfter(10);
    relay.rules.recipient = (address) => (address === 'guest2@x.test' ? '550 5.1.1 No such user' : gate.rule());
    await inDialog('Send…', 'Send', { To: { label: 'Guests (30)' }, venue: 'R&D Hall' });
    await row(/guest0@x.test.*Sent/).waitFor();
    await press(page, 'Pause');
    await see('Paused');
    gate.open();
    await expectLooksFinished('progress');
    expect(relay.recipients().filter((it) => it.startsWith('guest')).length).toBeLessThan(29);
    await press(page, 'Resume');
    await see('30 of 30');
    await page.getByLabel('Status').selectOption('Bounced');
    await row(/guest2@x.test.*No such user/).waitFor();
    expect((await relay.mailsTo('guest29@x.test'))[0].html).toContain('See you at R&amp;D Hall');
    await go('← Messages');
    await expectLooksFinished('sent');
    await go('Templates');
    await expectLooksFinished('templates');
  });

  test('a moderator plays what is hidden, jumps to a finding, and decides by keys', async () => {
    const { api } = platform;
    const pending = {
      moderationStatus: 'pendingModeration',
      video: sampleVideo({ seconds: 4, size: '640x360' }).bytes,
    };
    const first = await entryWith(platform, {
      ...pending,
      name: 'Paying for the cloud',
      captions: srtOf([0, 'Good morning.'], [2, 'My card is 4111 1111 1111 1111.']),
    });
    const second = await entryWith(platform, { ...pending, name: 'Timers explained' });
    await analysed(api, first);
    const { page } = await openAs(['moderator'], 'moderation');
    const video = page.getByLabel('Paying for the cloud');
    await video.waitFor();
    await press(page, 'Play from 0:02');
    await eventually(async () =>
      expect(await video.evaluate((it) => it.ended && it.textTracks[0].cues.length)).toBe(2),
    );
    await expectLooksFinished('moderation');

    await page.getByLabel('Reason').pressSequentially('A card, read aloud');
    await page.getByRole('heading', { name: 'Findings' }).click();
    await page.keyboard.press('r');
    await page.getByLabel('Timers explained').waitFor();
    await page.keyboard.press('a');
    await see('Nothing waits for a decision.');
    expect((await api.get(`/entries/${first.id}/decisions`)).items[0]).toMatchObject({
      action: 'rejected',
      reason: 'A card, read aloud',
    });
    expect((await api.get(`/entries/${second.id}`)).moderationStatus).toBe('approved');

    await go('Media');
    await press(page, 'Timers explained');
    await page.locator('video').waitFor();
    await expectLooksFinished('media');
  });

  test('a distribution that fails shows what was said, also in the overview, and is retried', async () => {
    const { api } = platform;
    const partner = await startHttpPartner();
    await genericProfile(api, partner.actions(), { name: 'Video portal' });
    await storeEntry(platform, api, { name: 'Opening keynote' });
    const template = await createTemplate(api, { subject: 'Doors open tomorrow' });
    await api.post('/users', { email: 'ana@x.test', firstName: 'Ana' });
    await api.post('/bulk-messages', {
      templateId: template.id,
      userIds: ['ana@x.test'],
      sendAt: '2100-01-01T00:00:00Z',
    });
    partner.failNext({ status: 400, body: '<error>The category is <closed/></error>' });
    const { page } = await openAs(['admin'], 'distribution');
    await inDialog('Distribute an entry', 'Distribute', { Entry: { label: 'Opening keynote' } });
    await page.getByRole('region', { name: 'Returned' }).getByText('The category is <closed/>').waitFor();
    await page.getByRole('region', { name: 'Sent' }).getByText('Opening keynote').waitFor();
    await expectLooksFinished('distribution');

    await go('Overview');
    const [{ workflow }] = (await api.get('/entry-distributions')).items;
    expect(
      await page
        .getByRole('region', { name: 'Failed' })
        .getByRole('link', { name: 'Temporal run' })
        .getAttribute('href'),
    ).toBe(workflow.url);
    await page.getByRole('region', { name: 'Waiting' }).getByText('Doors open tomorrow').waitFor();
    await expectLooksFinished('overview');
    const { secret } = await api.post('/api-keys', { name: 'Narrow', scopes: ['messages:read'] });
    expect((await api.request('GET', '/work', { headers: { authorization: `Bearer ${secret}` } })).body).toMatchObject({
      waiting: { total: 1 },
      failed: { total: 0 },
    });

    await page.goto(`${platform.url}/#/distribution`);
    await expectLooksFinished('distributions');
    await press(page, 'Retry');
    await row(/Opening keynote.*Video portal.*Ready/).waitFor();
    expect(partner.objects.size).toBe(1);
    await partner.close();
  });

  test("an automation's run is drawn step by step, and goes on from where it failed", async () => {
    const { api } = platform;
    const branch = {
      name: 'choose',
      type: 'branch',
      cases: [{ if: 'true', steps: [op('findUser', 'getUser', { params: { id: '${{ input.userId }}' } })] }],
      otherwise: [addApp('never')],
    };
    const run = await runSteps(api, [addApp('createTheApp'), branch, awaiting('waitForPayment', 'custom.paid')], {
      name: 'Welcome a customer',
      input: { userId: '019b4160-5c00-7a31-9d2e-3f6b8c1d4e57' },
    });
    await run.until('failed');
    const { page } = await openAs(['admin'], 'automations');
    await expectLooksFinished('runs');
    await go('Welcome a customer');
    const stateOf = (name) =>
      page.locator('.steps > li > .row', { hasText: name }).locator('> :last-child').textContent();
    expect(await Promise.all(['createTheApp', 'findUser', 'never', 'waitForPayment'].map(stateOf))).toEqual([
      'Completed',
      'Failed',
      'Not reached',
      'Not reached',
    ]);
    await expectLooksFinished('run');
    await platform.sql`insert into users (id, account_id, email) values ('019b4160-5c00-7a31-9d2e-3f6b8c1d4e57', ${api.accountId}, 'late@x.test')`;
    await press(page, 'Retry from the failed step');
    await eventually(async () => expect(await stateOf('waitForPayment')).toBe('Waiting'));
    await inDialog('Stop', 'Stop');
    await run.until('canceled');
    await page.goto(`${platform.url}/#/automations/all`);
    await press(page, 'Turn off');
    await row(/Welcome a customer.*Turn on/).waitFor();
    await expectLooksFinished('automations');
  });

  test("a webhook's attempts are listed, and an event is sent again", async () => {
    const endpoint = await startLoopbackHttp(() => ({ body: '<b>Thanks</b>' }));
    const { page } = await openAs(['admin'], 'webhooks');
    await inDialog('New webhook', 'Create', { URL: `${endpoint.url}/hook`, Events: 'custom.*' });
    await see(/^whsec_/);
    await press(page, 'Done');
    await expectLooksFinished('webhooks');
    await platform.api.post('/events', { type: 'custom.order.paid', data: {} });
    await go(`${endpoint.url}/hook`);
    await row(/custom.order.paid.*HTTP 200.*<b>Thanks/).waitFor();
    endpoint.failNext({ status: 503, body: 'Busy' });
    await press(page, 'Send again');
    await row(/HTTP 503/).waitFor();
    await expectLooksFinished('attempts');
    await endpoint.close();
  });
});
