import { parse } from 'csv-parse/sync';
import {
  accept,
  assign,
  conferenceSteps,
  createConference,
  createSlot,
  createTrack,
  decide,
  SAMPLE_PDF,
  submitTalk,
} from '../support/conference.js';
import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const { person, talkBy, addressOf } = conferenceSteps(platform);
const rate = (client, talk, rating, notes?) => client.post(`/talks/${talk.id}/rate`, { rating, notes });
const csvFor = async (client) => parse(await client.get('/export/talks?format=csv'), { columns: true, bom: true });

test('each reviewer has one rating of a talk, and the statistics add them up', async () => {
  const { api } = platform;
  await createConference(api);
  const [rita, ron] = [await person('Rita', ['reviewer']), await person('Ron', ['reviewer'])];
  const [best, worst] = [await talkBy('Ana', { title: 'The best of all' }), await talkBy('Bo')];
  await talkBy('Cy');
  await Promise.all([rate(rita, best, 1), rate(rita, best, 2)]);
  await rate(rita, best, 5, 'Clear.');
  await rate(ron, best, 4);
  await rate(rita, worst, 1);
  expect(await rita.get(`/talks/${best.id}/rate/mine`)).toMatchObject({ rating: 5, notes: 'Clear.' });
  expect(await ron.get(`/talks/${best.id}/ratings`)).toMatchObject({ total: 2, average: 4.5 });
  expect(await ron.get('/ratings/statistics')).toMatchObject({
    totalRatings: 3,
    totalTalksRated: 2,
    averageRating: 3.33,
    unratedCount: 1,
    toRateCount: 2,
    distribution: { 1: 1, 2: 0, 3: 0, 4: 1, 5: 1 },
    topRatedTalks: [{ title: 'The best of all', averageRating: 4.5 }, { id: worst.id }],
    reviewers: [
      { fullName: 'Rita', ratingCount: 2 },
      { fullName: 'Ron', ratingCount: 1 },
    ],
  });
  await rita.delete(`/talks/${worst.id}/rate`);
  expect((await rita.request('GET', `/talks/${worst.id}/rate/mine`)).status).toBe(404);
  await expect(rate(rita, worst, 6)).rejects.toThrow(/400.*rating/);
});

test('fault 8: an organizer neither rates their own talk nor learns of its ratings, and it is not on their to-do list', async () => {
  const { api } = platform;
  await createConference(api);
  const olga = await person('Olga', ['organizer']);
  const [own, other] = [await submitTalk(olga, { title: 'Her own talk' }), await talkBy('Bo')];
  await rate(api, own, 5, 'A secret note');
  await rate(api, other, 2);

  expectProblem(await olga.request('POST', `/talks/${own.id}/rate`, { body: { rating: 5 } }), 403, 'OWN_TALK');
  expectProblem(await olga.request('GET', `/talks/${own.id}/ratings`), 403, 'OWN_TALK');
  const hidden = { id: own.id, averageRating: null, ratingCount: null };
  expect(await olga.get(`/talks/${own.id}`)).toMatchObject(hidden);
  expect((await olga.get('/talks?sort=-rating')).items).toMatchObject([{ id: other.id }, hidden]);
  expect((await olga.get('/export/talks')).talks).toContainEqual(expect.objectContaining(hidden));
  expect(await csvFor(olga)).toContainEqual(
    expect.objectContaining({ id: own.id, averageRating: '', ratingCount: '' }),
  );
  expect(await olga.get('/ratings/statistics')).toMatchObject({
    totalRatings: 1,
    averageRating: 2,
    toRateCount: 1,
    topRatedTalks: [{ id: other.id }],
  });
  expect((await olga.get('/dashboard/stats')).ratings).toMatchObject({
    totalRatings: 1,
    averageRating: 2,
    talksToRate: 1,
  });
  expect((await olga.get('/talks?toRate=true')).items).toMatchObject([{ id: other.id }]);
});

test('anonymous review hides who speaks from all who rate, until the decision is released', async () => {
  const { api } = platform;
  const conference = await createConference(api, { anonymousReview: true, holdDecisions: true });
  const [ana, rita, olga] = [
    await person('Anastasia'),
    await person('Rita', ['reviewer']),
    await person('Olga', ['organizer']),
  ];
  const talk = await submitTalk(ana, { labelIds: [(await api.post('/labels', { name: 'Rust' })).id] });
  await ana.upload(`/talks/${talk.id}/upload-slides`, SAMPLE_PDF);
  await decide(olga, talk, 'pending');

  const views = ['/talks', `/talks/${talk.id}`, `/talks/${talk.id}/labels`];
  const seen = await Promise.all([
    ...views.map((path) => rita.get(path)),
    ...[...views, '/export/talks', '/export/talks?format=csv', '/dashboard/stats'].map((path) => olga.get(path)),
  ]);
  expect(JSON.stringify(seen)).not.toMatch(new RegExp(`anastasia|${ana.id}`, 'i'));
  expect((await rita.request('GET', `/talks/${talk.id}/slides`)).status).toBe(404);
  expect((await ana.get(`/talks/${talk.id}`)).speaker.fullName).toBe('Anastasia');

  await olga.post(`/conferences/${conference.id}/release-decisions`);
  expect((await rita.get(`/talks/${talk.id}`)).speaker).toMatchObject({ fullName: 'Anastasia', email: null });
  expect((await olga.get(`/talks/${talk.id}`)).speaker.email).toBe(ana.email);
});

test('fault 9: a title that starts like a formula is text in the CSV, and unchanged in the JSON', async () => {
  const { api } = platform;
  await createConference(api);
  const title = '=2+3, a maths talk';
  const { id } = await talkBy('Ana', { title });
  await api.post(`/talks/${id}/speakers`, { userId: addressOf('Bo'), fullName: '@Bo' });
  const { headers, body } = await api.request('GET', '/export/talks?format=csv');
  expect(headers['content-disposition']).toMatch('talks.csv');
  expect(body).toContain(`"'${title}"`);
  expect(await csvFor(api)).toMatchObject([
    { speakerEmail: addressOf('Ana'), coSpeakers: `'@Bo <${addressOf('Bo')}>` },
  ]);
  expect(await api.get('/export/talks')).toMatchObject({ total: 1, talks: [{ title }] });
  expect((await api.get('/export/talks?state=accepted')).total).toBe(0);
});

test('the dashboard counts talks, speakers, slots and labels', async () => {
  const { api } = platform;
  await createConference(api);
  const labelIds = [(await api.post('/labels', { name: 'Rust' })).id];
  const talk = await accept(api, await talkBy('Ana', { labelIds }));
  await decide(api, await talkBy('Ana', { labelIds }), 'rejected', { hold: true });
  await decide(api, await talkBy('Bo', { title: 'The latest of them' }), 'withdrawn');
  const track = await createTrack(api);
  await assign(api, await createSlot(api, track), talk);
  await createSlot(api, track, '11:00', '12:00');
  expect(await api.get('/dashboard/stats')).toMatchObject({
    talks: { total: 3, accepted: 1, submitted: 1, withdrawn: 1, rejected: 0 },
    heldDecisions: { rejected: 1 },
    speakers: { total: 2, respondedToAcceptance: 1 },
    schedule: { totalSlots: 2, assignedSlots: 1, unassignedSlots: 1 },
    labels: { total: 1, mostUsed: [{ name: 'Rust', usageCount: 2 }] },
    recentSubmissions: [{ title: 'The latest of them' }, {}, {}],
  });
});

test("the filter by track tells only organizers a talk's room while the schedule is a draft", async () => {
  const { api } = platform;
  const conference = await createConference(api, { schedulePublished: false });
  const [ana, rita] = [await person('Ana'), await person('Rita', ['reviewer'])];
  const track = await createTrack(api);
  await assign(api, await createSlot(api, track), await accept(api, await submitTalk(ana)));
  const query = `?trackId=${track.id}`;
  const found = async () =>
    (await Promise.all([ana.get(`/talks/mine${query}`), rita.get(`/talks${query}`), api.get(`/talks${query}`)])).map(
      ({ total }) => total,
    );
  expect(await found()).toEqual([0, 0, 1]);
  await api.put(`/conferences/${conference.id}`, { schedulePublished: true });
  expect(await found()).toEqual([1, 1, 1]);
});
