import { conferenceSteps, createConference, createTrack, decide, submitTalk, SUMMARY } from '../support/conference.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const { person, talkBy, addressOf } = conferenceSteps(platform);
const titlesAt = async (client, path) => (await client.get(path)).items.map(({ title }) => title).toSorted();
const attempt = (client, fields = {}) =>
  client.request('POST', '/talks', { body: { title: 'Durable timers', shortSummary: SUMMARY, ...fields } });

describe('conferences', () => {
  test('one is active at a time, and anybody can read it', async () => {
    const { api } = platform;
    const visitor = (path) =>
      httpClient(api.url, undefined).request('GET', path, { headers: { 'x-account': String(api.accountId) } });
    expectProblem(await visitor('/conferences/active'), 404, 'NO_ACTIVE_CONFERENCE');
    const made = await Promise.all(['One', 'Two', 'Three'].map((name) => createConference(api, { name })));
    expect((await api.get('/conferences?isActive=true')).total).toBe(1);
    await api.put(`/conferences/${made[1].id}`, { isActive: true });
    expect((await visitor('/conferences/active')).body).toMatchObject({
      name: 'Two',
      timeZone: 'UTC',
      takesSubmissions: true,
    });
  });

  test.each([
    [{ endDate: '2100-03-12' }, /endDate/],
    [{ startDate: '2100-02-30' }, /startDate/],
    [{ timeZone: 'Chicago' }, /timeZone/],
    [{ submissionsOpenAt: '2099-02-01T00:00:00Z', submissionsCloseAt: '2099-01-01T00:00:00Z' }, /submissionsCloseAt/],
  ])('%j is refused', async (fields, field) => {
    await expect(createConference(platform.api, fields)).rejects.toThrow(field);
    expect((await platform.api.get('/conferences')).total).toBe(0);
  });

  test('its talks are deleted only when that is asked for', async () => {
    const { api } = platform;
    const { id } = await createConference(api);
    await talkBy('Ana');
    expectProblem(await api.request('DELETE', `/conferences/${id}`), 409, 'HAS_TALKS', /1 talk/);
    await api.delete(`/conferences/${id}?withTalks=true`);
    expect((await api.get('/talks')).total).toBe(0);
  });

  test('a role in one conference gives nothing in another', async () => {
    const { api } = platform;
    const [theirs, theirTalk] = [await createConference(api), await talkBy('Ana', { title: 'In their conference' })];
    const [other, otherTalk] = [await createConference(api), await talkBy('Ana')];
    const olga = await person('Olga');
    await api.post('/role-grants', {
      userId: olga.id,
      role: 'organizer',
      target: { type: 'conference', id: theirs.id },
    });
    expect(await titlesAt(olga, '/talks')).toEqual(['In their conference']);
    expect((await decide(olga, theirTalk, 'rejected')).state).toBe('rejected');
    expect((await olga.get('/dashboard/stats')).talks.total).toBe(1);
    expect((await olga.get('/export/talks')).total).toBe(1);
    await expect(decide(olga, otherTalk, 'rejected')).rejects.toThrow('404');
    await expect(createTrack(olga, { conferenceId: other.id })).rejects.toThrow('403');
    await expect(olga.post(`/conferences/${other.id}/release-decisions`)).rejects.toThrow('403');
    await expect(olga.put(`/conferences/${theirs.id}`, { isActive: true })).rejects.toThrow('403');
  });
});

describe('submitting', () => {
  test('somebody who has just registered submits, edits, lists and deletes a talk that no other speaker sees', async () => {
    const conference = await createConference(platform.api);
    const [ana, bo] = [await signUp(platform, addressOf('Ana')), await person('Bo')];
    const talk = await submitTalk(ana, { title: '  <b>Timers</b> & "clocks"  ' });
    expect(talk).toMatchObject({
      title: '<b>Timers</b> & "clocks"',
      state: 'submitted',
      conferenceId: conference.id,
      speakerId: ana.id,
    });
    expect(await ana.put(`/talks/${talk.id}`, { longDescription: 'More.' })).toMatchObject({
      title: talk.title,
      longDescription: 'More.',
    });
    expect([await titlesAt(ana, '/talks/mine'), await titlesAt(bo, '/talks/mine')]).toEqual([[talk.title], []]);
    for (const method of ['GET', 'DELETE']) expect((await bo.request(method, `/talks/${talk.id}`)).status).toBe(404);
    expectProblem(await attempt(bo, { speakerId: ana.id }), 403, 'FORBIDDEN');
    await ana.delete(`/talks/${talk.id}`);
    expect(await titlesAt(ana, '/talks/mine')).toEqual([]);
  });

  test.each([
    { title: 'Too short' },
    { shortSummary: 'x'.repeat(49) },
    { shortSummary: 'x'.repeat(1001) },
    { longDescription: 'x'.repeat(5001) },
  ])('lengths are checked, case %#', async (fields) => {
    await createConference(platform.api);
    const { status, body } = await attempt(platform.api, { speakerId: 'a@x.test', ...fields });
    expect([status, body.errors.map(({ field }) => field)]).toEqual([400, Object.keys(fields)]);
  });

  test('speakers keep to the opening and closing times, and organizers need not', async () => {
    const { api } = platform;
    const { id } = await createConference(api, { submissionsOpenAt: '2099-01-01T00:00:00Z' });
    const ana = await person('Ana');
    expectProblem(await attempt(ana), 409, 'SUBMISSIONS_NOT_OPEN', /2099-01-01/);
    await api.put(`/conferences/${id}`, { submissionsOpenAt: null });
    const talk = await submitTalk(ana);
    await api.put(`/conferences/${id}`, { submissionsCloseAt: '2020-01-01T00:00:00Z' });
    expectProblem(await attempt(ana), 409, 'SUBMISSIONS_CLOSED');
    await expect(ana.put(`/talks/${talk.id}`, { title: 'Changed too late' })).rejects.toThrow('SUBMISSIONS_CLOSED');
    expect((await api.put(`/talks/${talk.id}`, { title: 'Changed by the desk' })).title).toBe('Changed by the desk');
    expect((await ana.post(`/talks/${talk.id}/withdraw`)).state).toBe('withdrawn');
  });

  test('a state that cannot follow is refused with those that can', async () => {
    await createConference(platform.api);
    const { id } = await talkBy('Ana');
    const answer = await platform.api.request('PUT', `/talks/${id}/state`, { body: { state: 'accepted' } });
    expectProblem(answer, 409, 'WRONG_STATE', /pending, waitingList, rejected, withdrawn/);
  });

  test('deleting a person takes their own talks and ratings, and leaves a shared talk to the others', async () => {
    const { api } = platform;
    await createConference(api);
    const ana = await person('Ana', ['reviewer']);
    await submitTalk(ana);
    const shared = await submitTalk(ana, { title: 'Given by two people' });
    await api.post(`/talks/${shared.id}/speakers`, { userId: addressOf('Bo') });
    await ana.post(`/talks/${(await talkBy('Cy', { title: 'Rated by a leaver' })).id}/rate`, { rating: 2 });
    await api.delete(`/users/${ana.id}`);
    expect((await api.get('/talks?sort=title')).items).toMatchObject([
      { title: 'Given by two people', speakers: [{ email: addressOf('Bo') }] },
      { title: 'Rated by a leaver', ratingCount: 0 },
    ]);
  });
});

describe('co-speakers', () => {
  test('join by a link, share the talk, and cannot come back once they are taken off', async () => {
    await createConference(platform.api);
    const [ana, bo] = [await person('Ana'), await person('Bo')];
    const { id } = await submitTalk(ana);
    const { token } = await ana.post(`/talks/${id}/invitation`);
    for (let times = 0; times < 2; times++) await bo.post('/talk-invitations/accept', { token });
    expect((await bo.put(`/talks/${id}`, { subtitle: 'By two' })).speakers.map(({ fullName }) => fullName)).toEqual([
      'Ana',
      'Bo',
    ]);
    expectProblem(await bo.request('DELETE', `/talks/${id}/speakers/${ana.id}`), 403, 'FORBIDDEN');
    await ana.delete(`/talks/${id}/speakers/${bo.id}`);
    expectProblem(await bo.request('POST', '/talk-invitations/accept', { body: { token } }), 410, 'INVITATION_ENDED');
    expectProblem(await ana.request('DELETE', `/talks/${id}/speakers/${ana.id}`), 409, 'LAST_SPEAKER');
  });

  test("a reviewer who joins a talk loses their rating of it, and their sight of the others'", async () => {
    const { api } = platform;
    await createConference(api);
    const [rita, { id }] = [await person('Rita', ['reviewer']), await talkBy('Ana')];
    await rita.post(`/talks/${id}/rate`, { rating: 5 });
    await api.post(`/talks/${id}/rate`, { rating: 1 });
    expect(await api.post(`/talks/${id}/speakers`, { userId: rita.id })).toMatchObject({
      averageRating: 1,
      ratingCount: 1,
    });
    expect(await rita.get(`/talks/${id}`)).toMatchObject({ averageRating: null, ratingCount: null });
  });
});

describe('labels', () => {
  test('are shared by name, filter talks, and leave them when deleted', async () => {
    const { api } = platform;
    await createConference(api);
    const [rust, go] = [await api.post('/labels', { name: 'Rust' }), await api.post('/labels', { name: 'Go' })];
    expect((await api.request('POST', '/labels', { body: { name: 'rust' } })).status).toBe(409);
    const ana = await person('Ana');
    const talk = await submitTalk(ana, { labelIds: [rust.id] });
    await talkBy('Bo', { title: 'Has no label' });
    const { labels } = await ana.post(`/talks/${talk.id}/labels`, { labelIds: [go.id, rust.id] });
    expect(labels).toMatchObject([{ name: 'Rust' }, { name: 'Go', addedBy: { fullName: 'Ana' } }]);
    expect(await titlesAt(api, `/talks?labelId=${rust.id}`)).toEqual([talk.title]);
    await ana.delete(`/talks/${talk.id}/labels/${go.id}`);
    await api.delete(`/labels/${rust.id}`);
    expect((await ana.get(`/talks/${talk.id}/labels`)).items).toEqual([]);
    await expect(submitTalk(ana, { labelIds: [rust.id] })).rejects.toThrow(/400.*labelIds/);
    expect((await ana.get('/talks/mine')).total).toBe(1);
  });
});

test('the configuration says what is set up', async () => {
  await createConference(platform.api, { anonymousReview: true });
  expect(await platform.api.get('/configuration')).toMatchObject({
    conference: { name: 'Systems Days', year: 2100 },
    features: { anonymousReview: true, labellingMethods: expect.arrayContaining(['keywords']) },
    integrations: { languageModelConfigured: false, mailSenderConfigured: true },
    submission: { maxSlidesBytes: 50 * 2 ** 20 },
  });
});

test('a speaker may give their own id as speakerId', async () => {
  await createConference(platform.api);
  const ana = await person('Ana');
  expect((await submitTalk(ana, { speakerId: ana.id })).speakerId).toBe(ana.id);
});
