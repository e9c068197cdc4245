import { describeWithBrowser } from '../support/browser.js';
import { eventually } from '../support/eventually.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { rowsOf, totalsOf } from '../support/plays.js';
import { ingested, sampleVideo } from '../support/sample-media.js';
import { mounted, useWidgets } from '../support/widgets.js';

const platform = usePlatform();

describeWithBrowser("the widgets' analytics service", () => {
  const { web, script, embed } = useWidgets(platform);
  const analytics = `workspace.getService('unisphere.service.kaltura-analytics')`;

  test.each([
    ['the viewer leaves the page', () => web.page.goto('about:blank')],
    ['the workspace is killed', () => script('workspace.kill()')],
  ])('counts a real play to its last second when %s', async (_, leave) => {
    const { id } = await ingested(platform.api, {}, sampleVideo({ seconds: 30 }).bytes);
    const ana = await signUp(platform, 'ana@x.test', []);
    await embed([mounted('player', { entryId: id, autoplay: true, ks: ana.accessToken })]);
    await eventually(async () =>
      expect(await web.page.locator('video').evaluate((it) => it.currentTime)).toBeGreaterThan(2),
    );
    await leave();
    await eventually(
      async () => expect((await totalsOf(platform.api, 'playback')).minutesViewed * 60).toBeGreaterThan(1.5),
      20_000,
    );
    for (const [groupBy, key] of [
      ['user', 'Ana'],
      ['domain', 'localhost'],
      ['device', 'desktop'],
    ])
      expect(await rowsOf(platform.api, 'playback', { groupBy, metrics: 'plays,impressions' })).toEqual([[key, 1, 1]]);
    await eventually(async () => expect((await totalsOf(platform.api, 'bandwidth')).servedBytes).toBeGreaterThan(1000));
  });

  test("sends a host's own events in one batch, and again if the answer is lost, and each counts once", async () => {
    await embed([]);
    const batches: number[] = [];
    await web.page.route('**/analytics/app-events', async (route) => {
      batches.push(route.request().postDataJSON().events.length);
      if (batches.length > 1) return route.continue();
      await route.fetch();
      return route.abort();
    });
    const answered = web.page.waitForResponse('**/analytics/app-events');
    await script(`
      ${analytics}.registerUnisphereApp({ analyticsAppId: 'my-app', appVersion: '1.0' });
      for (const target of ['button', 'link']) ${analytics}.report('my-app', { eventType: 'click', target });`);
    expect([await (await answered).json(), batches]).toEqual([{ recorded: 0, ignored: 2 }, [2, 2]]);
    expect((await platform.api.get('/analytics/app-events')).items).toContainEqual(
      expect.objectContaining({ appId: 'my-app', appVersion: '1.0', type: 'click', data: { target: 'link' } }),
    );
    expect(await rowsOf(platform.api, 'apps', { groupBy: 'eventType' })).toEqual([['click', 2]]);
  });
});
