import { isUtf8 } from 'node:buffer';
import ICAL from 'ical.js';
import { accept, assign, conferenceSteps, createConference, createSlot, createTrack } from '../support/conference.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const { talkBy, addressOf } = conferenceSteps(platform);
const acceptedBy = async (name, fields = {}) => accept(platform.api, await talkBy(name, fields));
const statusesOf = async (requests) => (await Promise.allSettled(requests)).map(({ status }) => status).toSorted();
const asVisitor = (path) =>
  httpClient(platform.url, undefined).request('GET', path, {
    headers: { 'x-account': String(platform.api.accountId) },
  });

describe('times', () => {
  let track;
  const slotOn = (slotDate, startTime, endTime, more = {}) =>
    createSlot(platform.api, track, startTime, endTime, { slotDate, ...more });
  beforeEach(async () => {
    await createConference(platform.api, {
      startDate: '2027-03-13',
      endDate: '2027-03-14',
      timeZone: 'America/Chicago',
    });
    track = await createTrack(platform.api);
  });

  test('fault 1: each day has its own offset, and a time that the clocks skip is refused', async () => {
    expect(await slotOn('2027-03-13', '09:00', '10:00')).toMatchObject({
      startsAt: '2027-03-13T15:00:00.000Z',
      startTime: '09:00:00',
    });
    expect(await slotOn('2027-03-14', '09:00', '10:00')).toMatchObject({
      startsAt: '2027-03-14T14:00:00.000Z',
      startTime: '09:00:00',
    });
    await expect(slotOn('2027-03-14', '02:30', '04:00')).rejects.toThrow(/422.*skip 02:30/);
  });

  test('a slot crosses midnight, belongs to the day of its start, and keeps its length when moved', async () => {
    const { api } = platform;
    const slot = await slotOn('2027-03-13', '23:30', '00:30');
    expect(slot).toMatchObject({ endDate: '2027-03-14', endsAt: '2027-03-14T06:30:00.000Z' });
    await expect(slotOn('2027-03-14', '00:00', '01:00')).rejects.toThrow('SLOTS_OVERLAP');
    expect([
      (await api.get('/schedule-slots?date=2027-03-13')).total,
      (await api.get('/schedule-slots?date=2027-03-14')).total,
    ]).toEqual([1, 0]);
    expect(await api.put(`/schedule-slots/${slot.id}`, { startTime: '20:00' })).toMatchObject({ endTime: '21:00:00' });
  });

  test.each([
    ['10:00', '10:00'],
    ['10:00', '09:00'],
  ])('%s to %s is taken for a slip', (start, end) =>
    expect(slotOn('2027-03-13', start, end)).rejects.toThrow(/422.*endTime/),
  );
});

describe('clashes', () => {
  beforeEach(() => createConference(platform.api));

  test('fault 2: a speaker cannot be in two rooms at the same time, and can be one after the other', async () => {
    const { api } = platform;
    const [one, two] = [await acceptedBy('Ana'), await acceptedBy('Ana')];
    await assign(api, await createSlot(api, await createTrack(api)), one);
    const roomB = await createTrack(api);
    await expect(assign(api, await createSlot(api, roomB), two)).rejects.toThrow('SPEAKER_BUSY');
    const next = await assign(api, await createSlot(api, roomB, '10:30', '11:00'), two);
    const roomC = await createTrack(api);
    await expect(api.put(`/schedule-slots/${next.id}`, { trackId: roomC.id, startTime: '10:29' })).rejects.toThrow(
      'SPEAKER_BUSY',
    );
    expect(await api.get(`/schedule-slots/${next.id}`)).toMatchObject({
      trackId: roomB.id,
      startTime: '10:30:00',
      overlaps: false,
    });
  });

  test('nor can they join a talk that runs beside theirs', async () => {
    const { api } = platform;
    const talks = [await acceptedBy('Ana'), await acceptedBy('Bo')];
    for (const talk of talks) await assign(api, await createSlot(api, await createTrack(api)), talk);
    await expect(api.post(`/talks/${talks[1].id}/speakers`, { userId: addressOf('Ana') })).rejects.toThrow(
      'SPEAKER_BUSY',
    );
  });

  test('of parallel requests for one room, or for one speaker in two conferences, one wins', async () => {
    const { api } = platform;
    const track = await createTrack(api);
    const slots = ['10:00', '10:05', '10:10'].map((start) => createSlot(api, track, start, '11:00'));
    expect(await statusesOf(slots)).toEqual(['fulfilled', 'rejected', 'rejected']);
    const pairs: any[] = [];
    for (const name of ['East', 'West']) {
      await createConference(api, { name });
      pairs.push([await createSlot(api, await createTrack(api)), await acceptedBy('Ana')]);
    }
    expect(await statusesOf(pairs.map(([slot, talk]) => assign(api, slot, talk)))).toEqual(['fulfilled', 'rejected']);
  });

  test('Postgres itself refuses both', async () => {
    const { api, sql } = platform;
    const track = await createTrack(api);
    const [first, second] = [await createSlot(api, track), await createSlot(api, track, '11:00', '12:00')];
    await assign(api, first, await acceptedBy('Ana'));
    const { talkId } = await assign(api, second, await acceptedBy('Ana'));
    await expect(sql`update schedule_slots set starts_at = ${first.startsAt} where id = ${second.id}`).rejects.toThrow(
      'schedule_slots_no_overlap',
    );
    await expect(sql`update talk_speakers set starts_at = ${first.startsAt} where talk_id = ${talkId}`).rejects.toThrow(
      'talk_speakers_one_room',
    );
  });

  test('a slot takes one accepted talk, which loses it when withdrawn', async () => {
    const { api } = platform;
    const track = await createTrack(api);
    const [slot, spare, talk] = [
      await createSlot(api, track),
      await createSlot(api, track, '11:00', '12:00'),
      await acceptedBy('Ana'),
    ];
    await expect(assign(api, slot, await talkBy('Bo'))).rejects.toThrow('WRONG_STATE');
    await assign(api, slot, talk);
    await expect(assign(api, slot, await acceptedBy('Cy'))).rejects.toThrow('SLOT_TAKEN');
    await expect(assign(api, spare, talk)).rejects.toThrow('ALREADY_SCHEDULED');
    expectProblem(await api.request('DELETE', `/tracks/${track.id}`), 409, 'HAS_SLOTS');
    await api.post(`/talks/${talk.id}/withdraw`);
    expect((await api.get('/schedule-slots?assigned=true')).total).toBe(0);
    expect((await assign(api, slot, await acceptedBy('Ana'))).talk.speakers).toHaveLength(1);
  });
});

describe('the public schedule', () => {
  async function scheduled(fields = {}, talkFields = {}) {
    const { api } = platform;
    const conference = await createConference(api, fields);
    await api.post('/users', { email: addressOf('Ana'), fullName: 'Ana Berg' });
    const talk = await acceptedBy('Ana', talkFields);
    const slot = await assign(api, await createSlot(api, await createTrack(api, { name: 'Main hall' })), talk);
    return { conference, talk, slot, folder: `/schedules/${api.accountId}/${conference.id}` };
  }

  test('shows anybody the talks by day, and no address or rating', async () => {
    const { talk } = await scheduled();
    await platform.api.post(`/talks/${talk.id}/rate`, { rating: 5 });
    const { body } = await asVisitor('/schedule');
    expect(body.schedule).toMatchObject([
      { date: '2100-03-13', slots: [{ trackName: 'Main hall', talk: { speaker: { fullName: 'Ana Berg' } } }] },
    ]);
    const files = await Promise.all(Object.values<string>(body.files).map(async (url) => (await fetch(url)).text()));
    for (const text of [JSON.stringify(body), ...files]) {
      expect(text).toContain('Ana Berg');
      expect(text).not.toMatch(/@a\d+\.test|rating/i);
    }
  });

  test('is empty for all but the organizers until it is published', async () => {
    const { conference, slot, folder } = await scheduled({ schedulePublished: false });
    for (const path of [
      '/schedule',
      '/schedule-slots',
      `/schedule-slots/${slot.id}`,
      `${folder}/schedule.ics`,
      `${folder}/schedule.xml`,
    ]) {
      expect(JSON.stringify((await asVisitor(path)).body)).not.toContain('Durable timers');
      expect(JSON.stringify(await platform.api.get(path))).toContain('Durable timers');
    }
    await platform.api.put(`/conferences/${conference.id}`, { schedulePublished: true });
    expect((await asVisitor('/schedule')).body.schedule).toHaveLength(1);
  });

  test('shows each change at once, though it is kept between requests', async () => {
    const { api } = platform;
    const { conference, talk, slot } = await scheduled();
    const changes = {
      'A newer title': () => api.put(`/talks/${talk.id}`, { title: 'A newer title' }),
      'Ana Lind': () => api.patch(`/users/${talk.speakerId}`, { fullName: 'Ana Lind' }),
      'Small hall': () => api.put(`/tracks/${slot.trackId}`, { name: 'Small hall' }),
      '"schedule":[]': () => api.put(`/conferences/${conference.id}`, { schedulePublished: false }),
    };
    const shown = async () => JSON.stringify((await asVisitor('/schedule')).body);
    for (const [text, change] of Object.entries(changes)) {
      expect(await shown()).not.toContain(text);
      await change();
      expect(await shown()).toContain(text);
    }
  });

  test.each(['a file', 'the schedule'])('%s is sent again only when it has changed', async (what) => {
    const { slot, folder } = await scheduled();
    const path = what === 'a file' ? `${folder}/schedule.ics` : '/schedule';
    const { headers, body } = await asVisitor(path);
    const { etag } = headers;
    expect((await asVisitor(path)).body).toEqual(body);
    const again = async () =>
      (
        await platform.api.request('GET', path, {
          headers: { 'if-none-match': etag, 'cache-control': 'max-age=0' },
        })
      ).status;
    expect(await again()).toBe(304);
    await platform.api.put(`/schedule-slots/${slot.id}`, { startTime: '12:00' });
    expect(await again()).toBe(200);
  });

  test.each([
    `${'a'.repeat(65)}😀${'ü'.repeat(40)}`,
    `${'a'.repeat(66)}😀😀`,
    '👩‍💻'.repeat(30),
    'Commas, semicolons; a \\n backslash\nEND:VEVENT',
  ])('fault 10: the title %j survives folding', async (title) => {
    const { folder } = await scheduled({ name: `${title}, the conference`.slice(0, 150).toWellFormed() }, { title });
    const bytes = Buffer.from(await (await fetch(`${platform.url}/api/v1${folder}/schedule.ics`)).arrayBuffer());
    const lines = bytes
      .toString('latin1')
      .split('\r\n')
      .map((line) => Buffer.from(line, 'latin1'));
    expect(lines.filter((line) => line.length > 75 || !isUtf8(line) || line.includes('\n'))).toEqual([]);
    const events = new ICAL.Component(ICAL.parse(bytes.toString())).getAllSubcomponents('vevent');
    expect(events.map((event) => event.getFirstPropertyValue('summary'))).toEqual([title]);
  });
});

test.each([
  ['america/chicago', 'America/Chicago'],
  ['Asia/Kolkata', 'Asia/Kolkata'],
  ['utc', 'UTC'],
])('the zone %s is stored as %s', async (timeZone, stored) => {
  expect((await createConference(platform.api, { timeZone })).timeZone).toBe(stored);
});

test.each(['BST', 'ist', 'EST'])(
  '%s is refused, since it would be taken for other clocks than are meant',
  async (timeZone) => {
    await expect(createConference(platform.api, { timeZone })).rejects.toThrow(/400.*IANA time zone/);
  },
);

test('a track can be changed with the body that created it, but stays in its conference', async () => {
  const { api } = platform;
  const [other, own] = [await createConference(api), await createConference(api)];
  const path = `/tracks/${(await createTrack(api)).id}`;
  expect((await api.put(path, { conferenceId: own.id, name: 'Annex' })).name).toBe('Annex');
  await expect(api.put(path, { conferenceId: other.id })).rejects.toThrow(/400.*stays in its conference/);
});
