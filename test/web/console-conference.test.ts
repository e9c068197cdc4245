import { describeWithBrowser, press } from '../support/browser.js';
import { accept, createConference, decide, SAMPLE_PDF, submitTalk, SUMMARY } from '../support/conference.js';
import { useConsole } from '../support/console.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });

describeWithBrowser('in the console', () => {
  const { openAs, inDialog, go, see, row, expectLooksFinished } = useConsole(platform);
  const talkBy = (speakerId, title) => submitTalk(platform.api, { speakerId, title });

  test('a speaker submits a talk, adds slides, and confirms the offer', async () => {
    const { api } = platform;
    await createConference(api);
    const { page } = await openAs([], 'conference');
    await inDialog('Submit a talk', 'Submit', { Title: 'Durable timers', Summary: SUMMARY });
    await inDialog('Upload slides', 'Upload', {
      PDF: { name: 'slides.pdf', mimeType: 'application/pdf', buffer: Buffer.from('not a PDF') },
    });
    await see('The file is not a PDF');
    await page.getByLabel('PDF').setInputFiles({ name: 'slides.pdf', mimeType: 'application/pdf', buffer: SAMPLE_PDF });
    await press(page, 'Upload');
    await page.getByRole('link', { name: 'Slides' }).waitFor();
    expect(await page.locator('.tabs a').allTextContents()).toEqual(['Your talks', 'Schedule']);
    await decide(api, (await api.get('/talks')).items[0], 'pending');
    await page.reload();
    await see('There is a place for it.');
    await expectLooksFinished('own-talks');
    await press(page, 'Confirm');
    await api.until('/talks', { items: [{ state: 'accepted' }] });
  });

  test('the organizer of one conference reviews, holds decisions and releases them', async () => {
    const { api } = platform;
    const conference = await createConference(api, { holdDecisions: true });
    await talkBy('ana@x.test', 'Durable timers');
    await talkBy('ben@x.test', 'Yet another framework');
    const { page, person } = await openAs([], 'conference/review');
    await api.post('/role-grants', {
      userId: person.id,
      role: 'organizer',
      target: { type: 'conference', id: conference.id },
    });
    await page.reload();
    const first = page.getByRole('article', { name: 'Durable timers' });
    await first.getByLabel('5', { exact: true }).check();
    await expectLooksFinished('review');
    await press(first, 'Rate', { Notes: 'Clear aims.' });
    await first.waitFor({ state: 'detached' });

    await go('Decide');
    await press(row(/Durable timers.*5.0/), 'Offer');
    await press(row('Yet another framework'), 'Reject');
    await see('Held: 1 to offer, 0 for the waiting list, 1 to reject.');
    await expectLooksFinished('decide');
    expect((await api.get('/talks?state=submitted')).total).toBe(2);
    await inDialog('Release decisions', 'Release');
    await api.until('/talks?sort=title', { items: [{ state: 'pending' }, { state: 'rejected' }] });
  });

  test('an organizer sets a conference up, and schedules it', async () => {
    const { api } = platform;
    const { page } = await openAs(['organizer'], 'conference/settings');
    await inDialog('New conference', 'Create', {
      Name: 'Systems Days',
      'First day': '2100-03-13',
      'Last day': '2100-03-14',
      'Time zone': { label: 'America/Chicago' },
    });
    await page.getByLabel('Hide the speakers').check();
    await press(page, 'Save', { 'The call closes, by your clock': '2099-12-31T23:00' });
    await api.until('/conferences/active', {
      anonymousReview: true,
      schedulePublished: true,
      timeZone: 'America/Chicago',
      submissionsCloseAt: '2099-12-31T23:00:00.000Z',
    });
    await expectLooksFinished('settings');

    await accept(api, await talkBy('ana@x.test', 'Durable timers'));
    await go('Plan');
    await inDialog('Add a room', 'Add', { Name: 'Main hall' });
    await inDialog('Add a slot', 'Add', { From: '09:00', Until: '10:00' });
    await inDialog('Assign a talk', 'Assign');
    await page.getByRole('button', { name: 'Take out' }).waitFor();
    await inDialog('Add a slot', 'Add', { From: '09:30', Until: '10:30' });
    await see('Main hall is taken at that time');
    await press(page, 'Add', { From: '10:00' });
    await see('10:00–10:30');
    await expectLooksFinished('plan');
    await go('Schedule');
    await page.getByRole('heading', { name: '9:00 AM' }).waitFor();
    await expectLooksFinished('schedule');
    expect((await api.get('/schedule')).schedule[0].slots).toMatchObject([{ startsAt: '2100-03-13T15:00:00.000Z' }]);
  });
});
