import { describeWithBrowser, press } from '../support/browser.js';
import { createConference, submitTalk, SUMMARY } from '../support/conference.js';
import { useConsole } from '../support/console.js';
import { eventually } from '../support/eventually.js';
import { usePlatform } from '../support/platform.js';
import { createTemplate } from '../support/sending.js';
import { storeEntry } from '../support/stored-entries.js';

const platform = usePlatform({ worker: false });

describeWithBrowser('the console keeps', () => {
  const { web, openAs, go, see, row } = useConsole(platform);

  test('a dialog open when its file chooser is dismissed', async () => {
    const { page } = await openAs(['organizer'], 'messages/imports');
    await press(page, 'Import a file');
    await page.getByLabel('CSV').dispatchEvent('cancel', { bubbles: true });
    await page.getByLabel('Put them in the group').fill('Guests');
    expect(await page.getByRole('dialog').count()).toBe(1);
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  });

  test('a summary that has been written, in spite of Escape', async () => {
    await createConference(platform.api);
    const { page } = await openAs([], 'conference');
    await press(page, 'Submit a talk');
    await page.getByLabel('Summary').fill(SUMMARY);
    for (let times = 0; times < 2; times++) await page.keyboard.press('Escape');
    await press(page, 'Submit', { Title: 'Durable timers' });
    await platform.api.until('/talks', { items: [{ shortSummary: SUMMARY }] });
  });

  test('a template that is not saved, until that is discarded', async () => {
    const { id, subject } = await createTemplate(platform.api);
    const { page } = await openAs(['organizer'], `messages/templates/${id}`);
    await page.getByLabel('Subject').fill('Half a thought');
    await go('People');
    await page.goBack();
    await page.reload();
    expect(await page.getByLabel('Subject').inputValue()).toBe('Half a thought');
    await press(page, 'Discard the changes');
    await page.getByRole('button', { name: 'Send…' }).waitFor();
    expect(await page.getByLabel('Subject').inputValue()).toBe(subject);
  });

  test('the chosen conference over a reload, and its figures in step with its list', async () => {
    const { api } = platform;
    const other = await createConference(api, { name: 'Side Event' });
    await createConference(api);
    await web.page.clock.install();
    const { page } = await openAs(['organizer'], 'conference/decide');
    await page.getByLabel('Conference').selectOption('Side Event');
    await page.reload();
    await see('Nothing has been submitted yet.');
    expect(await page.locator('h1').textContent()).toBe('Side Event');
    await submitTalk(api, { speakerId: 'ana@x.test', conferenceId: other.id });
    await page.clock.fastForward(15_000);
    await row('Durable timers').waitFor();
    await eventually(async () => expect(await page.locator('dd').first().textContent()).toBe('1'));
  });

  test("an entry's evidence up to date while it is watched", async () => {
    const { id } = await storeEntry(platform, platform.api, { moderationStatus: 'flaggedForReview' });
    await web.page.clock.install();
    const { page } = await openAs(['moderator'], 'moderation');
    await see('It has not been analysed.');
    await platform.api.post(`/entries/${id}/flags`, { flagType: 'copyright', comments: 'That is my song.' });
    await page.clock.fastForward(10_000);
    expect(await page.locator('section', { hasText: 'Reports from viewers' }).textContent()).toMatch(
      'That is my song.',
    );
  });

  test('asking through an outage', async () => {
    const { page } = await openAs(['admin'], '');
    await see('Nothing is running.');
    await page.route('**/api/v1/work', (route) => route.abort(), { times: 1 });
    await see('The server cannot be reached.');
    await page.getByRole('alert').waitFor({ state: 'detached' });
    expect(await page.getByText('Nothing is running.').count()).toBe(1);
  });

  test("a moderator's keys working over the queue's pages, with the entry in view", async () => {
    for (let count = 0; count < 21; count++)
      await storeEntry(platform, platform.api, { name: `Clip ${count}`, moderationStatus: 'pendingModeration' });
    const names = (await platform.api.get('/moderation/queue?pageSize=21')).items.map(({ name }) => name);
    await web.page.setViewportSize({ width: 390, height: 800 });
    const { page } = await openAs(['moderator'], 'moderation');
    const current = page.locator('.queue [aria-current=true] strong');
    const untilAt = (place) => eventually(async () => expect(await current.textContent()).toBe(names[place]));
    await page.getByRole('button', { name: 'Next' }).click();
    await untilAt(20);
    await page.keyboard.press('k');
    await untilAt(19);
    await eventually(async () => expect((await current.boundingBox()).y).toBeLessThan(400));
    await page.keyboard.press('j');
    await untilAt(20);
  });
});
