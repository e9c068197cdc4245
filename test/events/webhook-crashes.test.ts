import postgres from 'postgres';
import { startDev } from '../support/dev-instance.js';
import { startLoopbackHttp } from '../support/loopback-http.js';

test('a worker killed in mid-delivery loses no event, and repeats only those under way', async () => {
  const dev = await startDev({ env: { ALLOW_PRIVATE_TARGETS: '127.0.0.1' } });
  const { pid } = dev.children().worker;
  let taken = 0;
  // At the worst moment: the endpoint has the event, and has not said so yet.
  const endpoint = await startLoopbackHttp(() => {
    if (++taken === 100) process.kill(pid, 'SIGKILL');
    return { status: 204 };
  });
  const { id } = await dev.api.post('/webhooks', { url: endpoint.url, events: ['custom.*'] });
  const sql = postgres(dev.databaseUrl, { max: 1 });
  await sql`
    insert into events (account_id, type, entity_type, data, actor_type)
    select ${dev.accountId}, 'custom.many', 'custom', '{}', 'system' from generate_series(1, 700)`;
  await sql.end();

  await dev.api.until(`/webhooks/${id}/deliveries?status=delivered`, { total: 700 });
  await endpoint.close();
  expect(dev.children().worker.pid).not.toBe(pid);
  const ids = endpoint.requests.map(({ headers }) => headers['webhook-id']);
  expect(new Set(ids).size).toBe(700);
  expect(ids.length).toBeGreaterThan(700);
  expect(ids.length).toBeLessThanOrEqual(710);
});
