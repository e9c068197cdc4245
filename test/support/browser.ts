import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

// The shell comes first, since it needs a third of the processor time.
const executablePath = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);

/** Skipped where there is no Chromium, except in CI. */
export const describeWithBrowser = executablePath || process.env.CI ? describe : describe.skip;

/** It can reach loopback and nothing else. */
export const launchBrowser = () =>
  chromium.launch({
    executablePath,
    args: [
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
      '--autoplay-policy=no-user-gesture-required',
    ],
  });

export async function withPage(work) {
  const browser = await launchBrowser();
  try {
    return await work(await browser.newPage());
  } finally {
    await browser.close();
  }
}

export const follow = (page, name) => page.getByRole('link', { name }).click();

/** Fills in the fields by their labels first. */
export async function press(page, name, values = {}) {
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label, { exact: true }).fill(value);
  await page.getByRole('button', { name, exact: true }).click();
}
