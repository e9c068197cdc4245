import { eventually } from './eventually.js';
import { httpClient } from './http-client.js';
import { startLoopbackHttp } from './loopback-http.js';

/** Webhooks whose endpoints are servers of the test's own. Each takes every event until it is told otherwise. */
export function webhookSteps(platform) {
  const servers: any[] = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));

  return {
    hook: async (events = ['custom.*'], { owner = platform.api, ...settings } = {}) => {
      const server = await startLoopbackHttp(() => ({ status: 200, body: 'Thanks' }));
      servers.push(server);
      const created = await owner.post('/webhooks', {
        url: `${server.url}/hook?token=in-the-url`,
        events,
        ...settings,
      });
      const path = `/webhooks/${created.id}`;
      const received = () => server.requests.map(({ body }) => JSON.parse(body));
      return {
        ...created,
        path,
        server,
        received,
        types: () => received().map(({ type }) => type),
        untilRequests: (count) => eventually(() => expect(server.requests).toHaveLength(count)),
        untilDeliveries: (status, total) => platform.api.until(`${path}/deliveries?status=${status}`, { total }),
        untilRunSays: (words) =>
          eventually(async () => expect((await platform.runOf(created).query('standing')).details).toMatch(words)),
      };
    },
    post: (name = 'order.paid', data = {}) => platform.api.post('/events', { type: `custom.${name}`, data }),
    keyWith: async (...scopes) => {
      const { id, secret } = await platform.api.post('/api-keys', { name: 'Narrow', scopes });
      return { ...httpClient(platform.url, secret), id };
    },
    /** Many custom events, in one transaction. */
    postMany: (count) => platform.sql`
      insert into events (account_id, type, entity_type, data, actor_type)
      select ${platform.api.accountId}, 'custom.many', 'custom', jsonb_build_object('n', n), 'system'
      from generate_series(1, ${count}::int) n`,
  };
}
