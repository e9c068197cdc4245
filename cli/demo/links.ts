import { apiClient, ApiError } from '../../api/client.js';
import { LATECOMER, ORGANISER } from './sample-people.js';
import { secretsIn } from './sign-in-secrets.js';
import { until, type Chapter, type Tour } from './tour.js';

/** Long enough to be sent on a busy machine, and short enough to wait for. */
const SHORT_LIFE_SECONDS = 15;

/** Uses one magic link, and leaves another. `expired` waits for that one to run out. */
export async function walkLinks({ instance, api }: Tour): Promise<{ used: Chapter; expired(): Promise<Chapter> }> {
  const visitor = apiClient({ url: instance.url });
  const setLifetime = (linkLifetimeMinutes: number) =>
    api('PATCH /accounts/{id}', { params: { id: 'current' }, body: { settings: { linkLifetimeMinutes } } });
  const ask = (email: string) => visitor('POST /auth/magic-link', { body: { email } });
  const linkOf = (email: string, status: string) =>
    until(
      `the link of ${email} to be ${status}`,
      async () => (await api('GET /links', { query: { email } })).items[0],
      (link) => link.status === status,
    );

  async function tokenFor(email: string): Promise<string | undefined> {
    const mails = (await (await fetch(`${instance.inboxUrl}/api/email`)).json()) as InboxMail[];
    return secretsIn(mails.find(({ to }) => to[0]?.address === email)?.text ?? '').token;
  }

  async function open(email: string): Promise<string> {
    const token = await until(`the mail to ${email}`, () => tokenFor(email));
    try {
      return `signs in ${(await visitor('POST /auth/magic-login', { body: { token } })).user?.email}`;
    } catch (error) {
      if (error instanceof ApiError && error.problem.status === 401) return `is refused with ${error.problem.code}`;
      throw error;
    }
  }

  await api('POST /users', { body: ORGANISER });
  await api('POST /role-grants', { body: { userId: ORGANISER.email, role: 'admin' } });
  await ask(ORGANISER.email);
  const lines = [
    `The link in the mail ${await open(ORGANISER.email)}.`,
    `Used again, it ${await open(ORGANISER.email)}.`,
  ];

  const { settings } = await api('GET /accounts/{id}', { params: { id: 'current' } });
  await setLifetime(SHORT_LIFE_SECONDS / 60);
  const { expiresIn } = await ask(LATECOMER);
  await setLifetime(settings.linkLifetimeMinutes);

  return {
    used: { title: 'A magic link, used', lines, runs: [(await linkOf(ORGANISER.email, 'redeemed')).workflow] },
    async expired() {
      const { workflow, sentAt } = await linkOf(LATECOMER, 'expired');
      const fate = sentAt ? `Opened too late, it ${await open(LATECOMER)}` : 'It ran out before it could be sent';
      const story = `${LATECOMER} asked for a link that lasts ${expiresIn} s. ${fate}.`;
      return { title: 'A magic link, expired', lines: [story], runs: [workflow] };
    },
  };
}

interface InboxMail {
  to: { address: string }[];
  text: string;
}
