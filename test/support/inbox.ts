import { eventually } from './eventually.js';
import { signUp } from './people.js';

export const C = '/communications';

/** The steps that tests of the inbox share. */
export function inboxSteps(platform) {
  /** Someone verified and signed in, at an address that no other test's mail goes to. */
  async function person(fullName, { roles = [], preferences, ...profile }: any = {}) {
    const email = `${fullName.split(' ')[0].toLowerCase()}@a${platform.api.accountId}.test`;
    const session = await signUp(platform, email, roles);
    await platform.api.patch(`/users/${session.id}`, { fullName, ...profile });
    if (preferences) await session.patch(`${C}/preferences`, preferences);
    return { ...session, email };
  }

  const write = (from, to, fields = {}) =>
    from.post(`${C}/messages`, {
      subject: 'Hello',
      content: 'Hi',
      recipientIds: [to].flat().map(({ id }) => id),
      ...fields,
    });

  const notify = (to, fields = {}) =>
    platform.api.post(`${C}/notifications`, {
      title: 'News',
      message: 'Text',
      userIds: [to].flat().map(({ id }) => id),
      ...fields,
    });

  /** Waits until it is in every inbox, unless it is scheduled. */
  async function announce(fields = {}, from = platform.api) {
    const sent = await from.post(`${C}/announcements`, { subject: 'Dinner', content: 'At seven', ...fields });
    return sent.status === 'scheduled' ? sent : from.until(`${C}/announcements/${sent.id}`, { status: 'sent' });
  }

  /** Waits until the channels of a person's latest notification are as given, such as `{ email: 'skipped expired' }`. */
  const expectChannels = (reader, expected, id?) =>
    eventually(async () => {
      const latest = id
        ? await reader.get(`${C}/notifications/${id}`)
        : (await reader.get(`${C}/notifications`)).items[0];
      const shown = latest.channels.map(({ type, status, reason }) => [type, `${status} ${reason?.code ?? ''}`.trim()]);
      expect(Object.fromEntries(shown)).toMatchObject(expected);
      return latest;
    });

  const untilRunSays = (resource, words) =>
    eventually(async () => expect((await platform.runOf(resource).query('standing')).details).toMatch(words));

  const mailsTo = ({ email }, count = 1) =>
    eventually(async () => {
      const mails = (await platform.relay.mailsTo(email)).filter(({ subject }) => !subject.startsWith('Confirm your'));
      expect(mails).toHaveLength(count);
      return mails;
    });

  /** People who never sign in, written straight to the table. */
  const addCrowd = (count) => platform.sql`
    insert into users (id, account_id, email)
    select gen_random_uuid(), ${platform.api.accountId}, 'crowd' || n || '@x.test' from generate_series(1, ${count}::int) n
    returning id`;

  return { person, write, notify, announce, expectChannels, untilRunSays, mailsTo, addCrowd };
}

export const subjectsOf = async (reader, path = '/messages') =>
  (await reader.get(C + path)).items.map(({ subject }) => subject);

/** Reads a person's event stream as it comes. `ended` settles when the server or `close` has ended it. */
export async function openStream(reader, { url = reader.url, path = `${C}/stream`, query = '', headers = {} } = {}) {
  const stop = new AbortController();
  const response = await fetch(`${url}/api/v1${path}${query}`, {
    headers: { authorization: `Bearer ${reader.apiKey}`, ...headers },
    signal: stop.signal,
  });
  expect([response.status, response.headers.get('content-type')]).toEqual([200, 'text/event-stream; charset=utf-8']);
  const events: any[] = [];
  async function read() {
    let rest = '';
    for await (const text of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
      const blocks = (rest + text).split('\n\n');
      rest = blocks.pop() ?? '';
      for (const block of blocks) {
        const fields = Object.fromEntries(block.split('\n').map((line) => line.split(/: ?(.*)/s)));
        if (fields.event) events.push({ ...fields, data: JSON.parse(fields.data) });
      }
    }
  }
  const dataOf = (name) => events.filter(({ event }) => event === name).map(({ data }) => data);
  return {
    events,
    dataOf,
    ended: read().catch((error) => expect(error.name).toBe('AbortError')),
    close: () => stop.abort(),
    untilUnread: (messages, notifications) =>
      eventually(() => expect(dataOf('unread').at(-1)).toEqual({ messages, notifications })),
  };
}
