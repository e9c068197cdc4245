import {
  accept,
  assign,
  conferenceSteps,
  createConference,
  createSlot,
  createTrack,
  decide,
  SUMMARY,
  tokenIn,
} from '../support/conference.js';
import { usePlatform } from '../support/platform.js';
import { createTemplate } from '../support/sending.js';

const platform = usePlatform();
const { person, talkBy, addressOf, mailsTo } = conferenceSteps(platform);
const WORDS = { subjectOverride: 'News', bodyOverride: 'Hello {{speaker_name}}' };

/** Gives the mails of this message alone. */
async function write(fields) {
  const { id } = await platform.api.post('/bulk-email', fields);
  await platform.api.until(`/bulk-messages/${id}`, { status: 'completed' });
  const mails = await Promise.all(
    [...new Set(platform.relay.recipients())].map((address) => platform.relay.mailsTo(address)),
  );
  return mails
    .flat()
    .filter(({ subject }) => subject.startsWith('News'))
    .toSorted((a, b) => (a.to.text + a.subject).localeCompare(b.to.text + b.subject));
}
const addressesOf = (mails) => mails.map(({ to }) => to.value[0].address);

beforeEach(() => createConference(platform.api, { timeZone: 'Asia/Kolkata' }));

test('fault 7: a talk must meet every filter, and an empty list never means everyone', async () => {
  const { api } = platform;
  const labelIds = [(await api.post('/labels', { name: 'Rust' })).id];
  await accept(api, await talkBy('Ana', { labelIds }));
  await accept(api, await talkBy('Bo'));
  await talkBy('Cy', { labelIds });
  for (const empty of ['talkStates', 'labelIds', 'trackIds', 'customEmails'])
    await expect(write({ ...WORDS, recipientFilter: { [empty]: [] } })).rejects.toThrow('Give at least one');
  await expect(write({ ...WORDS, recipientFilter: { talkStates: ['declined'] } })).rejects.toThrow('No speaker');
  const mails = await write({ ...WORDS, recipientFilter: { talkStates: ['accepted'], labelIds } });
  expect(addressesOf(mails)).toEqual([addressOf('Ana')]);
});

test('a template has every speaker variable, by the clocks of the conference', async () => {
  const { api } = platform;
  await person('Ana');
  const talk = await accept(api, await talkBy('Ana', { title: 'Timers <&> clocks' }));
  const track = await createTrack(api, { name: 'Main hall' });
  await assign(api, await createSlot(api, track), talk);
  await accept(api, await talkBy('Bo'));
  const names = [
    'speaker_name',
    'speaker_email',
    'talk_title',
    'talk_summary',
    'conference_name',
    'conference_dates',
    'talk_date',
    'talk_time',
    'track_name',
  ];
  const template = await createTemplate(api, {
    subject: 'News of {{talk_title}}',
    body: names.map((name) => `{{${name}}}`).join(';'),
  });
  expect(template.availableVariables).toEqual(expect.arrayContaining(names));

  await expect(write({ templateId: template.id })).rejects.toThrow(
    `has no value in 1 mail, such as that to ${addressOf('Bo')}`,
  );
  const [mail, ...others] = await write({ templateId: template.id, recipientFilter: { trackIds: [track.id] } });
  expect([mail.subject, others]).toEqual(['News of Timers <&> clocks', []]);
  expect(mail.html).toContain(
    `Ana;${addressOf('Ana')};Timers &lt;&amp;&gt; clocks;${SUMMARY};Systems Days;13 March 2100 to 14 March 2100;13 March 2100;10:00 (Asia/Kolkata);Main hall`,
  );
});

test('somebody with two talks gets one mail', async () => {
  await Promise.all([talkBy('Ana'), talkBy('Ana')]);
  expect(addressesOf(await write(WORDS))).toEqual([addressOf('Ana')]);
});

test('somebody with two talks gets a mail for each, if it is about the talk', async () => {
  await Promise.all([talkBy('Ana', { title: 'The first talk' }), talkBy('Ana', { title: 'The second talk' })]);
  const mails = await write({ ...WORDS, subjectOverride: 'News of {{talk_title}}' });
  expect(mails.map(({ subject }) => subject)).toEqual(['News of The first talk', 'News of The second talk']);
});

test('custom addresses alone mean only those, and an opt-out holds', async () => {
  await Promise.all([talkBy('Ana'), talkBy('Bo')]);
  await platform.api.post('/users', { email: addressOf('Di'), optedOut: true });
  const mails = await write({ ...WORDS, recipientFilter: { customEmails: ['Bo', 'Cy', 'Di'].map(addressOf) } });
  expect(addressesOf(mails)).toEqual([addressOf('Bo'), addressOf('Cy')]);
});

test('a held decision does not choose who is written to', async () => {
  await decide(platform.api, await talkBy('Ana'), 'rejected', { hold: true });
  await expect(write({ ...WORDS, recipientFilter: { talkStates: ['rejected'] } })).rejects.toThrow('No speaker');
});

test("the organizers' own reminder can carry the link that answers", async () => {
  await decide(platform.api, await talkBy('Ana'), 'pending');
  await mailsTo('Ana');
  const [mail] = await write({ ...WORDS, bodyOverride: '<a href="{{response_link}}">Answer</a>' });
  expect((await platform.api.post('/talk-offers/respond', { token: tokenIn(mail), accept: true })).state).toBe(
    'accepted',
  );
});

test('plain text keeps its paragraphs, and its addresses in angle brackets', async () => {
  await createConference(platform.api);
  await talkBy('Ana');
  const bodyOverride = 'Write to <cfp@example.com>.\n\nOr see <https://example.com/cfp>.';
  await platform.api.post('/bulk-email', { subjectOverride: 'Questions', bodyOverride });
  expect((await mailsTo('Ana'))[0].text).toContain(bodyOverride);
});
