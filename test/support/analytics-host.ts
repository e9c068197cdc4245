import { eventually } from './eventually.js';
import { useBrowser, useHostSite } from './web-pages.js';

/**
 * A page of another origin that embeds the dashboards as a Kaltura customer's would: it hides one part, answers the
 * handshake, follows the frame's height and sends entry links back. It keeps what it hears in `heard`.
 */
const hostPage = (src, init, { asSrcdoc, firstView }) => `
  <style>body { margin: 0 } iframe { display: block; border: 0 }</style>
  <iframe id="figures" title="Analytics" width="100%" height="800" ${asSrcdoc ? '' : `src="${src}"`}></iframe>
  <script>
    const figures = document.getElementById('figures');
    window.heard = [];
    window.send = (messageType, payload) => figures.contentWindow.postMessage({ messageType, payload }, '*');
    const answers = {
      analyticsInit({ viewsConfig }) {
        viewsConfig.entry.backBtn = null;
        send('init', {
          kalturaServer: { uri: 'https://elsewhere.test', previewUIConfV7: 1 },
          cdnServers: { securedServerUri: 'https://cdn.elsewhere.test' },
          locale: 'en',
          menuConfig: { showMenu: false },
          viewsConfig,
          ...${JSON.stringify(init)},
        });
      },
      analyticsInitComplete: () => send('navigate', ${JSON.stringify(firstView)}),
      updateLayout: ({ height }) => (figures.style.height = height + 'px'),
      navigateTo(url) {
        const [, id] = url.match(/entry\\/(\\w+)/) ?? [];
        if (id) send('navigate', { url: '/analytics/entry', queryParams: { id } });
      },
    };
    addEventListener('message', ({ data }) => (heard.push(data), answers[data.messageType]?.(data.payload)));
    if (${asSrcdoc}) fetch('${src}').then((answer) => answer.text()).then((html) => (figures.srcdoc = html));
  </script>`;

export function useAnalyticsHost(platform) {
  const [web, host] = [useBrowser(), useHostSite()];
  const app = () => web.page.frameLocator('iframe');
  const send = (...message) => web.page.evaluate(`send(...${JSON.stringify(message)})`);
  const heard = async (type) =>
    (await web.page.evaluate('heard')).filter(({ messageType }) => messageType === type).map(({ payload }) => payload);

  return {
    web,
    host,
    app,
    send,
    heard,
    allowHost: () => platform.api.patch('/accounts/current', { settings: { analyticsOrigins: [`${host.url}/`] } }),
    embed: async (init, { asSrcdoc = false, firstView = { url: '/analytics/engagement' } }: any = {}) => {
      const payload = { pid: platform.api.accountId, ...init };
      await host.open(web.page, hostPage(`${platform.url}/analytics/index.html`, payload, { asSrcdoc, firstView }));
    },
    frame: async () => (await web.page.locator('iframe').elementHandle()).contentFrame(),
    go: (view, queryParams?) => send('navigate', { url: `/analytics/${view}`, queryParams }),
    sees: (text) => app().getByText(text).first().waitFor(),
    /** Waits until the elements have these texts. */
    expectTexts: (selector, texts) =>
      eventually(async () => {
        const found = await app().locator(selector).allInnerTexts();
        expect(found.map((text) => text.replace(/\s+/g, ' ').trim())).toEqual(texts);
      }, 30_000),
    expectHeard: (type, payloads) =>
      eventually(async () => expect(JSON.stringify(await heard(type))).toBe(JSON.stringify(payloads)), 30_000),
  };
}
