import { describeWithBrowser, press } from '../support/browser.js';
import { sampleSchedule } from '../support/frab-samples.js';
import { eventually } from '../support/eventually.js';
import { C, inboxSteps } from '../support/inbox.js';
import { startLanguageModel } from '../support/language-model-server.js';
import { usePlatform } from '../support/platform.js';
import { ingested, sampleVideo } from '../support/sample-media.js';
import { storeEntry } from '../support/stored-entries.js';
import { mounted, useWidgets } from '../support/widgets.js';

const model = await startLanguageModel();
const platform = usePlatform({ settings: model.settings.anthropic });
const { person, write, notify } = inboxSteps(platform);
afterAll(() => model.close());

const CAPTIONS =
  '1\n00:00:00,000 --> 00:00:01,500\nGood morning, 1 < 2.\n\n2\n00:00:02,000 --> 00:00:03,500\nA durable timer outlives its process.\n';

async function talk(fields = {}) {
  const entry = await ingested(
    platform.api,
    { name: 'Timers <b>explained</b>', ...fields },
    sampleVideo({ seconds: 4, size: '640x360' }).bytes,
  );
  await platform.api.upload(`/entries/${entry.id}/captions?language=en`, CAPTIONS);
  return entry;
}

describeWithBrowser('on a host page of another origin', () => {
  const { web, script, embed, published, expectLooksFinished } = useWidgets(platform);
  const untilFocused = (text) =>
    eventually(async () => expect(await web.page.locator('button:focus').textContent()).toMatch(text));
  const onVideo = (work) => web.page.locator('video').evaluate(work);
  const expectVideo = (work, expected) => eventually(async () => expect(await onVideo(work)).toEqual(expected));

  describe('the media manager', () => {
    test('uploads into its category with progress, and then edits and deletes', async () => {
      const { api } = platform;
      const [ana, category] = [
        await person('Ana', { roles: ['contributor'] }),
        await api.post('/categories', { name: 'Talks' }),
      ];
      await storeEntry(platform, api, { name: 'Elsewhere' });
      const page = await embed(
        [mounted('media', { mode: 'manage', contextType: 'category', contextId: category.id }, { type: 'table' })],
        ana.accessToken,
      );
      await page.getByText('There is no media yet.').waitFor();
      const devtools = await web.context.newCDPSession(page);
      const throttle = (uploadThroughput) =>
        devtools.send('Network.emulateNetworkConditions', {
          offline: false,
          latency: 0,
          downloadThroughput: -1,
          uploadThroughput,
        });
      const { bytes } = sampleVideo({ seconds: 4, size: '640x360' });
      await throttle(bytes.length / 4);
      await page.getByLabel('Upload').setInputFiles([
        { name: 'My talk.mp4', mimeType: 'video/mp4', buffer: bytes },
        { name: 'Notes.mp4', mimeType: 'video/mp4', buffer: Buffer.from('no video') },
      ]);
      await page.getByText(/^[1-9]\d?%$/).waitFor();
      await throttle(-1);
      await page.getByRole('row', { name: /My talk.*Ready/ }).waitFor();
      await page.getByRole('row', { name: /Notes.*Failed/ }).waitFor();
      await expectLooksFinished('media-manager');

      await press(page, 'Edit: My talk');
      await press(page, 'Save', { Name: 'Renamed' });
      await press(page, 'Delete: Notes');
      await press(page, 'Delete');
      await api.until(`/entries?categoryId=${category.id}`, { items: [{ name: 'Renamed', ownerId: ana.id }] });
    });

    test('says why an upload is refused', async () => {
      const page = await embed([mounted('media')], (await person('Bo')).accessToken);
      await page.getByLabel('Upload').setInputFiles({ name: 'a.mp4', mimeType: 'video/mp4', buffer: Buffer.from('x') });
      expect(await page.getByRole('alert').textContent()).toMatch('needs the permission');
    });

    test('turns back when its last page has become empty', async () => {
      for (let index = 1; index <= 11; index++) await storeEntry(platform, platform.api, { name: `Talk ${index}` });
      const page = await embed([mounted('media', { mode: 'manage' })], platform.api.apiKey);
      await press(page, 'Next');
      await press(page, 'Delete: Talk 1');
      await press(page, 'Delete');
      await eventually(async () => expect(await page.locator('tbody tr').count()).toBe(10));
    });

    test('opens as a dialog, pages, and hands the host what was selected', async () => {
      for (let index = 1; index <= 11; index++) await storeEntry(platform, platform.api, { name: `Talk ${index}` });
      const page = await embed(
        [mounted('media', { multiSelect: true, open: false }, { type: 'dialog', target: { target: 'body' } })],
        platform.api.apiKey,
      );
      expect(await page.getByRole('dialog').count()).toBe(0);
      await script(
        `const media = workspace.getRuntime(options.runtimes[0].widgetName, options.runtimes[0].runtimeName); media.onSelected((it) => (window.chosen = it)); media.showDialog()`,
      );
      await page.getByLabel('Select: Talk 11').check();
      await press(page, 'Next');
      await page.getByLabel('Select: Talk 1', { exact: true }).check();
      await press(page, 'Select (2)');
      expect([await script('return chosen.map((it) => it.name)'), await page.getByRole('dialog').count()]).toEqual([
        ['Talk 11', 'Talk 1'],
        0,
      ]);
    });
  });

  describe('the player', () => {
    test('plays for anybody, with captions, and tells what was watched', async () => {
      const { id } = await talk();
      const page = await embed([
        mounted('player', { entryId: id, download: true, shareUrl: 'https://host.test/talk' }),
      ]);
      await page.getByText('Timers <b>explained</b>').waitFor();
      await expectVideo((video) => video.textTracks[0].cues?.[0]?.getCueAsHTML().textContent, 'Good morning, 1 < 2.');
      await expectLooksFinished('player');
      await script(`workspace.getRuntime('callboard.widget.player', 'player').seekTo(2)`);
      await eventually(async () => expect((await published('callboard.player.event')).at(-1)?.type).toBe('ended'));
      const events = await published('callboard.player.event');
      expect(events.filter(({ type }) => type === 'play')).toMatchObject([{ entryId: id }]);
      expect(events.flatMap(({ type, value }) => (type === 'quartile' ? value : []))).toEqual([25, 50, 75, 100]);
      expect(events.reduce((sum, { seconds = 0 }) => sum + seconds, 0)).toBeCloseTo(2, 0);
    });

    test('pauses for a report, which reaches the moderators', async () => {
      const { id } = await talk();
      const moderation = {
        reportLength: 10,
        subtitle: 'We read them all.',
        moderateOptions: [
          { id: 4, label: 'Spam' },
          { id: 5, label: 'Copyright' },
        ],
      };
      const page = await embed([mounted('player', { entryId: id, moderation })]);
      await onVideo((video) => Object.assign(video, { loop: true }).play());
      await press(page, 'Report content');
      await page.getByLabel('Copyright').check();
      expect(await onVideo((video) => video.paused)).toBe(true);
      await expectLooksFinished('report');
      await press(page, 'Send', { 'Tell us more': 'The music is not theirs' });
      await page.getByText('Thank you.').waitFor();
      await expectVideo((video) => video.paused, false);
      expect((await platform.api.get(`/entries/${id}/flags`)).items).toMatchObject([
        { flagType: 'copyright', comments: 'The music ' },
      ]);
      expect([await published('report_clicked'), await published('report_submitted')]).toEqual([
        [undefined],
        [{ reportType: 5 }],
      ]);
    });

    test('in a popup stays when Escape ends a report, and pauses when the popup is closed', async () => {
      const { id } = await talk();
      const page = await embed([mounted('player', { entryId: id }, { type: 'popup', target: 'body' })]);
      await onVideo((video) => Object.assign(video, { loop: true }).play());
      await press(page, 'Report content');
      await page.getByLabel('Tell us more').press('Escape');
      await expectVideo((video) => video.paused, false);
      await press(page, 'Close');
      await expectVideo((video) => video.paused, true);
    });

    test('with reveal comes into view for a jump', async () => {
      const { id } = await talk();
      const page = await embed(
        [mounted('player', { entryId: id, reveal: true })],
        undefined,
        {},
        '<p style="height: 300vh"></p>',
      );
      await page.locator('video').waitFor();
      await script(`workspace.getRuntime('callboard.widget.player', 'player').seekTo(2)`);
      await expectVideo((video) => video.getBoundingClientRect().top < innerHeight, true);
    });

    test('says so where the entry may not be seen', async () => {
      const { id } = await storeEntry(platform, platform.api);
      await platform.api.post(`/entries/${id}/reject`, {});
      const page = await embed([mounted('player', { entryId: id })]);
      expect(await page.getByRole('alert').textContent()).toMatch(/no such entry/i);
    });
  });

  test('search answers with its sources, and a hit plays from its moment', async () => {
    await talk();
    model.reply = () => ({ sentences: [{ text: 'It is one that <i>outlives</i> its process.', passages: [1] }] });
    const page = await embed([mounted('search')], (await person('Ana')).accessToken);
    await press(page, 'Search', { 'Ask, or search for words': 'gardening' });
    await page.getByText('No video says that.').waitFor();
    await press(page, 'Search', { 'Ask, or search for words': 'What are durable timers?' });
    await page.getByText('It is one that <i>outlives</i> its process.').waitFor();
    expect(await page.locator('mark').allTextContents()).toEqual(['durable', 'timer']);
    await expectLooksFinished('search');
    await press(page, 'Timers <b>explained</b>, 0:02');
    await expectVideo((video) => video.ended, true);
    expect(
      (await published('callboard.player.event')).find(({ type }) => type === 'play').position,
    ).toBeGreaterThanOrEqual(2);
  });

  test('reactions of others arrive live', async () => {
    const { id } = await storeEntry(platform, platform.api);
    const page = await embed([mounted('reactions', { entryId: id })]);
    await page.getByRole('button', { name: 'Applause 0' }).click();
    await Promise.all(
      ['clap', 'clap', 'heart'].map((reaction) => platform.api.post(`/entries/${id}/reactions`, { reaction })),
    );
    await page.getByRole('button', { name: 'Applause 3' }).waitFor();
    expect(await page.getByRole('button', { name: 'Love it 1' }).count()).toBe(1);
    await expectLooksFinished('reactions');
  });

  test('reactions say so when their stream is refused', async () => {
    const { id } = await storeEntry(platform, platform.api, { moderationStatus: 'rejected' });
    const page = await embed([mounted('reactions', { entryId: id })]);
    expect(await page.getByRole('alert').textContent()).toMatch(/no such entry/i);
  });

  test('a page that has only toasts hears that its session is refused by their stream', async () => {
    await embed([]);
    await script(`workspace.session.setData((old) => ({ ...old, ks: 'no.longer.valid' }))`);
    await eventually(async () => expect(await published('callboard.session.expired')).toHaveLength(1));
  });

  test('a notification comes as a toast and into the list, where it is marked as read', async () => {
    const ana = await person('Ana');
    const page = await embed(
      [
        {
          ...mounted('notifications'),
          visuals: [
            { type: 'page', target: 'one' },
            { type: 'page', target: 'body' },
          ],
        },
      ],
      ana.accessToken,
    );
    await page.getByText('There are no notifications.').waitFor();
    await notify(ana, { title: 'Doors <open>', message: 'The hall is open.', priority: 'urgent' });
    await page.getByRole('alert').getByText('Doors <open>').waitFor();
    await page.getByRole('listitem').getByText('New').waitFor();
    await expectLooksFinished('notifications');
    await press(page, 'Mark as read');
    await ana.until(`${C}/notifications`, { items: [{ status: 'read' }] });
    await script(
      `workspace.getRuntime('unisphere.widget.notifications', 'notifications').show({ kind: 'overlay', title: 'Stop', message: 'Read this.' })`,
    );
    expect(await page.getByRole('dialog', { name: 'Stop' }).textContent()).toContain('Read this.');
  });

  test('the inbox shows a message as it comes, and answers it', async () => {
    const [ana, bo] = [await person('Ana Berg'), await person('Bo Lind')];
    const page = await embed([mounted('inbox', { writeTo: [bo.id] })], ana.accessToken, {
      presets: { notifications: false },
    });
    await page.getByText('There are no messages.').waitFor();
    await write(bo, ana, { subject: 'Your slides', content: '<img src=x onerror="throw 1">\n\nMay I have them?' });
    await page.getByText('Your slides').waitFor();
    await expectLooksFinished('inbox');
    await page.getByText('Your slides').click();
    await page.getByText('<img src=x').waitFor();
    await untilFocused('Back');
    await press(page, 'Send', { Reply: 'Tomorrow.' });
    await page.getByRole('article').getByText('Tomorrow.').waitFor();
    await expectLooksFinished('thread');
    await press(page, 'Back');
    await untilFocused('Your slides');
    await press(page, 'New message');
    await press(page, 'Send', { Subject: 'Lunch', Message: 'At one?' });
    await bo.until(`${C}/messages`, { items: [{ subject: 'Lunch' }, { content: 'Tomorrow.' }] });
    expect((await ana.get(`${C}/messages?search=slides`)).items).toMatchObject([{ readStatus: 'read' }]);
  });

  test("the schedule goes by the conference's clocks or the reader's, and can be searched and followed", async () => {
    const talks = [
      { id: 1, title: 'Café timers', start: '10:00', persons: ['Zoë Ångström'] },
      { id: 2, title: 'Replaying a history', start: '10:00', room: 'Saal 2', persons: ['Ben Okafor'] },
      { id: 3, title: 'The night shift', start: '00:30', date: '2100-03-14T00:30:00+01:00', persons: ['Ben Okafor'] },
    ];
    await platform.api.upload('/conferences/import', sampleSchedule(talks));
    const ana = await person('Ana');
    const page = await embed([mounted('schedule')], ana.accessToken);
    const titles = () => page.locator('summary strong').allTextContents();
    await page.getByRole('heading', { name: '10:00 AM' }).waitFor();
    expect(await titles()).toEqual(['Café timers', 'Replaying a history']);
    await page.getByText('Café timers').click();
    await press(page, 'Follow');
    await page.getByText('Following').waitFor();
    expect((await ana.get('/schedule/following')).total).toBe(1);
    await expectLooksFinished('schedule');
    await page.getByLabel('Time zone').selectOption('UTC');
    await page.getByRole('heading', { name: '11:30 PM' }).waitFor();
    await page.getByRole('searchbox').fill('zoe cafe');
    await eventually(async () => expect(await titles()).toEqual(['Café timers']));
  });
});
