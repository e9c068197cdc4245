import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runToEnd } from '../support/dev-instance.js';
import { sampleSchedule } from '../support/frab-samples.js';
import { scratchFolder } from '../support/shared-services.js';
import { accept, assign, createConference, createSlot, createTrack, submitTalk } from '../support/conference.js';
import { expectProblem } from '../support/http-client.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const load = (file, query = '') => platform.api.upload(`/conferences/import${query}`, file);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const slotsOf = async () =>
  (await platform.api.get('/schedule')).schedule
    .flatMap(({ slots }) => slots)
    .map(({ talk, trackName, startsAt, endsAt }) =>
      [talk.title, talk.speakers.map(({ fullName }) => fullName).join(), trackName, startsAt, endsAt].join('|'),
    );

const SAMPLE = [
  'Café timers & what they cost|Zoë Ångström,Ben|Saal 1|2100-03-13T09:00:00.000Z|2100-03-13T09:30:00.000Z',
  'Replaying a history|Ben|Saal 1|2100-03-13T22:30:00.000Z|2100-03-13T23:30:00.000Z',
];
const declaredAs = (encoding) => sampleSchedule().replace('UTF-8', encoding);

test.each([
  ['as it is', sampleSchedule()],
  ['with a byte order mark and Windows line ends', `\uFEFF${sampleSchedule().replaceAll('\n', '\r\n')}`],
  ['after an empty line', `\n${sampleSchedule()}`],
  ['in UTF-16', Buffer.from(`\uFEFF${declaredAs('UTF-16')}`, 'utf16le')],
  ['in Latin-1', Buffer.from(declaredAs('ISO-8859-1'), 'latin1')],
  ['in Latin-1 that calls itself UTF-8', Buffer.from(sampleSchedule(), 'latin1')],
])('a schedule is read %s', async (_, file) => {
  expect(await load(file)).toMatchObject({
    conference: { name: 'Sample Days', timeZone: 'Europe/Berlin' },
    counts: { talks: 2, speakers: 2, tracks: 1 },
    warnings: [],
  });
  expect(await slotsOf()).toEqual(SAMPLE);
});

test.each([
  ['a,b\n1,2', 'NOT_A_SCHEDULE'],
  ['<html><body>Not found</body></html>', 'NOT_A_SCHEDULE'],
  ['{"schedule": 1}', 'NOT_A_SCHEDULE'],
  ['{"schedule": {', 'MALFORMED_SCHEDULE'],
  [sampleSchedule().slice(0, -30), 'MALFORMED_SCHEDULE'],
])('a file that is no whole schedule changes nothing, case %#', async (raw, code) => {
  expectProblem(await platform.api.request('POST', '/conferences/import', { raw }), 400, code);
  expect((await platform.api.get('/conferences')).total).toBe(0);
});

test('it warns of lengths, overlaps, repeated ids and missing times, and loses no talk', async () => {
  const report = await load(
    sampleSchedule([
      { id: 1, title: 'Hi', start: '10:00', persons: ['Ben'] },
      { id: 2, title: 'In the same room', start: '10:15' },
      { id: 3, title: 'By the same speaker', start: '10:00', room: 'Saal 2', persons: ['Ben'] },
      { id: 3, title: 'With the same id', start: '12:00', room: 'Saal 2' },
      { id: 5, title: 'At no time at all', start: 'soon', date: '' },
    ]),
  );
  expect(report.warnings.map(({ code, talk }) => `${code}: ${talk}`).toSorted()).toEqual([
    'length: Hi',
    'noTime: At no time at all',
    'repeatedId: With the same id',
    'roomOverlap: In the same room',
    'speakerOverlap: By the same speaker',
  ]);
  expect([(await platform.api.get('/talks?state=accepted')).total, (await slotsOf()).length]).toEqual([5, 4]);
});

test('importing again makes no copies, even at once, and follows the changes of the file', async () => {
  const { api } = platform;
  const reports = await Promise.all([load(sampleSchedule()), load(sampleSchedule())]);
  expect(reports.map(({ counts }) => counts.created + counts.updated).toSorted((a, b) => a - b)).toEqual([0, 2]);
  expect([await slotsOf(), (await api.get('/conferences')).total]).toEqual([SAMPLE, 1]);
  const changed = await load(
    sampleSchedule([{ id: 2, title: 'Replaying, retitled', start: '15:00', persons: ['Ben'] }]),
  );
  expect([changed.counts, codesOf(changed)]).toMatchObject([{ created: 0, updated: 1 }, ['leftOut']]);
  expect(await slotsOf()).toEqual(['Replaying, retitled|Ben|Saal 1|2100-03-13T14:00:00.000Z|2100-03-13T14:30:00.000Z']);
  expect((await api.get('/talks')).total).toBe(2);
});

test('a file with no zone says so, and can be imported again with one', async () => {
  const file = sampleSchedule([{ id: 1, title: 'By the clock alone', start: '10:00', date: '' }], '');
  expect(codesOf(await load(file))).toEqual(['timeZone']);
  expect(codesOf(await load(file, '?timeZone=Asia/Kolkata'))).toEqual([]);
  expect(codesOf(await load(file))).toEqual([]);
  expect(await slotsOf()).toEqual([expect.stringContaining('2100-03-13T04:30:00.000Z')]);
});

test.each(['xml', 'json'])("a conference's own %s comes back in without a change", async (format) => {
  const { api } = platform;
  const { id } = await createConference(api);
  await api.post('/users', { email: 'ana@x.test', fullName: 'Ana <Berg>' });
  await assign(
    api,
    await createSlot(api, await createTrack(api)),
    await accept(api, await submitTalk(api, { speakerId: 'ana@x.test', title: 'Ends with ]]> & more' })),
  );
  const before = await slotsOf();
  const file = await (await fetch(`${api.url}/api/v1/schedules/${api.accountId}/${id}/schedule.${format}`)).blob();
  expect(await load(file)).toMatchObject({ conference: { id }, counts: { created: 0, updated: 0 } });
  expect(await slotsOf()).toEqual(before);
});

test('a talk that stands outside the rooms of its day is not lost', async () => {
  await load(
    sampleSchedule()
      .replace(/<\/?room[^>]*>/g, '')
      .replaceAll('<track>', '<room>Saal 1</room><track>'),
  );
  expect(await slotsOf()).toEqual(SAMPLE);
});

test('correcting the zone starts a run for each talk that is still to come, and none for a past one', async () => {
  const runsAfterCorrecting = async (year) => {
    const file = sampleSchedule([{ id: 1, title: 'By the clock alone', start: '10:00', date: '' }], '').replaceAll(
      '2100',
      year,
    );
    await load(file);
    const { conference } = await load(file, '?timeZone=Asia/Kolkata');
    const due = await platform.sql`select from published_places join talks on talks.id = talk_id
      where conference_id = ${conference.id} and due_at is not null`;
    return due.length;
  };
  expect([await runsAfterCorrecting('2021'), await runsAfterCorrecting('2100')]).toEqual([0, 1]);
});

test('a conference that is over takes no submissions, unless its call names a later end', async () => {
  const { conference } = await load(sampleSchedule().replaceAll('2100', '2021'));
  expect(conference.takesSubmissions).toBe(false);
  const ana = await signUp(platform, 'ana@x.test', []);
  await expect(submitTalk(ana)).rejects.toThrow(/closed at 2021-03-13T23:00:00/);
  await platform.api.put(`/conferences/${conference.id}`, { submissionsCloseAt: '2100-01-01T00:00:00Z' });
  expect((await submitTalk(ana)).conferenceId).toBe(conference.id);
});

test('people whom a merged schedule gives the same id stay apart', async () => {
  const report = await load(sampleSchedule().replace(/<person id="[^"]*"/g, '<person id="0"'));
  expect([report.counts.speakers, await slotsOf()]).toEqual([2, SAMPLE]);
});

test("importing again follows the file's dates, unless it is sent into a conference by id", async () => {
  const { conference } = await load(sampleSchedule());
  const longer = sampleSchedule().replace('<end>2100-03-13', '<end>2100-03-15');
  expect((await load(longer)).conference).toMatchObject({ id: conference.id, endDate: '2100-03-15' });
  expect((await load(sampleSchedule(), `?conferenceId=${conference.id}`)).conference.endDate).toBe('2100-03-15');
});

test('an imported talk comes back from its own XML as it was, with the bio that XML has no place for', async () => {
  const { api } = platform;
  const persons = [{ id: 3, name: 'Zoë', biography: 'Keeps time.' }];
  const event = { id: 1, title: 'Durable timers', date: '2100-03-13T10:00:00Z', duration: '00:30', persons };
  const { conference } = await load(
    Buffer.from(JSON.stringify({ conference: { days: [{ rooms: { Hall: [event] } }] } })),
  );
  const before = await api.get('/schedule');
  expect(
    await load(await (await fetch(before.files.frabXml.replace(/^.*(?=\/api\/v1)/, api.url))).blob()),
  ).toMatchObject({ conference: { id: conference.id }, counts: { updated: 0 } });
  expect(await api.get('/schedule')).toEqual(before);
  expect(before.schedule[0].slots[0].talk).toMatchObject({ url: null, format: null, speaker: { bio: 'Keeps time.' } });
});

test.each([
  ['europe/berlin', 'Europe/Berlin', []],
  ['BST', 'Etc/GMT-1', ['timeZone']],
])("a file's zone %s is taken as %s", async (named, timeZone, codes) => {
  const report = await load(sampleSchedule().replace('Europe/Berlin', named));
  expect([report.conference.timeZone, codesOf(report)]).toEqual([timeZone, codes]);
});

describe('callboard import-schedule', () => {
  function importing(content, ...flags) {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'my schedule.xml'), content);
    return runToEnd(['import-schedule', 'my schedule.xml', ...flags], {
      cwd,
      env: { CALLBOARD_URL: platform.url, CALLBOARD_API_KEY: platform.api.apiKey },
    });
  }

  test('says what came in, with its warnings', async () => {
    const { code, stdout } = await importing(
      sampleSchedule([{ id: 1, title: 'Hi', start: '10:00', persons: ['Ben'] }]),
      '--time-zone',
      'Europe/Paris',
    );
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(
        /in Europe\/Paris:\n1 talk by 1 speaker in 1 room\. 1 new[^]*“Hi”: Its title has 2 characters/,
      ),
    ]);
  });

  test('names the file that it cannot read', async () => {
    expect(await importing('hello')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/my schedule\.xml: .*neither XML nor JSON/),
    });
  });
});
