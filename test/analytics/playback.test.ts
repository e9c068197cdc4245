import { randomUUID } from 'node:crypto';
import { createConference, submitTalk } from '../support/conference.js';
import { eventually } from '../support/eventually.js';
import { keepHistory } from '../support/histories.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { writeMmdb } from '../support/mmdb.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import {
  BEHIND_A_PROXY,
  eventsOfPlay,
  feedKnownPlays,
  KNOWN_WEEK,
  play,
  reportOf,
  rowsOf,
  sendEvents,
  totalsOf,
} from '../support/plays.js';
import { storeEntry } from '../support/stored-entries.js';

const GEOIP_FILE = writeMmdb({
  '192.0.2': { country: { iso_code: 'NZ' }, subdivisions: [{ iso_code: 'WGN' }] },
  '198.51.100': { country_code: 'KE' },
});
const platform = usePlatform({ settings: { ...BEHIND_A_PROXY, GEOIP_FILE } });
const schedule = () => platform.temporal.schedule.getHandle('analytics-roll-up');
beforeAll(() => schedule().pause());

async function rollUp() {
  const before = (await schedule().describe()).info.numActionsTaken;
  await schedule().trigger('ALLOW_ALL');
  const { action } = await eventually(async () => {
    const { info } = await schedule().describe();
    expect(info.numActionsTaken).toBeGreaterThan(before);
    return info.recentActions.at(-1);
  });
  await keepHistory('rolled-up', platform.temporal.workflow.getHandle(action.workflow.workflowId));
  expect(await platform.sql`select from playback_events where not is_rolled_up`).toHaveLength(0);
}

const inWeek = (query) => rowsOf(platform.api, 'playback', { ...KNOWN_WEEK, metrics: 'plays', ...query });
const anybody = () => httpClient(platform.url, undefined);
const inAccount = (headers = {}) => ({ headers: { 'x-account': String(platform.api.accountId), ...headers } });

describe.each([
  ['before they are rolled up', async () => {}],
  ['from the roll-ups', rollUp],
])('known plays, %s', (_, settle) => {
  let known;
  beforeEach(async () => {
    known = await feedKnownPlays(platform);
    await settle();
  });

  test('come to the totals, and to each grouping', async () => {
    expect(await totalsOf(platform.api, 'playback', KNOWN_WEEK)).toEqual({
      ...{ impressions: 5, plays: 4, viewers: 3, minutesViewed: 20, playRate: 0.8, completion: 0.5 },
      ...{ reached25: 4, reached50: 2, reached75: 1, reached100: 1, shares: 1, downloads: 1, seeks: 1 },
      ...{ speedChanges: 1, captionChanges: 0, fullscreens: 0, reportsOpened: 0, reportsSent: 0 },
    });
    const by = async (groupBy, metrics = 'plays') =>
      (await inWeek({ groupBy, metrics })).map((row) => row.map(String).join(' '));
    expect(await by('entry', 'plays,viewers,minutesViewed')).toEqual(['Keynote <b> 3 3 18', '=Workshop 1 1 2']);
    expect(await by('device', 'impressions,viewers')).toEqual(['desktop 3 2', 'mobile 1 1', 'tablet 1 0']);
    expect(await by('device', 'viewers')).toEqual(['desktop 2', 'mobile 1']);
    // A group stays as long as any of its figures is more than zero.
    expect(await by('device', 'viewers,impressions')).toEqual(['desktop 2 3', 'mobile 1 1', 'tablet 0 1']);
    expect(await by('browser')).toEqual(['Chrome 2', 'Firefox 1', 'Safari 1']);
    expect(await by('os', 'minutesViewed')).toEqual(['Windows 12', 'iOS 5', 'Linux 3']);
    expect(await by('country', 'viewers')).toEqual(['DE 2', 'FR 1']);
    expect(await by('region')).toEqual(['DE-BY 2', 'DE-BE 1', 'null 1']);
    expect(await by('domain')).toEqual(['a.test 3', 'b.test 1']);
    expect(await by('user')).toEqual(['null 3', 'Ben 1']);
    expect(await by('owner')).toEqual(['Ana Berg 3', 'carl 1']);
    expect(await by('category', 'plays,viewers')).toEqual(['Talks 4 3', 'Talks>Main stage 3 3']);
    expect(await inWeek({ groupBy: 'category', categoryIds: known.main.id })).toEqual([['Talks>Main stage', 3]]);
    expect(await by('tag')).toEqual(['opening 3']);
    expect(await by('source')).toEqual(['none 4']);
    expect(await by('company')).toEqual(['null 3', 'Acme 1']);
    expect(await by('speed', 'speedChanges')).toEqual(['1.5 1']);
    expect(await totalsOf(await platform.newAccount(), 'playback', KNOWN_WEEK)).toMatchObject({ impressions: 0 });
  });

  test("fall on the days of the reader's time zone, and are compared with another period", async () => {
    const daily = async (timeZone) => (await inWeek({ groupBy: 'time', timeZone })).map(([, plays]) => plays);
    expect(await daily('UTC')).toEqual([0, 0, 2, 1, 1, 0, 0]);
    // 18:40 UTC is ten past midnight in India, and 25 minutes past in Nepal.
    expect(await daily('Asia/Kolkata')).toEqual([0, 0, 1, 2, 1, 0, 0]);
    expect(await daily('Asia/Karachi')).toEqual([0, 0, 2, 1, 1, 0, 0]);

    const compared = (query) =>
      reportOf(platform.api, 'playback', { ...KNOWN_WEEK, compareTo: 'previousPeriod', metrics: 'plays', ...query });
    expect(await compared({})).toMatchObject({
      comparedWith: { from: '2025-02-22', to: '2025-02-28' },
      rows: [{ values: { plays: 4 }, previous: { plays: 1 } }],
    });
    expect((await compared({ groupBy: 'time' })).rows.map(({ previous }) => previous.plays)).toEqual([
      0, 0, 0, 1, 0, 0, 0,
    ]);
    expect((await compared({ groupBy: 'country' })).rows.map(({ key, previous }) => [key, previous.plays])).toEqual([
      ['DE', 0],
      ['FR', 1],
    ]);
  });

  test('are narrowed by each filter, sorted and paged', async () => {
    const { keynote, workshop, talks, main } = known;
    for (const [filter, plays] of [
      [{ entryIds: workshop.id }, 1],
      [{ categoryIds: talks.id }, 4],
      [{ categoryIds: main.id }, 3],
      [{ ownerIds: 'ana@x.test' }, 3],
      [{ ownerIds: 'carl,nobody' }, 1],
      [{ tags: 'opening' }, 3],
      [{ mediaTypes: 'audio' }, 1],
      [{ sources: 'url' }, 0],
      [{ userIds: 'ben@x.test' }, 1],
      [{ devices: 'mobile' }, 1],
      [{ domains: 'A.test', countries: 'de', entryIds: keynote.id }, 2],
    ])
      expect([filter, await inWeek(filter)]).toEqual([filter, [[null, plays]]]);
    expect(await inWeek({ groupBy: 'entry', sort: 'plays', pageSize: 1, page: 2 })).toEqual([['Keynote <b>', 3]]);
    expect(await reportOf(platform.api, 'playback', { ...KNOWN_WEEK, groupBy: 'entry', page: 9 })).toMatchObject({
      rows: [],
      total: 2,
    });
  });
});

test("an event has its talks' recordings as sessions, and the rest of its category on demand", async () => {
  const { api } = platform;
  const { keynote, workshop, talks } = await feedKnownPlays(platform);
  const { id: conferenceId } = await createConference(api);
  const entriesOf = async (query) => (await inWeek({ groupBy: 'entry', conferenceId, ...query })).map(([name]) => name);
  expect(await entriesOf({})).toEqual([]);
  expect(await entriesOf({ eventCategory: 'talks>main stage' })).toEqual([keynote.name]);
  expect(await entriesOf({ eventSessionIds: workshop.id, eventPart: 'sessions' })).toEqual([workshop.name]);

  const talk = await submitTalk(await signUp(platform, 'dee@x.test', []));
  await api.patch(`/entries/${keynote.id}`, { referenceId: talk.id });
  await api.patch(`/categories/${talks.id}`, { referenceId: conferenceId });
  expect([await entriesOf({ eventPart: 'sessions' }), await entriesOf({ eventPart: 'onDemand' })]).toEqual([
    [keynote.name],
    [workshop.name],
  ]);
  expect(await totalsOf(api, 'talks', { conferenceId })).toEqual({
    talksSubmitted: 1,
    talksOffered: 0,
    talksConfirmed: 0,
  });
});

test('the presets that begin with an entry take its dates', async () => {
  const times = { createdAt: new Date('2025-01-10T12:00:00Z'), startsAt: new Date('2025-02-01T12:00:00Z') };
  const { id: entryIds } = await storeEntry(platform, platform.api, times);
  const fromOf = async (dateBy) => (await reportOf(platform.api, 'playback', { entryIds, dateBy })).period.from;
  expect(await Promise.all(['sinceCreation', 'sinceFirstBroadcast', 'sinceLastBroadcast'].map(fromOf))).toEqual([
    '2025-01-10',
    '2025-02-01',
    '2025-02-01',
  ]);
});

test('a report is exported as CSV in which no name runs as a formula', async () => {
  await feedKnownPlays(platform);
  const query = { ...KNOWN_WEEK, groupBy: 'entry', metrics: 'plays,minutesViewed', compareTo: 'previousPeriod' };
  const csv = await reportOf(platform.api, 'export', query);
  expect(csv.replace(/^[\w-]{36}/gm, 'id').split('\r\n')).toEqual([
    'entry,name,plays,minutesViewed,previous.plays,previous.minutesViewed',
    'id,Keynote <b>,3,18,1,1',
    "id,'=Workshop,1,2,0,0",
    '',
  ]);
});

test.each([
  ['playback?dateFrom=2025-03-02&dateTo=2025-03-01', /dateFrom/],
  ['playback?dateFrom=2025-02-30', /dateFrom/],
  ['playback?dateBy=last7days&dateFrom=2025-03-01', /not both/],
  ['playback?dateBy=last12months&groupBy=time&interval=hour', /longer interval/],
  ['playback?eventPart=sessions', /Name the event/],
  ['storage?countries=DE', /countries/],
  ['export?report=storage&groupBy=browser', /groupBy/],
])('%s is refused', async (query, detail) => {
  expect(await platform.api.request('GET', `/analytics/${query}`)).toMatchObject({
    status: 400,
    body: { detail: expect.stringMatching(detail) },
  });
});

describe('collecting', () => {
  let entry;
  beforeEach(async () => (entry = await storeEntry(platform, platform.api)));

  test('a repeat counts once, also after a roll-up, and a play that goes on is added to', async () => {
    const events = eventsOfPlay(entry, { seconds: 60, reached: 25 });
    const send = async (batch) => (await sendEvents(anybody(), batch, inAccount())).body;
    await Promise.all([send(events), send(events.toReversed())]);
    await rollUp();
    expect(await send(events)).toEqual({ recorded: 0, ignored: 5 });
    // Under new ids, only the two reports of progress are news.
    expect(await send(events.map((event) => ({ ...event, id: randomUUID() })))).toEqual({ recorded: 2, ignored: 3 });
    const expected = { plays: 1, viewers: 1, minutesViewed: 2 };
    expect(await totalsOf(platform.api, 'playback')).toMatchObject(expected);
    await rollUp();
    expect(await totalsOf(platform.api, 'real-time')).toEqual({ ...expected, watchingNow: 1 });

    await platform.sql`update playback_events set created_at = now() - interval '8 days' where entry_id = ${entry.id}`;
    await rollUp();
    expect(await platform.sql`select from playback_events where entry_id = ${entry.id}`).toHaveLength(0);
    expect(await totalsOf(platform.api, 'playback')).toMatchObject(expected);
  });

  test('real time has the last 30 minutes, by the minute', async () => {
    for (const secondsAgo of [0, 600, 3600]) {
      const events = eventsOfPlay(entry, { seconds: 60 }).map((event) => ({ ...event, secondsAgo }));
      await sendEvents(anybody(), events, { ...inAccount(), viewerId: String(secondsAgo) });
    }
    expect(await totalsOf(platform.api, 'real-time')).toMatchObject({ viewers: 2, watchingNow: 1 });
    const minutes = await rowsOf(platform.api, 'real-time', { groupBy: 'time', metrics: 'plays' });
    expect([minutes.length, minutes.filter(([, plays]) => plays).length]).toEqual([30, 2]);
  });

  test("a crawler's events and another account's entries are passed over, and a bad event is named", async () => {
    const events = eventsOfPlay(entry, { seconds: 60 });
    expect((await sendEvents(platform.api, events, { agent: 'crawler' })).body).toEqual({ recorded: 0, ignored: 4 });
    expect((await sendEvents(await platform.newAccount(), events)).body).toEqual({ recorded: 0, ignored: 4 });
    const broken = [events[0], { ...events[1], type: 'quartile', value: 30 }];
    expectProblem(await sendEvents(platform.api, broken), 400, 'VALIDATION_FAILED', /events\.1\.value/);
    const backdated = eventsOfPlay(entry, { at: '2025-01-01T00:00:00Z' });
    for (const outsider of [anybody(), await platform.newAccount()])
      expectProblem(await sendEvents(outsider, backdated, inAccount()), 403, 'FORBIDDEN', /events:write/);
  });

  test('the place comes from the proxy or else from the MMDB file, and no table holds the address', async () => {
    const limited = httpClient(await platform.startApi({ RATE_LIMITS: 'on' }), undefined);
    for (const [ip, place] of [
      ['192.0.2.77'],
      ['192.0.2.77', 'XX'],
      ['192.0.2.77', 'PT'],
      ['198.51.100.77'],
      ['203.0.113.77'],
    ])
      await play(limited, entry, { seconds: 6, place, ...inAccount({ 'x-forwarded-for': ip }) });
    const by = (groupBy) => rowsOf(platform.api, 'playback', { groupBy, metrics: 'plays' });
    expect(await by('country')).toEqual([
      ['NZ', 2],
      ['KE', 1],
      ['PT', 1],
      [null, 1],
    ]);
    expect(await by('region')).toEqual([
      [null, 3],
      ['NZ-WGN', 2],
    ]);

    await rollUp();
    for (const { tablename } of await platform.sql`select tablename from pg_tables where schemaname = 'public'`)
      expect([
        tablename,
        [
          ...(await platform.sql`select t::text from ${platform.sql(tablename)} t where t::text ~ '\\.(2|100|113)\\.77'`),
        ],
      ]).toEqual([tablename, []]);
  });

  test('the server does not start with a header that nobody vouches for, or a file that is no database', async () => {
    await expect(platform.startApi({ TRUST_PROXY: '0' })).rejects.toThrow(/COUNTRY_HEADER needs TRUST_PROXY/);
    await expect(platform.startApi({ GEOIP_FILE: 'package.json' })).rejects.toThrow(/GEOIP_FILE/);
  });

  test('a person gets their viewings with their data, and once they are erased the plays are anonymous', async () => {
    const ana = await signUp(platform, 'ana@x.test', []);
    await play(ana, entry, { seconds: 60 });
    await rollUp();
    await play(ana, entry, { seconds: 30, viewerId: 'her phone' });
    expect((await ana.get('/auth/me/export')).viewings).toMatchObject([
      { entryId: entry.id, seconds: 60 },
      { seconds: 30 },
    ]);
    await ana.delete('/auth/me');
    expect(await rowsOf(platform.api, 'playback', { groupBy: 'user', metrics: 'plays,viewers' })).toEqual([
      [null, 2, 1],
    ]);
  });

  test("a host's own events are kept for as long as the account keeps events", async () => {
    const event = (type, occurredAt?) => ({ id: randomUUID(), appId: 'shop', type, occurredAt });
    await platform.api.post('/analytics/app-events', { events: [event('new'), event('old', '2020-01-01T00:00:00Z')] });
    await rollUp();
    expect((await platform.api.get('/analytics/app-events')).items).toMatchObject([{ type: 'new' }]);
  });
});
