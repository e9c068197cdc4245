import { MockActivityEnvironment } from '@temporalio/testing';
import { decisionActivities } from '../../activities/conference/decisions.js';
import { describeWithBrowser, follow, press, withPage } from '../support/browser.js';
import { conferenceSteps, createConference, decide, submitTalk, tokenIn } from '../support/conference.js';
import { eventually } from '../support/eventually.js';
import { keepHistory, decoded } from '../support/histories.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { linksOf } from '../support/mail-links.js';
import { PASSWORD } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { createTemplate } from '../support/sending.js';

const platform = usePlatform();
const { person, talkBy, addressOf, mailsTo, runOf, untilRunSays, noticesOf } = conferenceSteps(platform);
const release = (conference, only?) => platform.api.post(`/conferences/${conference.id}/release-decisions`, only);
const answer = (token, accepts) =>
  httpClient(platform.url, undefined).request('POST', '/talk-offers/respond', {
    body: { token, accept: accepts },
    headers: { 'x-account': String(platform.api.accountId) },
  });

async function offered(name = 'Ana', fields = {}) {
  const talk = await decide(platform.api, await talkBy(name, fields), 'pending');
  await untilRunSays(talk, /^Waiting for an answer/);
  return { ...talk, path: `/talks/${talk.id}` };
}

test('fault 3: two organizers who accept at once, and a step that runs again, cause one transition and one mail', async () => {
  const { api } = platform;
  await createConference(api);
  const talk = await talkBy('Ana');
  await Promise.all([decide(api, talk, 'pending'), decide(api, talk, 'pending')]);
  await untilRunSays(talk, /^Waiting for an answer/);
  const steps = decisionActivities({ db: platform.db, outbox: { nudge() {} } } as any);
  await new MockActivityEnvironment().run(() =>
    steps.tellSpeakers({ accountId: api.accountId, id: talk.id }, Date.now()),
  );
  expect((await api.get(`/events?type=talk.stateChanged`)).items).toHaveLength(1);
  expect([await noticesOf(talk), (await api.get('/bulk-messages')).total]).toEqual([['offer'], 1]);
  await mailsTo('Ana');
});

test('fault 4: three speakers get a mail each, and one of them answers for all', async () => {
  const { api } = platform;
  await createConference(api);
  const talk = await talkBy('Ana', { title: '<i>Timers</i> & {{speaker_email}}' });
  for (const name of ['Bo', 'Cy'])
    await api.post(`/talks/${talk.id}/speakers`, { userId: addressOf(name), fullName: name });
  await decide(api, talk, 'pending');
  const [[ana], [bo], [cy]] = await Promise.all(['Ana', 'Bo', 'Cy'].map((name) => mailsTo(name)));
  const {
    items: [message, ...others],
  } = await api.until('/bulk-messages', { items: [{ status: 'completed' }] });
  expect([message.purpose, others, (await api.get(`/bulk-messages/${message.id}/deliveries`)).items.length]).toEqual([
    'notice',
    [],
    3,
  ]);
  expect(bo.subject).toBe(`Your talk is accepted: ${talk.title}`);
  expect(bo.html).toContain('Hello Bo,');
  expect(bo.html).toContain('&lt;i&gt;Timers&lt;/i&gt; &amp; {{speaker_email}}');

  expect((await answer(tokenIn(bo), true)).body.state).toBe('accepted');
  expect((await answer(tokenIn(cy), true)).status).toBe(200);
  expectProblem(await answer(tokenIn(ana), false), 409, 'WRONG_STATE');
  await keepHistory('confirmed', runOf(talk));
  const stored = await platform.sql`select to_jsonb(deliveries)::text as row from deliveries`;
  expect(
    [decoded(await runOf(talk).fetchHistory()), ...stored.map(({ row }) => row), ...platform.logs].join(),
  ).not.toContain(tokenIn(bo));
});

test('fault 5: of a decision that is reversed before its release, only the last is sent', async () => {
  const conference = await createConference(platform.api, { holdDecisions: true });
  const talk = await talkBy('Ana');
  await decide(platform.api, talk, 'pending');
  await decide(platform.api, talk, 'rejected');
  expect(await release(conference)).toEqual({ pending: 0, waitingList: 0, rejected: 1 });
  expect(await mailsTo('Ana')).toMatchObject([{ subject: 'Your talk was not selected: Durable timers' }]);
  await keepHistory('rejected', runOf(talk));
  expect(await release(conference)).toEqual({ pending: 0, waitingList: 0, rejected: 0 });
  expect(await noticesOf(talk)).toEqual(['rejection']);
});

test.each([[[]], [['organizer']]])(
  'fault 6: until the release, a speaker with the roles %j sees nothing change',
  async (roles) => {
    const conference = await createConference(platform.api, { holdDecisions: true });
    const ana = await person('Ana', roles);
    const talk = await submitTalk(ana);
    const paths = ['/talks/mine', `/talks/${talk.id}`, '/communications/notifications'];
    if (roles.length > 0)
      paths.push('/talks', '/talks?heldState=rejected', '/dashboard/stats', '/export/talks?format=csv');
    const look = () => Promise.all(paths.map((path) => ana.get(path)));
    const before = await look();
    expect(await decide(platform.api, talk, 'rejected', { waitingListRank: 3 })).toMatchObject({
      state: 'submitted',
      heldState: 'rejected',
    });
    expect(await look()).toEqual(before);
    await release(conference);
    expect((await ana.get('/talks/mine')).items).toMatchObject([{ state: 'rejected' }]);
    await ana.until('/communications/notifications', {
      items: [{ title: 'Your talk was not selected: Durable timers' }],
    });
  },
);

test('decisions are released by kind, and one that is taken back is not', async () => {
  const { api } = platform;
  const conference = await createConference(api, { holdDecisions: true });
  const talks = [await talkBy('Ana'), await talkBy('Bo'), await talkBy('Cy'), await talkBy('Di')];
  for (const [index, state] of ['pending', 'waitingList', 'rejected', 'pending'].entries())
    await decide(api, talks[index], state);
  await decide(api, talks[3], 'submitted');
  await expect(release(conference, { states: [] })).rejects.toThrow(/400.*states/);
  expect(await release(conference, { states: ['pending', 'waitingList'] })).toEqual({
    pending: 1,
    waitingList: 1,
    rejected: 0,
  });
  expect((await mailsTo('Bo'))[0].subject).toMatch('waiting list');
  expect((await api.get('/talks?sort=submittedAt')).items.map(({ state }) => state)).toEqual([
    'pending',
    'waitingList',
    'submitted',
    'submitted',
  ]);
});

test('with no worker, an offer that is taken back again never goes out', async () => {
  await createConference(platform.api);
  const talk = await talkBy('Ana');
  await platform.stopWorker();
  await decide(platform.api, talk, 'pending');
  await decide(platform.api, talk, 'rejected');
  await platform.startWorker();
  await mailsTo('Ana');
  expect(await noticesOf(talk)).toEqual(['rejection']);
});

test('an offer that is confirmed before it goes out asks for no answer', async () => {
  await createConference(platform.api);
  const talk = await talkBy('Ana');
  await platform.stopWorker();
  await decide(platform.api, talk, 'pending');
  await decide(platform.api, talk, 'accepted');
  await platform.startWorker();
  const [{ subject, html }] = await mailsTo('Ana');
  expect(subject).toBe('Your talk is accepted: Durable timers');
  expect(html).not.toMatch(/answer|lapses|respond/);
});

test('somebody who has opted out of mail still hears of their talk', async () => {
  await createConference(platform.api);
  await platform.api.post('/users', { email: addressOf('Ana'), optedOut: true });
  await offered();
  expect((await mailsTo('Ana'))[0].subject).toMatch('accepted');
});

test('a signed-in speaker declines, which is neither a rejection nor a withdrawal', async () => {
  await createConference(platform.api);
  const [ana, bo] = [await person('Ana'), await person('Bo')];
  const talk = await offered();
  expect((await bo.request('POST', `${talk.path}/respond`, { body: { accept: true } })).status).toBe(404);
  expect((await ana.post(`${talk.path}/respond`, { accept: false })).state).toBe('declined');
  await keepHistory('declined', runOf(talk));
});

test('a link is dead when it is altered, or its speaker has left the talk', async () => {
  const { api } = platform;
  await createConference(api);
  const talk = await offered();
  const token = tokenIn((await mailsTo('Ana'))[0]) ?? '';
  expect((await api.get(`/talk-offers?token=${token}`)).talkId).toBe(talk.id);
  expectProblem(await answer(token.replace(/\.[\w-]{4}(?=[\w-]+$)/, '.AAAA'), true), 410, 'INVALID_LINK');
  await api.post(`${talk.path}/speakers`, { fullName: 'Bo' });
  await api.delete(`${talk.path}/speakers/${talk.speakerId}`);
  expectProblem(await answer(token, true), 410, 'INVALID_LINK');
});

test('the deadline holds even before a worker has acted on it', async () => {
  await createConference(platform.api);
  const talk = await offered();
  await platform.sql`update talks set acceptance_deadline = now() where id = ${talk.id}`;
  expectProblem(await answer(tokenIn((await mailsTo('Ana'))[0]), true), 409, 'OFFER_LAPSED');
});

test("a conference's own template gets the speaker variables, and the link that it forgot", async () => {
  const { api } = platform;
  const template = await createTemplate(api, {
    subject: '{{conference_name}}: yes',
    body: 'Dear {{speaker_name}},\n\nanswer by {{acceptance_deadline}}.',
  });
  await createConference(api, {
    timeZone: 'America/Chicago',
    acceptanceDeadline: '2100-01-15T18:00:00Z',
    noticeTemplates: { offer: template.id },
  });
  await person('Ana');
  await offered();
  const [mail] = await mailsTo('Ana');
  expect(mail.subject).toBe('Systems Days: yes');
  expect(mail.html).toContain('<p>Dear Ana,</p>\n<p>answer by 15 January 2100, 12:00 (America/Chicago).</p>');
  expect((await answer(tokenIn(mail), true)).body.state).toBe('accepted');

  const needy = await createTemplate(api, { body: '{venue}', msgParamsMap: { venue: { type: 'String' } } });
  await expect(createConference(api, { noticeTemplates: { offer: needy.id } })).rejects.toThrow(
    '{venue} needs a value',
  );
});

describe('an operator in the Temporal UI', () => {
  test('reminds the speakers, and confirms for them', async () => {
    await createConference(platform.api);
    const talk = await offered();
    await runOf(talk).signal('remind');
    expect((await mailsTo('Ana', 2)).map(({ subject }) => subject)).toContain(
      'Please confirm your talk: Durable timers',
    );
    await runOf(talk).signal('confirm');
    await keepHistory('steered', runOf(talk));
    expect((await platform.api.get(talk.path)).state).toBe('accepted');
  });

  test('cancels the run, which ends the offer', async () => {
    await createConference(platform.api);
    const talk = await offered();
    await runOf(talk).cancel();
    await keepHistory('canceled', runOf(talk));
    expect([(await platform.api.get(talk.path)).state, await noticesOf(talk)]).toEqual(['lapsed', ['offer', 'lapse']]);
  });

  test('terminates the run, and the sweep starts another', async () => {
    await createConference(platform.api);
    const talk = await offered();
    await runOf(talk).terminate();
    await eventually(async () => {
      await platform.temporal.schedule.getHandle('sweep').trigger();
      expect((await runOf(talk).describe()).status.name).toBe('RUNNING');
    });
    await untilRunSays(talk, /^Waiting for an answer/);
    expect(await noticesOf(talk)).toEqual(['offer']);
  });
});

describeWithBrowser('in a browser', () => {
  test('opening the link changes nothing, and the button confirms', async () => {
    await createConference(platform.api);
    const talk = await offered('Ana', { title: '<script>Timers</script>' });
    const [link] = linksOf((await mailsTo('Ana'))[0]);
    await withPage(async (page) => {
      await page.goto(link);
      expect(await page.locator('strong').textContent()).toBe(talk.title);
      expect((await platform.api.get(talk.path)).state).toBe('pending');
      await press(page, 'Confirm');
      await page.getByRole('heading', { name: 'Your talk is confirmed' }).waitFor();
    });
    expect((await platform.api.get(talk.path)).state).toBe('accepted');
  });

  test('a co-speaker signs in and joins', async () => {
    await createConference(platform.api);
    const [bo, talk] = [await person('Bo'), await talkBy('Ana')];
    const { url } = await platform.api.post(`/talks/${talk.id}/invitation`);
    await withPage(async (page) => {
      await page.goto(url);
      await follow(page, 'Use a password');
      await press(page, 'Sign in', { 'Email address': bo.email, Password: PASSWORD });
      await press(page, 'Join as a speaker');
      await page.getByRole('heading', { name: 'You have joined' }).waitFor();
    });
    expect((await bo.get('/talks/mine')).total).toBe(1);
  });
});
