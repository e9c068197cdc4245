import { readFileSync } from 'node:fs';
import { ACCESS_COOKIE } from '../../api/http/cookies.js';
import { useAnalyticsHost } from '../support/analytics-host.js';
import { describeWithBrowser, press } from '../support/browser.js';
import { eventually } from '../support/eventually.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { BEHIND_A_PROXY, feedKnownPlays, KNOWN_WEEK, play } from '../support/plays.js';

const platform = usePlatform({ worker: false, settings: BEHIND_A_PROXY });

describeWithBrowser('the dashboards in a page of another origin', () => {
  const { web, host, app, send, heard, allowHost, embed, frame, go, sees, expectTexts, expectHeard } =
    useAnalyticsHost(platform);
  const firstView = { url: '/analytics/engagement', queryParams: KNOWN_WEEK };
  const TOTALS = ['4', '3', '20', '50%'];
  let known;
  beforeEach(async () => {
    known = await feedKnownPlays(platform);
    await allowHost();
  });
  async function open(init = {}) {
    await embed({ ks: known.ks, ...init }, { firstView });
    await sees('2025');
  }
  const styleOf = async (property) => (await frame()).evaluate(`getComputedStyle(document.body).${property}`);

  test.each([false, true])('shake hands, fit the frame and drill down into an entry (srcdoc: %s)', async (asSrcdoc) => {
    await embed({ ks: known.ks }, { asSrcdoc });
    await expectHeard('analyticsInitComplete', [undefined]);
    expect(await heard('analyticsInit')).toMatchObject([
      { menuConfig: { showMenu: true }, viewsConfig: { entry: { totals: { social: { likes: {} } } } } },
    ]);
    await expectTexts('dd.figure', ['0', '0', '0', '0%']);
    await send('updateFilters', { queryParams: KNOWN_WEEK });
    await expectTexts('dd.figure', TOTALS);
    await expectTexts('[data-part=topVideos] tbody tr', ['Keynote <b> 3 3 18 58.3%', '=Workshop 1 1 2 25%']);
    await expectTexts('[data-part=miniPeakDay] .figure', ['Mar 3']);
    await eventually(async () =>
      expect(
        await (await frame()).evaluate('[innerHeight > 1000, document.documentElement.scrollHeight - innerHeight]'),
      ).toEqual([true, 0]),
    );

    await app().getByRole('button', { name: 'Keynote <b>' }).first().click();
    await expectHeard('navigateTo', [
      `/content/entries/entry/${known.keynote.id.replaceAll('-', '')}?dateFrom=2025-03-01&dateTo=2025-03-07`,
    ]);
    await expectHeard('scrollTo', ['0']);
    await expectTexts('h1', ['Keynote <b>']);
    await expectTexts('dd.figure', ['3', '3', '18', '58.3%', '1']);
    await expectTexts('[data-part=impressions] .amount', [
      '4 · 100%',
      '3 · 75%',
      '3 · 75%',
      '2 · 50%',
      '1 · 25%',
      '1 · 25%',
    ]);
    await expectTexts('nav, button:has-text("Back")', []);
  });

  test('each dashboard and drill-down shows the figures of the known plays', async () => {
    await open();
    await go('technology');
    await expectTexts('[data-part=devices] .legend li', ['Desktop 3 · 75%', 'Phone 1 · 25%']);
    await expectTexts('[data-part=topBrowsers] tbody tr', ['Chrome 2 1', 'Firefox 1 1', 'Safari 1 1']);
    await go('geo-location');
    await expectTexts('[data-part=countries] tbody tr', ['Germany 3 2 15 50%', 'France 1 1 5 50%']);
    await go('content-interactions');
    await expectTexts('dd.figure', ['1', '1', '0', '1', '1', '0', '0']);
    await go('category', { id: known.main.id });
    await expectTexts('dd.figure', ['3', '3', '18', '58.3%']);
    await go('user', { id: 'ben@x.test' });
    await expectTexts('dd.figure', ['1', '3', '25%', '0', '0', '0']);
    await go('contributors', { dateBy: 'last7days' });
    await expectTexts('dd.figure', ['2', '11', '2']);
    await go('enduser');
    await expectTexts('dd.figure', ['4 kB', '4 kB', '0 kB']);
    for (const [view, id, text] of [
      ['entry-webcast', 1, 'Callboard has no webcasts.'],
      ['playlist', 1, 'Callboard has no playlists.'],
      ['entry', undefined, 'This view needs an id.'],
      ['category', 99999, /no such category/i],
      ['nonsense', undefined, 'There is no such view.'],
    ]) {
      await go(view, { id });
      await sees(text);
    }
  });

  test('a host that is not allowed, and a session that is bad or may not, get a message and no figures', async () => {
    const { ks, partner } = known;
    for (const [init, message] of [
      [{ ks: 'stale' }, 'The session is not valid.'],
      [{ ks: (await partner.asUser('ben@x.test')).ks }, 'analytics:read'],
      [{}, 'has no ks'],
    ]) {
      await embed(init);
      await sees(message);
    }
    await platform.api.patch('/accounts/current', { settings: { analyticsOrigins: ['https://other.test'] } });
    await embed({ ks, customStyle: { baseClassName: 'theirs', css: 'h1 { display: none }' } });
    await sees(`${host.url} may not embed`);
    expect([await heard('analyticsInitComplete'), await app().locator('h1').isVisible()]).toEqual([[], true]);
  });

  test('a session that ends is told of, and a new one carries on where it was', async () => {
    await open();
    await platform.api.post('/kaltura-sessions/end', { ks: known.ks });
    await go('technology');
    await press(app(), 'Sign in again');
    await expectHeard('logout', [undefined]);
    await send('updateConfig', { ks: (await known.partner.asAdmin({ userId: 'fresh' })).ks });
    await expectTexts('h1, .period', ['Technology', 'Mar 1, 2025 – Mar 7, 2025']);
    await expectHeard('analyticsInitComplete', [undefined]);
  });

  test('messages from another frame than the host are passed over', async () => {
    await open();
    await (await frame()).evaluate(`postMessage({ messageType: 'setLanguage', payload: 'de' }, '*')`);
    await go('technology');
    await expectTexts('h1', ['Technology']);
  });

  test('viewsConfig, the menu, the style and the contrast theme are as the host says', async () => {
    await open({
      menuConfig: {},
      customStyle: { baseClassName: 'mine', css: 'body.mine { background: rgb(1, 2, 3) }' },
    });
    expect(await styleOf('backgroundColor')).toBe('rgb(1, 2, 3)');
    await press(app(), 'Geo Location');
    await expectTexts('h1, [aria-current]', ['Geo Location', 'Geo Location']);

    const items = [{ id: 'one', label: 'Our keynote', link: `/analytics/entry?id=${known.keynote.id}` }];
    const entry = {
      export: null,
      refineFilter: null,
      totals: { social: null },
      geo: null,
      devices: null,
      syndication: null,
    };
    await send('updateConfig', { menuConfig: { items }, viewsConfig: { entry } });
    await expectTexts('nav button', ['Our keynote']);
    await press(app(), 'Our keynote');
    await expectTexts('h2, header button', ['Preview', 'How far viewers get', 'Over time', 'Viewers']);
    await expectTexts('dd.figure', ['3', '3', '18', '58.3%']);

    await send('toggleContrastTheme');
    await eventually(async () => expect(await styleOf('color')).toBe('rgb(0, 0, 0)'));
    await send('updateConfig', { theme: 'dark' });
    await eventually(async () => expect(await styleOf('color')).toBe('rgb(255, 255, 255)'));
  });

  test('it speaks ten languages, writes dates as told, and logs as much as told', async () => {
    await open({ dateFormat: 'day-month-year' });
    await expectTexts('.period', ['01/03/2025 – 07/03/2025']);
    await go('geo-location');
    for (const [locale, title, country] of [
      ['de', 'Standorte', 'Deutschland'],
      ['es', 'Ubicación', 'Alemania'],
      ['fr', 'Localisation', 'Allemagne'],
      ['ja', '地域', 'ドイツ'],
      ['nl', 'Locatie', 'Duitsland'],
      ['pt_br', 'Localização', 'Alemanha'],
      ['ru', 'География', 'Германия'],
      ['zh_hans', '地理位置', '德国'],
      ['zh_hant', '地理位置', '德國'],
      ['en', 'Geo Location', 'Germany'],
    ]) {
      await send('setLanguage', locale);
      await expectTexts('h1, [data-part=countries] tr:first-child .name', [title, country]);
    }
    const logged: string[] = [];
    web.page.on('console', (message) => logged.push(message.text()));
    await send('updateMultiAccount', { multiAccount: true });
    await sees('Callboard has no sub-accounts.');
    await send('setLogsLevel', { level: 'debug' });
    await eventually(async () => (await go('live'), expect(logged).toContain('[analytics] Received navigate')));
    expect(logged.join()).not.toContain('updateMultiAccount');
  });

  test('a reader chooses dates, compares, filters and exports, and the host hears of each dialog', async () => {
    await open({ kalturaServer: { exportRoute: 'https://host.test/export?id=' } });
    await app().getByLabel('Comparison').selectOption('previousPeriod');
    await expectTexts('[data-metric=plays]', ['Plays 4 +300% (1)']);
    await app().getByLabel('Period').selectOption('choose');
    await press(app(), 'Apply', {
      'First day': '2025-03-04',
      'Last day': '2025-03-05',
      'Compare with the period that begins on': '2025-03-02',
    });
    await expectTexts('[data-metric=minutesViewed]', ['Minutes viewed 8 -33.3% (12)']);
    await press(app(), 'Filter');
    await app().getByLabel('Countries').selectOption('France');
    await press(app(), 'Apply');
    await expectTexts('dd.figure', ['1', '1', '5', '50%']);

    await press(app(), 'Export');
    const saved = async (button) =>
      readFileSync(
        await (await Promise.all([web.page.waitForEvent('download'), press(app(), button)]))[0].path(),
        'utf8',
      );
    const csv = await saved('CSV: Sites');
    expect(csv).toBe('\uFEFFdomain,plays,previous.plays\r\nb.test,1,0\r\n');
    const link = await app().locator('dialog li', { hasText: 'Sites' }).getByRole('link').getAttribute('href');
    await go('export', { id: new URL(link).searchParams.get('id') });
    expect(await saved('Download')).toBe(csv);
    for (const type of ['modalOpened', 'modalClosed']) await expectHeard(type, Array(3).fill(undefined));

    await go('engagement');
    await app().getByLabel('Period').selectOption('currentYear');
    await sees(`Jan 1, ${new Date().getUTCFullYear()}`);
    await send('updateFilters', { queryParams: { dateBy: 'someday' } });
    await sees(/dateBy/);
  });

  test('a link comes back as it went, Back follows prevRoute, and the host can narrow everything', async () => {
    await open();
    await press(app(), 'Ben');
    const [url] = await eventually(
      async () => (expect(await heard('navigateTo')).toHaveLength(1), heard('navigateTo')),
    );
    await send('navigate', { url, prevRoute: '/analytics/technology' });
    await expectTexts('h1', ['Ben']);
    // By key, since the host is still resizing the frame, and a click can miss.
    await app().getByRole('button', { name: 'Back', exact: true }).press('Enter');
    await expectHeard('navigateBack', [undefined]);
    await expectTexts('h1', ['Technology']);

    await open({ predefinedFilter: { ownerIdsIn: 'ana@x.test' }, customData: { disableUserDrilldown: true } });
    await expectTexts('[data-part=highlights] tbody tr:has-text("Ben")', ['Ben 1 3 25%']);
    await expectTexts('dd.figure, button:has-text("Ben")', ['3', '3', '18', '58.3%']);
    await open({ customData: { eventSessionEntries: known.workshop.id } });
    await expectTexts('dd.figure', ['1', '1', '2', '25%']);
  });

  test('the real-time view follows new plays', async () => {
    await open({ live: { pollInterval: 1 } });
    await go('live');
    await expectTexts('[data-metric=plays] dd', ['0']);
    await play(platform.api, known.keynote, { seconds: 60 });
    await expectTexts('[data-metric=plays] dd', ['1']);
  });

  test("on Callboard's own origin the cookie is the session, and the page works by itself", async () => {
    const { accessToken } = await signUp(platform, 'olga@x.test', ['organizer']);
    await web.context.addCookies([{ name: ACCESS_COOKIE, value: accessToken, url: platform.url }]);
    await web.page.route('**/ours', (route) =>
      route.fulfill({
        contentType: 'text/html',
        body: `<iframe src="/analytics/index.html"></iframe><script>onmessage = ({ data, source }) => data.messageType === 'analyticsInit' && source.postMessage({ messageType: 'init', payload: {} })</script>`,
      }),
    );
    await web.page.goto(`${platform.url}/ours`);
    await expectTexts('h1', ['Engagement']);

    await web.page.goto(`${platform.url}/analytics/index.html`);
    await press(web.page, 'Contributors');
    await web.page.getByRole('button', { name: 'carl' }).click();
    await web.page.getByRole('heading', { name: 'carl' }).waitFor();
  });
});
