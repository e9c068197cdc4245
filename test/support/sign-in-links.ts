import { eventually } from './eventually.js';
import { httpClient } from './http-client.js';
import { signInMail } from './sign-in-mail.js';

export const ANA = 'ana@x.test';

/** What the tests of links do again and again, on the account of the running test. */
export function linkSteps(platform) {
  const steps = {
    /** A request with no credentials. */
    post: (path, body, url = platform.url) =>
      httpClient(url, undefined).request('POST', `/auth/${path}`, {
        body,
        headers: { 'x-account': String(platform.api.accountId) },
      }),
    addUser: (fields = {}) => platform.api.post('/users', { email: ANA, ...fields }),
    setAccount: (settings) => platform.api.patch(`/accounts/${platform.api.accountId}`, { settings }),
    /** Asks for a link, and gives it as an admin sees it. */
    ask: async (body = {}, path = 'magic-link') => {
      expect(await steps.post(path, { email: ANA, ...body })).toMatchObject({ status: 202 });
      return (await platform.api.get('/links')).items[0];
    },
    until: (link, expected) => platform.api.until(`/links/${link.id}`, expected),
    untilRunSays: (link, details) =>
      eventually(async () => expect((await platform.runOf(link).query('standing')).details).toMatch(details)),
    /** Asks for a link, and gives it with the token and the code of its mail. */
    receive: async (body = {}, path = 'magic-link') => {
      const link = await steps.until(await steps.ask(body, path), { status: 'sent' });
      return { ...link, ...(await signInMail(platform.relay, link.email)) };
    },
    /** Stands in for the passing of time in Postgres. */
    age: (link, interval) =>
      platform.sql`update links set expires_at = expires_at - ${interval}::interval where id = ${link.id}`,
  };
  return steps;
}

export const otherThan = (...codes) => ['000000', '111111', '222222'].find((code) => !codes.includes(code));
