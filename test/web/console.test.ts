import { enrol } from '../support/authenticator.js';
import { describeWithBrowser, follow, press } from '../support/browser.js';
import { useConsole } from '../support/console.js';
import { eventually } from '../support/eventually.js';
import { PASSWORD, signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { sampleVideo } from '../support/sample-media.js';
import { storeEntry } from '../support/stored-entries.js';

const platform = usePlatform({ worker: false });

describeWithBrowser('the console', () => {
  const { web, addressOf, openAs, inDialog, go, see, row, expectLooksFinished } = useConsole(platform);
  const sections = async () => (
    await web.page.locator('.side nav').waitFor(),
    web.page.locator('.side nav a').allTextContents()
  );

  test('leads a visitor through the sign-in to the view that they asked for, and out again', async () => {
    const { page } = web;
    await signUp(platform, addressOf('ana'), ['moderator']);
    await page.goto(`${platform.url}/?account=${platform.api.accountId}#/moderation`);
    await follow(page, 'Use a password');
    await press(page, 'Sign in', { 'Email address': addressOf('ana'), Password: PASSWORD });
    await see('Nothing waits for a decision.');
    await press(page, 'Sign out');
    await page.waitForURL(/\/login/);
    expect(await web.context.cookies()).toEqual([]);
  });

  test.each([
    [[], []],
    [['moderator'], ['Moderation', 'People']],
  ])('shows the roles %j what they allow, and no more', async (roles, more) => {
    await openAs(roles, 'keys');
    await see('your role does not include it');
    expect((await sections()).filter((name) => !['Overview', 'Inbox', 'Media', 'Conference'].includes(name))).toEqual(
      more,
    );
  });

  test('lets a contributor change only their own entries, and play one that is in review', async () => {
    const { page, person } = await openAs(['contributor'], '');
    await see('Welcome');
    await storeEntry(platform, platform.api, { name: 'Theirs' });
    await storeEntry(platform, platform.api, {
      name: 'Mine',
      ownerId: person.id,
      moderationStatus: 'pendingModeration',
      assets: [{ kind: 'flavor', content: sampleVideo().bytes }],
    });
    await go('Media');
    await page.getByRole('button', { name: 'Delete: Mine' }).waitFor();
    expect(await row('Theirs').getByRole('button').allTextContents()).toEqual(['Theirs']);
    await press(page, 'Mine');
    await eventually(async () => expect(await page.locator('video').evaluate((it) => it.ended)).toBe(true));
  });

  test.each(['inbox', 'media'])('tells somebody who is not verified what %s waits for', async (view) => {
    await openAs(undefined, view);
    expect(await web.page.locator('main .notice').textContent()).toMatch('Open the link that was sent to olga@');
  });

  test('makes a newcomer an admin by an API key', async () => {
    await openAs([], '');
    await expectLooksFinished('welcome');
    await inDialog('Become an admin', 'Become an admin', { 'API key': platform.api.apiKey });
    await see('Nothing is running.');
    expect(await sections()).toContain('Audit log');
  });

  test('each view says when it is loading, has failed, and is empty', async () => {
    const { page } = await openAs(['admin'], 'nowhere');
    await see('There is no such page');
    const views = {
      '': 'Nothing has failed.',
      inbox: 'There are no messages.',
      'inbox/notifications': 'There are no notifications.',
      messages: 'Nothing has been sent yet.',
      'messages/templates': 'There are no templates yet.',
      'messages/imports': 'Nobody has been imported yet.',
      media: 'There is no media yet.',
      moderation: 'Nothing waits for a decision.',
      distribution: 'There are no partners yet.',
      conference: 'There is no conference yet.',
      automations: 'No automation has run yet.',
      'automations/all': 'There are no automations yet.',
      webhooks: 'There are no webhooks yet.',
    };
    for (const [view, empty] of Object.entries(views)) {
      let fail;
      const failing = new Promise((resolve) => (fail = resolve));
      await page.route('**/api/v1/**', (route) => failing.then(() => route.abort()));
      await page.goto(`${platform.url}/#/${view}`);
      await see('Loading…');
      fail();
      await see('The server cannot be reached.');
      await page.unrouteAll({ behavior: 'wait' });
      await press(page, 'Try again');
      await see(empty);
      expect(await page.getByRole('alert').count()).toBe(0);
    }
  });

  test('shows the analytics by its own cookie, renews that, and goes back to where a drill-down began', async () => {
    await storeEntry(platform, platform.api, { ownerName: 'carl' });
    const { page } = await openAs(['organizer'], 'analytics');
    const dashboards = page.frameLocator('iframe');
    const expectView = (name) => dashboards.getByRole('heading', { name, exact: true, level: 1 }).waitFor();
    await expectView('Engagement');
    await dashboards.getByText('Unique viewers').first().waitFor();
    await expectLooksFinished('analytics');

    await web.context.clearCookies({ name: 'callboard_access' });
    await press(dashboards, 'Contributors');
    await press(dashboards, 'carl');
    await expectView('carl');
    await press(dashboards, 'Back');
    await expectView('Contributors');
    await press(dashboards, 'Export');
    await web.context.clearCookies({ name: 'callboard_access' });
    await Promise.all([page.waitForEvent('download'), press(dashboards, 'CSV: Contributors')]);
    await press(dashboards, 'Close');

    await web.context.clearCookies();
    await press(dashboards, 'Technology');
    await press(dashboards, 'Sign in again');
    await page.waitForURL(/login\?returnTo=.*analytics/);
  });

  test.each(['people', 'media'])('renews its cookie for the view %s', async (view) => {
    await openAs(['admin'], 'keys');
    await row('Test').waitFor();
    await web.context.clearCookies({ name: 'callboard_access' });
    await web.page.goto(`${platform.url}/#/${view}`);
    await see(view === 'people' ? addressOf('olga') : 'There is no media yet.');
    expect((await web.context.cookies()).map(({ name }) => name)).toContain('callboard_access');
  });

  test('adds people, gives and takes roles, blocks, and shows it all in the audit log', async () => {
    const { api } = platform;
    const { page } = await openAs(['admin'], 'people');
    await inDialog('Add a person', 'Add', { 'Email address': addressOf('ben'), Name: 'Ben <Okafor>' });
    await inDialog(
      'Roles',
      'Grant',
      { 'Another role': { label: 'reviewer: Judges what others submit.' } },
      row('Ben <Okafor>'),
    );
    await page.getByRole('button', { name: 'Revoke' }).waitFor();
    await expectLooksFinished('roles');
    await press(page, 'Revoke');
    await see('No role has been granted.');
    await press(page, 'Close');
    await inDialog('Block', 'Block', {}, row('Ben <Okafor>'));
    await row(/Ben.*Blocked/).waitFor();
    expect((await api.get('/users?status=blocked')).items).toMatchObject([{ email: addressOf('ben') }]);
    await expectLooksFinished('people');

    await go('Audit log');
    await page.locator('tr', { hasText: /user.roleRevoked.*olga@/s }).waitFor();
    await expectLooksFinished('audit-log');
    await page.getByLabel('A type').fill('user.*');
    await eventually(async () =>
      expect(new Set((await page.locator('summary').allTextContents()).map((type) => type.split('.')[0]))).toEqual(
        new Set(['user']),
      ),
    );
  });

  test('asks for the second factor before it makes a key, shows that once, and revokes it', async () => {
    const { page, person } = await openAs(['admin'], 'keys');
    const { recoveryCodes } = await enrol(person);
    await platform.sql`update sessions set second_factor_at = now() - interval '1 hour' where user_id = ${person.id}`;
    await inDialog('New key', 'Create', { Name: 'Mailer', Permissions: 'messages:read, users:read' });
    await press(page, 'Confirm', { 'Code from your authenticator': recoveryCodes[0] });
    const secret = await page.locator('dialog pre').textContent();
    const status = async () =>
      (await fetch(`${platform.url}/api/v1/users`, { headers: { authorization: `Bearer ${secret}` } })).status;
    expect(await status()).toBe(200);
    await press(page, 'Done');
    await inDialog('Revoke', 'Revoke', {}, row('Mailer'));
    await row(/Mailer.*Revoked/).waitFor();
    expect(await status()).toBe(401);
    await expectLooksFinished('keys');
  });
});
