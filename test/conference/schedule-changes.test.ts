import { announcementTime } from '../../domain/conference/schedule-change.js';
import { accept, assign, conferenceSteps, createConference, createSlot, createTrack } from '../support/conference.js';
import { eventually } from '../support/eventually.js';
import { keepHistory } from '../support/histories.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform();
const { person, talkBy, allMailTo, runOf, untilRunSays } = conferenceSteps(platform);
const RUN = 'schedule-change';
const move = (slot, changes) => platform.api.put(`/schedule-slots/${slot.id}`, changes);
const changesOf = async (talk) =>
  (await platform.api.get(`/events?type=talk.scheduleChanged&entityId=${talk.id}`)).items.map(({ data }) => data);

const changeMailTo = (name) =>
  eventually(async () => {
    const mails = (await allMailTo(name)).filter(({ subject }) => !subject.startsWith('Your talk'));
    expect(mails.map(({ subject }) => subject)).toHaveLength(1);
    return mails[0];
  });

async function published(fields = {}) {
  const { api } = platform;
  const conference = await createConference(api, { timeZone: 'America/Chicago', ...fields });
  const talk = await accept(api, await talkBy('Ana'));
  const slot = await assign(api, await createSlot(api, await createTrack(api, { name: 'Main hall' })), talk);
  return { conference, talk, slot };
}

async function endBurst(talk, signal = 'announceNow') {
  await untilRunSays(talk, /^Announcing at/, RUN);
  await runOf(talk, RUN).signal(signal);
  await runOf(talk, RUN).result();
}

test('a burst of edits is one message to speakers and followers, with the first place struck through', async () => {
  const { talk, slot } = await published();
  const [fan, former] = [await person('Fay'), await person('Gil')];
  for (const reader of [fan, former]) await reader.put(`/talks/${talk.id}/follow`);
  await former.delete(`/talks/${talk.id}/follow`);
  await move(slot, { startTime: '11:00' });
  await move(slot, { trackId: (await createTrack(platform.api, { name: 'Room <2>' })).id });
  await move(slot, { startTime: '14:00' });
  await endBurst(talk);

  expect(await changesOf(talk)).toMatchObject([{ changeType: 'time', recipients: 2 }]);
  for (const name of ['Ana', 'Fay']) {
    const { subject, html } = await changeMailTo(name);
    expect(subject).toBe('New time: Durable timers');
    expect(html).toMatch(/<(s|del)\b[^>]*>[^<]*10:00[^]*14:00[^]*<(s|del)\b[^>]*>Main hall<[^]*Room &lt;2&gt;/);
    expect(html).not.toContain('11:00');
  }
  expect((await fan.get('/schedule/following')).items).toMatchObject([{ startTime: '14:00:00' }]);
  await keepHistory('burst', runOf(talk, RUN));
});

test('a new room is announced by itself once the quiet time is over', async () => {
  const { talk, slot } = await published({ scheduleQuietSeconds: 1 });
  await move(slot, { trackId: (await createTrack(platform.api)).id });
  expect((await changeMailTo('Ana')).subject).toBe('New location: Durable timers');
  await keepHistory('quiet', runOf(talk, RUN));
});

test.each([
  ['Canceled', ({ talk }) => platform.api.post(`/talks/${talk.id}/withdraw`)],
  ['Postponed', ({ slot }) => platform.api.delete(`/schedule-slots/${slot.id}`)],
])('followers hear “%s”', async (heading, edit) => {
  const made = await published({ scheduleQuietSeconds: 0 });
  await (await person('Fay')).put(`/talks/${made.talk.id}/follow`);
  await edit(made);
  expect((await changeMailTo('Fay')).subject).toBe(`${heading}: Durable timers`);
});

test('nobody is told of a talk that ends up where it was, or when the operator says so', async () => {
  const { talk, slot } = await published();
  await move(slot, { startTime: '11:00' });
  await move(slot, { startTime: '10:00' });
  await endBurst(talk);
  await move(slot, { startTime: '12:00' });
  await endBurst(talk, 'cancel');
  expect(await changesOf(talk)).toEqual([]);
  await keepHistory('silenced', runOf(talk, RUN));
});

test('drafting tells nobody, and publishing is no change', async () => {
  const { conference, talk, slot } = await published({ schedulePublished: false });
  await move(slot, { startTime: '11:00' });
  expect((await (await person('Fay')).request('PUT', `/talks/${talk.id}/follow`)).status).toBe(404);
  await platform.api.put(`/conferences/${conference.id}`, { schedulePublished: true });
  await move(slot, { startTime: '12:00' });
  await endBurst(talk);
  const { html } = await changeMailTo('Ana');
  expect([html.includes('11:00'), html.includes('10:00')]).toEqual([true, false]);
});

test('a move that is not yet announced waits while the schedule is a draft again', async () => {
  const { conference, talk, slot } = await published();
  const publish = (schedulePublished) => platform.api.put(`/conferences/${conference.id}`, { schedulePublished });
  await move(slot, { startTime: '11:00' });
  await untilRunSays(talk, /^Announcing at/, RUN);
  await publish(false);
  await untilRunSays(talk, /It told 0 people/, RUN);
  await publish(true);
  await endBurst(talk);
  expect((await changeMailTo('Ana')).html).toMatch(/10:00[^]*11:00/);
});

test('each edit starts the quiet time again, but edits that never pause are announced after an hour', () => {
  const at = (minutes) => new Date(minutes * 60_000);
  expect([0, 4, 58].map((minutes) => announcementTime(at(0), at(minutes), 300))).toEqual([at(5), at(9), at(60)]);
});
