import { expectFinished, useBrowser, useHostSite } from './web-pages.js';

export const WIDGETS = {
  search: { widgetName: 'unisphere.widget.genie', runtimeName: 'chat' },
  media: { widgetName: 'unisphere.widget.media-manager', runtimeName: 'kaltura-items-media-manager' },
  notifications: { widgetName: 'unisphere.widget.notifications', runtimeName: 'notifications' },
  inbox: { widgetName: 'unisphere.widget.in-app-messaging', runtimeName: 'engine' },
  reactions: { widgetName: 'unisphere.widget.reactions', runtimeName: 'showcase' },
  player: { widgetName: 'callboard.widget.player', runtimeName: 'player' },
  schedule: { widgetName: 'callboard.widget.schedule', runtimeName: 'schedule' },
};

export const mounted = (widget, settings = {}, visual = {}) => ({
  ...WIDGETS[widget],
  settings,
  visuals: [{ type: 'page', target: 'one', settings: {}, ...visual }],
});

/** Widgets on a host page of another origin, which has the globals `loader`, `options`, `workspace` and `published`. */
export function useWidgets(platform) {
  const [web, host] = [useBrowser(), useHostSite()];
  const serverUrl = () => `${platform.url}/widgets/v1`;
  /** Runs the body of an async function in the host page. */
  const script = (body) => web.page.evaluate(`(async () => { ${body} })()`);

  async function openHost(given = {}, html = '') {
    await host.open(web.page, `${html}<main style="max-width: 900px"><div id="one"></div><div id="two"></div></main>`);
    const options = {
      serverUrl: serverUrl(),
      appId: 'test',
      appVersion: '1',
      session: { partnerId: platform.api.accountId },
      runtimes: [],
      ...given,
    };
    await script(
      `window.options = ${JSON.stringify(options)}; window.loader = (await import('${serverUrl()}/loader/index.esm.js')).loader;`,
    );
  }

  async function embed(runtimes, ks?, options = {}, html = '') {
    await openHost({ runtimes, session: { ks, partnerId: platform.api.accountId }, ...options }, html);
    await script(`
      window.workspace = await loader(options);
      window.published = [];
      workspace.getService('unisphere.service.pub-sub').subscribe('*', (_, event) => published.push(event));`);
    return web.page;
  }

  const published = async (id) =>
    (await script('return published')).filter((event) => event.id === id).map(({ payload }) => payload);
  const setTheme = (theme) => script(`workspace.getService('unisphere.service.theme').setTheme('${theme}')`);
  const expectLooksFinished = (name) => expectFinished(web.page, `widget-${name}`, { setTheme });

  return { web, host, serverUrl, script, openHost, embed, published, expectLooksFinished };
}
