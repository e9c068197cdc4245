import { conferenceSteps, createConference, decide, tokenIn } from '../support/conference.js';
import { keepHistory } from '../support/histories.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ timeSkipping: true });
const { talkBy, mailsTo, runOf, untilRunSays, noticesOf } = conferenceSteps(platform);
const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const stateOf = async (talk) => (await platform.api.get(`/talks/${talk.id}`)).state;
const sleepUntil = async (time) => platform.clock.sleep(time - (await platform.clock.currentTimeMs()));

/** Waits until the offer is out, and gives its deadline. */
async function deadlineOf(talk) {
  await untilRunSays(talk, /^Waiting for an answer/);
  return Date.parse((await platform.api.get(`/talks/${talk.id}`)).acceptanceDeadline);
}

async function offer(name) {
  const talk = await decide(platform.api, await talkBy(name), 'pending');
  const deadline = await deadlineOf(talk);
  await mailsTo(name);
  return { ...talk, deadline };
}

async function waiting(name, more = {}) {
  const talk = await decide(platform.api, await talkBy(name), 'waitingList', more);
  await mailsTo(name);
  return talk;
}

test('speakers are reminded three days and one day before the deadline, at which the offer lapses', async () => {
  await createConference(platform.api);
  const talk = await offer('Ana');
  expect(Math.round((talk.deadline - (await platform.clock.currentTimeMs())) / HOUR)).toBe(7 * 24);
  const told = ['offer'];
  for (const [days, notice] of [
    [3, 'reminder'],
    [1, 'reminder'],
    [0, 'lapse'],
  ] as const) {
    await sleepUntil(talk.deadline - days * DAY - HOUR);
    expect([await stateOf(talk), await noticesOf(talk)]).toEqual(['pending', told]);
    await platform.clock.sleep(HOUR + 1000);
    await mailsTo('Ana', told.push(notice));
  }
  expect([await stateOf(talk), await noticesOf(talk)]).toEqual(['lapsed', told]);
  await untilRunSays(talk, 'The talk is lapsed');
  await keepHistory('lapsed', runOf(talk));
});

test('an answer ends the reminders', async () => {
  await createConference(platform.api);
  const talk = await offer('Ana');
  await sleepUntil(talk.deadline - 2 * DAY);
  const [, reminder] = await mailsTo('Ana', 2);
  await platform.api.post('/talk-offers/respond', { token: tokenIn(reminder), accept: true });
  await untilRunSays(talk, 'The talk is accepted');
  await sleepUntil(talk.deadline + DAY);
  expect([await stateOf(talk), await noticesOf(talk)]).toEqual(['accepted', ['offer', 'reminder']]);
});

test('a deadline that is moved holds in place of the old one', async () => {
  await createConference(platform.api, { reminderDays: [] });
  const talk = await offer('Ana');
  const later = new Date(talk.deadline + 5 * DAY).toISOString();
  await platform.api.put(`/talks/${talk.id}/acceptance-deadline`, { acceptanceDeadline: later });
  await untilRunSays(talk, later);
  await sleepUntil(talk.deadline + 4 * DAY);
  expect(await stateOf(talk)).toBe('pending');
  await platform.clock.sleep(DAY + 1000);
  await untilRunSays(talk, 'The talk is lapsed');
  await keepHistory('deadline-moved', runOf(talk));
});

test('a place that lapses or is declined goes down the waiting list: by rank, and then by rating', async () => {
  const { api, clock } = platform;
  await createConference(api, { offerWaitingList: true, reminderDays: [] });
  const [worse, better, ranked] = [
    await waiting('Di'),
    await waiting('Cy'),
    await waiting('Bo', { waitingListRank: 1 }),
  ];
  for (const [{ id }, rating] of [
    [worse, 2],
    [better, 5],
    [ranked, 1],
  ])
    await api.post(`/talks/${id}/rate`, { rating });
  const first = await offer('Ana');

  await sleepUntil(first.deadline + 1000);
  const deadline = await deadlineOf(ranked);
  expect(Math.round((deadline - (await clock.currentTimeMs())) / HOUR)).toBe(7 * 24);
  expect(await Promise.all([first, ranked, better, worse].map(stateOf))).toEqual([
    'lapsed',
    'pending',
    'waitingList',
    'waitingList',
  ]);
  await api.post('/talk-offers/respond', { token: tokenIn((await mailsTo('Bo', 2))[1]), accept: false });
  await mailsTo('Cy', 2);
  expect(await Promise.all([ranked, better, worse].map(stateOf))).toEqual(['declined', 'pending', 'waitingList']);
  await keepHistory('place-passed-on', runOf(first));
});

test('the waiting list is left alone unless the organizer wants it offered', async () => {
  await createConference(platform.api, { reminderDays: [] });
  const [next, first] = [await waiting('Bo'), await offer('Ana')];
  await sleepUntil(first.deadline + 1000);
  await untilRunSays(first, 'Nothing is left to do. The talk is lapsed');
  expect(await stateOf(next)).toBe('waitingList');
});
