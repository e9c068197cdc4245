import { useAnalyticsHost } from '../support/analytics-host.js';
import { describeWithBrowser, press } from '../support/browser.js';
import { createConference, submitTalk } from '../support/conference.js';
import { genericProfile, submitted } from '../support/distributing.js';
import { eventually } from '../support/eventually.js';
import { startHttpPartner } from '../support/http-partner.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { BEHIND_A_PROXY, feedKnownPlays, play } from '../support/plays.js';
import { samplePicture } from '../support/sample-media.js';
import { addresses, startSend } from '../support/sending.js';
import { storeEntry } from '../support/stored-entries.js';
import { expectFinished } from '../support/web-pages.js';

const platform = usePlatform({ settings: BEHIND_A_PROXY });
const TITLES = [
  'Durable timers in practice',
  'What a million mails taught us about back pressure',
  'Captions for everyone',
];
const pick = (items, index) => items[Math.floor(items.length * Math.abs(Math.sin(index * 7.3 + items.length)) ** 2)];

/** A month in which something happened for every panel. */
async function busyAccount() {
  const { api } = platform;
  const known = await feedKnownPlays(platform);
  const conference = await createConference(api, { location: 'Ghent' });
  const speaker = await signUp(platform, 'dee@x.test', []);
  const talk = await submitTalk(speaker);
  await api.patch(`/categories/${known.talks.id}`, { referenceId: conference.id });
  const assets = [
    { kind: 'flavor', size: 48_000_000 },
    { kind: 'thumbnail', content: samplePicture('640x360').bytes },
  ];
  const entries = [known.workshop];
  for (const [index, name] of TITLES.entries()) {
    const entry = await storeEntry(platform, api, {
      name,
      assets,
      ownerId: speaker.id,
      duration: 1800,
      referenceId: index ? null : talk.id,
    });
    await api.post(`/categories/${known.main.id}/entries`, { entryId: entry.id });
    entries.unshift(entry);
  }
  for (let index = 0; index < 80; index++)
    await play(api, pick(entries, index), {
      at: new Date(
        Date.now() - (index < 8 ? index * 2 : pick([...Array(55).keys()], index) * 1440) * 60_000,
      ).toISOString(),
      viewerId: String(index % 37),
      seconds: index % 7 && 40 * index,
      reached: index % 7 && pick([100, 75, 50, 25, 0], index),
      agent: pick(['windows', 'iPhone', 'linux', 'iPad'], index + 1),
      place: pick(['DE-BY', 'US-CA', 'FR', 'JP-13', 'BR', 'NL', 'IN', ''], index),
      site: pick(['conference.example', 'blog.example', 'intranet.example'], index),
      more: [pick([{ type: 'seek' }, { type: 'share' }, { type: 'speed', value: 1 + (index % 3) / 2 }], index)],
    });
  const entry = entries[2];
  await play(speaker, entry, { seconds: 900, reached: 50, place: 'BE' });
  await api.get(`/play/${api.accountId}/${entry.assets[1].id}.jpg`);
  await api.post(`/entries/${entry.id}/reactions`, { reaction: 'clap' });
  await api.post(`/entries/${entries[0].id}/flags`, { flagType: 'copyright' });
  const message = await startSend(api, addresses(12), { template: { subject: 'Your ticket' } });
  await api.until(message.path, { status: 'completed' });
  const partner = await startHttpPartner();
  await submitted(platform, await genericProfile(api, partner.actions())).finally(() => partner.close());
  return { ...known, conference, entry, speaker };
}

describeWithBrowser('the dashboards', () => {
  const { web, app, send, allowHost, embed, frame, sees } = useAnalyticsHost(platform);

  async function expectLooksFinished(name) {
    const inner = await frame();
    const settle = () =>
      eventually(async () => {
        await inner.evaluate('new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))');
        const isSettled = `!document.querySelector('.spinner') && Math.abs(document.body.offsetHeight - innerHeight) < 2 && innerWidth === ${web.page.viewportSize().width}`;
        expect(await inner.evaluate(isSettled)).toBe(true);
      });
    const setTheme = async (theme) => {
      await send('updateConfig', { theme });
      await inner.waitForFunction((mode) => document.documentElement.style.colorScheme === mode, theme);
      await settle();
      // Chromium draws a frame of another site only as far as the viewport goes.
      const height = await inner.evaluate('innerHeight');
      if (process.env.SCREENSHOTS) await web.page.setViewportSize({ ...web.page.viewportSize(), height });
    };
    await expectFinished(web.page, `analytics-${name}`, { setTheme, frame: inner });
  }

  test('look finished in every view, and axe finds no serious fault', async () => {
    const { ks, entry, talks, conference, speaker } = await busyAccount();
    await allowHost();
    await embed({ ks, menuConfig: {} });
    await sees('Unique viewers');
    const overviews =
      'engagement content-interactions technology geo-location contributors overview publisher enduser live messaging moderation distribution';
    for (const url of [
      ...overviews.split(' ').map((view) => `/analytics/${view}`),
      ...['entry', 'entry-live', 'entry-ep', 'playlist'].map((view) => `/analytics/${view}?id=${entry.id}`),
      ...['event', 'virtual-event'].map((view) => `/analytics/${view}?id=${conference.id}`),
      `/analytics/category?id=${talks.id}`,
      `/analytics/user?id=${speaker.id}`,
      `/user-ep/${speaker.id}/${conference.id}/Ana`,
    ]) {
      await send('navigate', { url });
      await expectLooksFinished(/^(?:\/analytics)?\/([\w-]+)/.exec(url)?.[1]);
      expect([url, await app().getByRole('alert').allInnerTexts()]).toEqual([url, []]);
    }

    await send('navigate', { url: '/analytics/engagement', queryParams: { compareTo: 'previousPeriod' } });
    await send('updateConfig', { contrastTheme: true, locale: 'de' });
    await expectLooksFinished('compared-in-contrast');
    await send('updateConfig', { contrastTheme: false, locale: 'en' });
    await send('navigate', { url: '/analytics/contributors' });
    for (const [dialog, close] of [
      ['Filter', 'Cancel'],
      ['Export', 'Close'],
    ]) {
      await press(app(), dialog);
      await expectLooksFinished(dialog.toLowerCase());
      await press(app(), close);
    }
    await send('updateConfig', { ks: 'stale' });
    await sees('The session is not valid.');
    await expectLooksFinished('refused');
  }, 600_000);
});
