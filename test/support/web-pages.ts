import { mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { launchBrowser } from './browser.js';
import { startLoopbackHttp } from './loopback-http.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const WIDTHS = { desktop: 1280, phone: 390 };

/** One browser for a test file, and a new `web.page` for each test. An error that no script catches fails the test. */
export function useBrowser() {
  const web: any = {};
  let browser;
  beforeAll(async () => (browser = await launchBrowser()));
  afterAll(() => browser.close());
  beforeEach(async () => {
    web.context = await browser.newContext({ timezoneId: 'UTC', locale: 'en-US', reducedMotion: 'reduce' });
    web.page = await web.context.newPage();
    web.uncaught = [];
    web.page.on('pageerror', (error) => web.uncaught.push(error.message));
  });
  afterEach(async () => {
    await web.context.close();
    if (web.uncaught.length > 0) throw new Error(`The page threw: ${web.uncaught.join('; ')}`);
  });
  return web;
}

/** Somebody else's site, on another origin than Callboard's. `host.open(page, body)` shows a page of it. */
export function useHostSite() {
  let server;
  const host: any = {
    files: {},
    async open(page, body) {
      host.files['/'] =
        `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Host</title><body>${body}`;
      await page.goto(host.url);
    },
  };
  beforeAll(async () => {
    server = await startLoopbackHttp(({ path }) => ({
      status: path in host.files ? 200 : 404,
      headers: { 'content-type': path.endsWith('.js') ? 'text/javascript' : 'text/html' },
      body: host.files[path],
    }));
    host.url = `http://localhost:${server.port}`;
  });
  afterAll(() => server.close());
  return host;
}

/**
 * Light and dark, axe finds no serious fault, and at both widths nothing runs over the side. With SCREENSHOTS set to a
 * folder, each of the four is saved there. `frame` is the one to check, if it is not the page's own.
 */
export async function expectFinished(
  page,
  name,
  { setTheme = (colorScheme) => page.emulateMedia({ colorScheme }), frame = page }: any = {},
) {
  await frame.evaluate(AXE);
  for (const [theme, size] of [
    ['dark', 'phone'],
    ['dark', 'desktop'],
    ['light', 'phone'],
    ['light', 'desktop'],
  ]) {
    await page.setViewportSize({ width: WIDTHS[size], height: 800 });
    await setTheme(theme);
    await frame.evaluate('new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))');
    if (process.env.SCREENSHOTS) {
      mkdirSync(process.env.SCREENSHOTS, { recursive: true });
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${size}-${theme}.png`), fullPage: true });
    }
    const overflow = await frame.evaluate('document.documentElement.scrollWidth - innerWidth');
    expect({ name, size, overflows: overflow > 0 }).toEqual({ name, size, overflows: false });
    if ((theme === 'dark') === (size === 'phone'))
      expect({ name, theme, faults: await seriousFaults(frame) }).toEqual({ name, theme, faults: [] });
  }
}

async function seriousFaults(frame) {
  // Whether a video has captions is up to those who upload it.
  const { violations } = await frame.evaluate(
    `axe.run({ iframes: false, preload: false, resultTypes: ['violations'], rules: { 'video-caption': { enabled: false } } })`,
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 150)} ${failureSummary}`),
    );
}
