import { press } from './browser.js';
import { signUp } from './people.js';
import { expectFinished, useBrowser } from './web-pages.js';

/** The console in a browser. */
export function useConsole(platform) {
  const web = useBrowser();
  const addressOf = (name) => `${name}@a${platform.api.accountId}.test`;

  /** Signs somebody new in by cookie, and opens a view. */
  async function openAs(roles, view, name = 'olga') {
    const person = await signUp(platform, addressOf(name), roles);
    await web.context.addCookies([
      { name: 'callboard_access', value: person.accessToken, url: platform.url },
      { name: 'callboard_refresh', value: person.refreshToken, url: platform.url },
    ]);
    await web.page.goto(`${platform.url}/#/${view}`);
    return { page: web.page, person };
  }

  /** Opens a dialog by its button, fills it in and sends it. A value for a list chooses by its label. */
  async function inDialog(opener, submit, values = {}, within = web.page) {
    await press(within, opener);
    const dialog = web.page.getByRole('dialog').last();
    for (const [label, value] of Object.entries<any>(values)) {
      const field = dialog.getByLabel(label).first();
      await (value.buffer ? field.setInputFiles(value) : value.label ? field.selectOption(value) : field.fill(value));
    }
    await press(dialog, submit);
  }

  const go = (name) => web.page.getByRole('link', { name, exact: true }).last().click();
  const see = (text) => web.page.getByText(text).first().waitFor();
  const row = (name) => web.page.getByRole('row', { name });

  async function expectLooksFinished(name) {
    await web.page.getByText('Loading…').first().waitFor({ state: 'detached' });
    await expectFinished(web.page, `console-${name}`);
  }

  return { web, addressOf, openAs, inDialog, go, see, row, expectLooksFinished };
}
