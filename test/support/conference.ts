import { eventually } from './eventually.js';
import { linksOf } from './mail-links.js';
import { signUp } from './people.js';
import { uniqueName } from './shared-services.js';

export const SUMMARY = 'How a timer outlives the process that set it, and what that costs in storage and in time.';
export const SAMPLE_PDF = Buffer.from('%PDF-1.7\n1 0 obj <<>> endobj\ntrailer <<>>\n%%EOF\n');

/** Far enough ahead that nothing in it has passed, whatever today is. */
export const createConference = (api, fields = {}) =>
  api.post('/conferences', {
    name: 'Systems Days',
    startDate: '2100-03-13',
    endDate: '2100-03-14',
    isActive: true,
    ...fields,
  });

export const submitTalk = (client, fields = {}) =>
  client.post('/talks', { title: 'Durable timers', shortSummary: SUMMARY, ...fields });

export const decide = (api, talk, state, more = {}) => api.put(`/talks/${talk.id}/state`, { state, ...more });

export async function accept(api, talk) {
  await decide(api, talk, 'pending', { hold: false });
  return decide(api, talk, 'accepted');
}

export const createTrack = (api, fields = {}) => api.post('/tracks', { name: uniqueName('room'), ...fields });

export const createSlot = (api, track, startTime = '10:00', endTime = '10:30', more = {}) =>
  api.post('/schedule-slots', { trackId: track.id, slotDate: '2100-03-13', startTime, endTime, ...more });

export const assign = (api, slot, talk) => api.put(`/schedule-slots/${slot.id}/assign`, { talkId: talk.id });

export const tokenIn = (mail) => new URL(linksOf(mail)[0]).searchParams.get('token');

/** The steps that need the test's own account and relay. */
export function conferenceSteps(platform) {
  /** An address that no other test's mail goes to. */
  const addressOf = (name) => `${name.toLowerCase()}@a${platform.api.accountId}.test`;

  async function person(name, roles: string[] = []) {
    const session = await signUp(platform, addressOf(name), roles);
    await platform.api.patch(`/users/${session.id}`, { fullName: name });
    return { ...session, email: addressOf(name) };
  }

  const talkBy = (name, fields = {}) => submitTalk(platform.api, { speakerId: addressOf(name), ...fields });

  const allMailTo = async (name) =>
    (await platform.relay.mailsTo(addressOf(name))).filter(({ subject }) => !subject.startsWith('Confirm your email'));

  const mailsTo = (name, count = 1) =>
    eventually(async () => {
      const mails = await allMailTo(name);
      expect(mails.map(({ subject }) => subject)).toHaveLength(count);
      return mails;
    });

  const runOf = (talk, prefix = 'talk-decision') => platform.temporal.workflow.getHandle(`${prefix}/${talk.id}`);

  const untilRunSays = (talk, words, prefix?) =>
    eventually(async () => expect((await runOf(talk, prefix).query('standing')).details).toMatch(words));

  /** What the speakers have been told, in order. It is stored with the mail, so it needs no waiting for what never comes. */
  const noticesOf = async (talk) =>
    (
      await platform.sql`select data from events where type = 'talk.speakersTold' and entity_id = ${talk.id} order by id`
    ).map(({ data }) => data.notice);

  return { addressOf, person, talkBy, allMailTo, mailsTo, runOf, untilRunSays, noticesOf };
}
