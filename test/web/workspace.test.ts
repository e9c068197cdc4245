import { describeWithBrowser } from '../support/browser.js';
import { eventually } from '../support/eventually.js';
import { kalturaPartner } from '../support/kaltura.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { storeEntry } from '../support/stored-entries.js';
import { mounted, useWidgets, WIDGETS } from '../support/widgets.js';

const platform = usePlatform({ worker: false });

/** A widget of the host page's own, which prints its settings. */
const OWN_WIDGET = `{
  widgetName: 'acme.widget.echo', runtimeName: 'echo', defaults: { a: 'default', deep: { x: 'default' } },
  settingsSchema: { properties: { a: { type: 'string' } } },
  create: () => ({
    methods: { greet: (name) => 'Hello ' + name },
    mount({ element, settings }) {
      const draw = ({ a, b, c, deep, fails }) => { if (fails) throw new Error('Out of order'); element.textContent = [a, b, c, deep.x, deep.y].join(' '); };
      draw(settings.getData());
      return settings.onChanges(draw);
    },
  }),
}`;

describeWithBrowser('on a host page of another origin', () => {
  const { web, host, script, openHost, embed, published, expectLooksFinished } = useWidgets(platform);
  const service = (name) => `workspace.getService('unisphere.service.${name}')`;
  const styleOf = (locator, property) =>
    locator.evaluate((element, name) => element.ownerDocument.defaultView.getComputedStyle(element)[name], property);
  const searchButton = () => web.page.getByRole('button', { name: 'Search' });

  test.each(['esm', 'scripts'])("the calls of Kaltura's guide work with a KS, by %s", async (fetchStrategy) => {
    const { ks } = await (
      await kalturaPartner(platform.api)
    ).asUser('ana@x.test', { privileges: 'setrole:PLAYBACK_BASE_ROLE,sview:*,appid:my-app' });
    await storeEntry(platform, platform.api, { name: 'Opening keynote' });
    const partnerId = String(platform.api.accountId);
    const page = await embed(
      [
        mounted('search', { kalturaServerURI: 'https://www.kaltura.com', ks, partnerId }),
        mounted('media', { contextType: 'category' }, { type: 'table', target: '#two' }),
      ],
      ks,
      { devops: { fetchStrategy }, ui: { theme: 'light', language: 'en-US' } },
    );
    await page.locator('#two').getByText('Opening keynote').waitFor();
    await script(`
      window.genie = await workspace.getRuntimeAsync('unisphere.widget.genie', 'chat');
      genie.updateSettings({ ks: '${ks}' });
      window.popup = genie.mountVisual({ type: 'popup', target: { target: 'body' }, settings: {} });`);
    expect([await searchButton().count(), await script('return workspace.getStatus()')]).toEqual([2, 'active']);
    await script('genie.unmountVisual(popup.id)');
    expect(await searchButton().count()).toBe(1);
  });

  test.each(['banner', 'popup', 'dialog'])('a %s is drawn on the body', async (type) => {
    const page = await embed(
      [mounted('search', { title: 'Ask the archive' }, { type, target: { target: 'body' } })],
      undefined,
      { ui: { bodyContainer: { zIndex: 77 } } },
    );
    await searchButton().waitFor();
    await expectLooksFinished(type);
    const frame = page.locator(`.frame.${type}`);
    expect([await styleOf(frame, 'position'), await styleOf(frame, 'zIndex')]).toEqual([
      'fixed',
      type === 'dialog' ? 'auto' : '77',
    ]);
    if (type === 'banner') return;
    await page.getByRole('dialog', { name: 'Ask the archive' }).getByRole('button', { name: 'Close' }).click();
    await searchButton().waitFor({ state: 'hidden' });
  });

  test("a widget of the host's own gets its settings from workspace, runtime and visual, and the lowest wins", async () => {
    await openHost({ settings: { a: 'workspace', b: 'workspace', c: 'workspace', deep: { y: 'workspace' } } });
    const heard = await script(`
      window.workspace = await loader(options);
      const heard = [];
      const waited = workspace.getRuntimeAsync('acme.widget.echo', 'echo');
      workspace.onRuntimeLoaded('acme.widget.echo', 'echo', (runtime) => heard.push(runtime.greet('Ana')));
      heard.push(workspace.getRuntime('acme.widget.echo', 'echo'));
      workspace.registerWidget(${OWN_WIDGET});
      window.echo = await workspace.loadRuntime('acme.widget.echo', 'echo', { b: 'runtime', c: 'runtime' });
      echo.mountVisual({ type: 'page', target: { target: 'element', elementId: 'one' }, settings: { c: 'visual' } });
      return [await waited === echo, ...heard];`);
    expect(heard).toEqual([true, null, 'Hello Ana']);
    const text = () => web.page.locator('#one .content').textContent();
    expect(await text()).toBe('workspace runtime visual default workspace');
    await script(`echo.updateSettings({ a: 'new', c: 'new' })`);
    expect(await text()).toBe('new runtime visual default workspace');
    await script('echo.updateSettings({ a: 1 })');
    expect(await text()).toMatch(/settings of acme.widget.echo are wrong. a: .*string/);
    await script(`echo.updateSettings({ a: 'mended' })`);
    expect(await text()).toMatch(/^mended/);
  });

  test('a widget that is unknown, fails to load, throws or has no place takes no other down', async () => {
    await web.page.route('**/runtimes/player.js', (route) => route.abort());
    const echo = {
      widgetName: 'acme.widget.echo',
      runtimeName: 'echo',
      settings: { fails: true },
      visuals: [{ type: 'page', target: 'two' }],
    };
    await openHost({
      runtimes: [
        { widgetName: 'unisphere.widget.agents', runtimeName: 'manager' },
        mounted('player'),
        echo,
        mounted('schedule', {}, { target: '1 nowhere' }),
        mounted('search'),
      ],
    });
    const [statuses, refusal] = await script(`
      const workspace = await loader({ ...options, widgets: [${OWN_WIDGET}] });
      return [
        options.runtimes.map((it) => workspace.getRuntimeStatus(it.widgetName, it.runtimeName)),
        await workspace.getRuntimeAsync('unisphere.widget.agents', 'manager').catch((error) => error.message),
      ];`);
    expect([statuses, refusal]).toEqual([
      ['error', 'error', 'loaded', 'loaded', 'loaded'],
      expect.stringContaining('There is no runtime "manager"'),
    ]);
    expect(await web.page.locator('#two').getByRole('alert').textContent()).toBe('Out of order');
    await searchButton().waitFor();
    await expect(script('await loader({ ...options, appId: undefined })')).rejects.toThrow('needs the option appId');
    await expect(script(`await loader({ ...options, serverUrl: '${host.url}' })`)).rejects.toThrow(
      'runtime.json cannot be read',
    );
  });

  test('styles leak in neither direction', async () => {
    const hostile =
      '<style>html { font-size: 5px } main, main * { color: red !important; letter-spacing: 9px !important; text-transform: uppercase; margin: 30px !important; --tone1: red } button { background: lime }</style><button id="own" class="primary">Own</button>';
    const page = await embed([mounted('search')], undefined, {}, hostile);
    const box = page.getByRole('searchbox');
    expect(await Promise.all(['color', 'fontSize'].map((name) => styleOf(box, name)))).toEqual([
      'rgb(25, 28, 36)',
      '15px',
    ]);
    expect(
      await Promise.all(['letterSpacing', 'textTransform'].map((name) => styleOf(page.locator('.placeholder'), name))),
    ).toEqual(['normal', 'none']);
    expect([
      await styleOf(page.locator('#own'), 'backgroundColor'),
      await styleOf(page.locator('#own'), 'minHeight'),
    ]).toEqual(['rgb(0, 255, 0)', '0px']);
  });

  test('themes are light, dark or custom, and styles can be injected for one runtime', async () => {
    const theme = {
      mode: 'dark',
      palette: { primary: { main: '#006cfa' }, surfaces: { paper: '#0b203c' } },
      typography: { fontSize: 14 },
      shape: { roundness1: 8 },
    };
    await embed([mounted('search')], undefined, { ui: { theme } });
    const looks = () =>
      Promise.all(
        ['backgroundColor', 'borderRadius', 'fontSize', 'colorScheme'].map((name) => styleOf(searchButton(), name)),
      );
    expect(await looks()).toEqual(['rgb(0, 108, 250)', '8px', '14px', 'dark']);
    expect(
      await script(
        `let heard; ${service('theme')}.onThemeChanged((it) => (heard = it)); ${service('theme')}.setTheme('light'); return heard`,
      ),
    ).toBe('light');
    expect(await looks()).toEqual(['rgb(51, 70, 200)', '6px', '15px', 'light']);
    await script(
      `window.styles = ${service('theme')}.injectStyles('unisphere.widget.genie', 'chat', ['button { border-radius: 1px }'])`,
    );
    expect((await looks())[1]).toBe('1px');
    await script('styles.remove()');
    expect((await looks())[1]).toBe('6px');
  });

  test('Hebrew is written from right to left, and a language that we lack in English', async () => {
    await storeEntry(platform, platform.api, { name: 'Opening keynote (1)' });
    const page = await embed([mounted('media', { mode: 'manage' })], platform.api.apiKey);
    await script(`${service('user-settings')}.setLanguage('he-IL')`);
    await page.getByText('מוכן').waitFor();
    const [search, upload] = [
      await page.getByRole('searchbox').boundingBox(),
      await page.getByText('העלאה').boundingBox(),
    ];
    expect(upload.x).toBeLessThan(search.x);
    await expectLooksFinished('hebrew');
    await script(`${service('user-settings')}.setLanguage('not a language')`);
    await page.getByText('Ready').waitFor();
  });

  test('a session that has ended says so, and a new one mends it in place', async () => {
    const partner = await kalturaPartner(platform.api);
    await storeEntry(platform, platform.api, { name: 'Opening keynote' });
    const [first, second] = [await partner.asUser('ana@x.test'), await partner.asUser('ana@x.test', { expiry: 600 })];
    const page = await embed([mounted('media')], first.ks);
    await page.getByText('Opening keynote').waitFor();
    await first.call('session.end');
    await page.getByRole('searchbox').fill('keynote');
    expect(await page.getByRole('alert').textContent()).toMatch('The KS');
    expect(await published('callboard.session.expired')).toHaveLength(1);
    await script(`workspace.session.setData((previous) => ({ ...previous, ks: '${second.ks}' }))`);
    await page.getByText('Opening keynote').waitFor();
    expect([await page.getByRole('alert').count(), await page.getByRole('searchbox').inputValue()]).toEqual([
      0,
      'keynote',
    ]);
  });

  test('kill leaves no element, listener, timer or request behind', async () => {
    const [ana, entry] = [await signUp(platform, 'ana@x.test', []), await storeEntry(platform, platform.api)];
    host.files['/font.css'] = '';
    await openHost({
      session: { ks: ana.accessToken, partnerId: platform.api.accountId },
      ui: { theme: { typography: { webFontUrl: '/font.css' } } },
      runtimes: [
        mounted('inbox'),
        mounted('reactions', { entryId: entry.id }),
        mounted('media', {}, { type: 'dialog', target: 'body' }),
      ],
    });
    const open = new Set();
    web.page
      .on('request', (request) => open.add(request))
      .on('requestfinished', (request) => open.delete(request))
      .on('requestfailed', (request) => open.delete(request));
    const devtools = await web.context.newCDPSession(web.page);
    async function listeners() {
      const { result } = await devtools.send('Runtime.evaluate', { expression: 'window' });
      return (await devtools.send('DOMDebugger.getEventListeners', { objectId: result.objectId })).listeners.map(
        ({ type }) => type,
      );
    }
    await script(`
      window.timers = new Set();
      const [set, clear] = [setTimeout, clearTimeout];
      window.setTimeout = (work, ms) => { const id = set(() => (timers.delete(id), work()), ms); timers.add(id); return id; };
      window.clearTimeout = (id) => (timers.delete(id), clear(id));`);
    await web.page.locator('main').waitFor({ state: 'attached' });
    const before = [await web.page.content(), await listeners()];
    await script(
      `window.workspace = await loader(options); workspace.getRuntime('${WIDGETS.notifications.widgetName}', 'notifications').show({ message: 'Stays long', duration: 600000 })`,
    );
    await web.page.getByText('There are no messages.').waitFor();
    await eventually(() => expect(open.size).toBe(3));
    await script('workspace.kill()');
    expect([await web.page.content(), await listeners()]).toEqual(before);
    await eventually(async () => expect([open.size, await script('return timers.size')]).toEqual([0, 0]), 5000);
    expect(
      await script(
        `return [workspace.getStatus(), ${service('theme')}, workspace.getRuntime('${WIDGETS.inbox.widgetName}', 'engine')]`,
      ),
    ).toEqual(['deactivated', null, null]);
  });

  describe('the services', () => {
    beforeEach(() =>
      embed(
        [mounted('search')],
        undefined,
        {},
        '<iframe title="Ours" data-callboard sandbox="allow-scripts" src="/frame"></iframe><iframe title="An advert" src="/frame"></iframe>',
      ),
    );
    host.files['/frame'] = `<script>heard = []; onmessage = ({ data }) => heard.push(data.payload);</script>`;

    test('pub-sub and storage tell their subscribers, past one that throws', async () => {
      const heard = await script(`
        const [pubSub, storage, heard] = [${service('pub-sub')}, ${service('storage')}, []];
        pubSub.subscribe('my-event', () => { throw new Error('Clumsy'); });
        const unsubscribe = pubSub.subscribe('my-event', (payload) => heard.push(payload));
        for (const id of ['my-event', 'other']) pubSub.emit({ id, version: '1.0', payload: { id } });
        unsubscribe();
        pubSub.emit({ id: 'my-event', version: '1.0', payload: 'late' });
        storage.update('ns', 'selected', 'first');
        storage.subscribe((value) => heard.push(value), { namespace: 'ns', property: 'selected', emitLastValue: true });
        storage.update('ns', 'other', 'no');
        storage.update('ns', 'selected', 'second');
        return [...heard, storage.get('ns', 'other')];`);
      expect(heard).toEqual([{ id: 'my-event' }, 'first', 'second', 'no']);
    });

    test('consent outlasts the workspace, and the logger names who speaks', async () => {
      const logged = web.page.waitForEvent(
        'console',
        (message) => message.type() === 'warning' && message.text().includes('Careful'),
      );
      const approvals = await script(`
        ${service('logger')}.getOrCreateLogger('app', 'mine').warn('Careful');
        const before = ${service('user-settings')}.getUserLegalApproved();
        ${service('user-settings')}.setUserLegalApproved();
        workspace.kill();
        workspace = await loader(options);
        return [before, ${service('user-settings')}.getUserLegalApproved()];`);
      expect([approvals, (await logged).text()]).toEqual([
        [false, true],
        expect.stringContaining('[app:mine] Careful'),
      ]);
    });

    test('iframes talks with the frames that are meant, and no other', async () => {
      const [ours, advert] = await Promise.all(
        ['Ours', 'An advert'].map(async (title) => (await web.page.getByTitle(title).elementHandle()).contentFrame()),
      );
      await script(
        `${service('iframes')}.onQuery('sum', (payload, respond) => respond(payload + 1)); ${service('iframes')}.notifyAll('news', '1.0', 'host', 'hello')`,
      );
      for (const frame of [advert, ours])
        await frame.evaluate(`parent.postMessage({ callboard: 'query', id: 1, type: 'sum', payload: 1 }, '*')`);
      await eventually(async () => expect(await ours.evaluate('heard')).toEqual(['hello', 2]));
      expect(await advert.evaluate('heard')).toEqual([]);
    });

    test("the developer's toolbox runs macros, and loads a runtime from another address", async () => {
      const { page } = web;
      host.files['/mine.js'] =
        `export default { create: () => ({ mount: ({ element }) => void (element.textContent = 'Overridden') }) }`;
      await script(`${service('developer')}.registerMacro('Ping', () => ${service('pub-sub')}.emit({ id: 'pinged' }))`);
      await page.keyboard.press('Control+k');
      await page.getByLabel('genie chat: loaded').fill(`${host.url}/mine.js`);
      await page.getByLabel('Show published events').check();
      await page.getByLabel('Ping').click();
      await page.getByText('pinged').waitFor();
      const shown = (devops) =>
        script(`workspace.kill(); workspace = await loader({ ...options, devops: ${devops} })`).then(() =>
          page.locator('#one .content').textContent(),
        );
      expect([await shown('{}'), await shown('{ toolbox: false }')]).toEqual([
        'Overridden',
        expect.stringContaining('Find the moment'),
      ]);
    });

    test('utils finds, makes and removes visuals, checks a schema and gives the styles', async () => {
      const results = await script(`
        const [utils, names] = [${service('utils')}, ${JSON.stringify(WIDGETS.search)}];
        const count = () => workspace.getRuntime(names.widgetName, 'chat').getVisuals().length;
        const same = utils.createOrGetVisual({ ...names, type: 'popup' }) === utils.createOrGetVisual({ ...names, type: 'popup' });
        const counts = [count(), (utils.removeVisualFromBody(names), count())];
        return [same, counts, utils.validateSchema({ required: ['ks'] }, {}).valid, utils.getRuntimeStyles(names)['--primary-main'], workspace.getService('constructor')];`);
      expect(results).toEqual([true, [2, 1], false, '#3346c8', null]);
    });
  });
});
