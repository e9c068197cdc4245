import { genericProfile, submitted } from '../support/distributing.js';
import { eventually } from '../support/eventually.js';
import { expectProblem } from '../support/http-client.js';
import { startHttpPartner } from '../support/http-partner.js';
import { startLoopbackHttp } from '../support/loopback-http.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { BEHIND_A_PROXY, rowsOf, totalsOf } from '../support/plays.js';
import { ingested, sampleVideo } from '../support/sample-media.js';
import { addresses, startSend } from '../support/sending.js';
import { storeEntry } from '../support/stored-entries.js';

const platform = usePlatform({ settings: BEHIND_A_PROXY });
const totals = (name, query?) => totalsOf(platform.api, name, query);

test('bandwidth is the bytes that were served, and not those that were only asked about', async () => {
  const { api } = platform;
  const { assets } = await storeEntry(platform, api);
  const path = `/play/${api.accountId}/${assets[0].id}.mp4`;
  const { headers } = await api.request('GET', path, { headers: { 'cf-ipcountry': 'DE' } });
  await api.request('HEAD', path);
  await api.request('GET', path, { headers: { 'if-none-match': headers.etag } });
  await api.request('GET', path, { headers: { range: 'bytes=0-99' } });
  await eventually(async () =>
    expect(await rowsOf(api, 'bandwidth', { groupBy: 'country' })).toEqual([
      ['DE', 1000],
      [null, 100],
    ]),
  );
});

test('storage follows the files, and remembers what was stored before', async () => {
  const { api } = platform;
  const [old, kept] = [await storeEntry(platform, api), await storeEntry(platform, api, { ownerName: 'carl' })];
  await platform.sql`update storage_changes set at = '2025-03-02' where entry_id = ${old.id}`;
  await api.delete(`/entries/${old.id}`);
  await api.delete(`/assets/${kept.assets[1].id}`);
  expect(await totals('storage')).toEqual({ storedBytes: 1000, addedBytes: 2000, removedBytes: 3000 });
  expect(await rowsOf(api, 'storage', { groupBy: 'owner', metrics: 'storedBytes' })).toEqual([['carl', 1000]]);
  const daily = async (query) =>
    (await rowsOf(api, 'storage', { groupBy: 'time', ...query })).map(([, stored]) => stored);
  expect(await daily({ dateFrom: '2025-03-01', dateTo: '2025-03-03' })).toEqual([0, 2000, 2000]);
  expect(await daily({ dateBy: 'last7days' })).toEqual([...Array(6).fill(2000), 1000]);
});

test('contributions are counted by owner and by how the file came', async () => {
  const { api } = platform;
  const server = await startLoopbackHttp(() => ({ status: 200, body: sampleVideo().bytes }));
  await ingested(api, { name: 'Uploaded' });
  const { id } = await api.post('/entries', { name: 'Fetched' });
  await api.post(`/entries/${id}/import`, { url: `http://127.0.0.1:${server.port}/talk.mp4` });
  await api.until(`/entries/${id}`, { status: 'ready' }).finally(() => server.close());
  await storeEntry(platform, api, { ownerName: 'carl', duration: 600 });
  expect(await totals('contributions', { ownerIds: 'carl' })).toEqual({
    entriesAdded: 1,
    minutesAdded: 10,
    contributors: 1,
  });
  expect(await rowsOf(api, 'contributions', { groupBy: 'source', metrics: 'entriesAdded' })).toEqual([
    ['none', 1],
    ['upload', 1],
    ['url', 1],
  ]);
});

test('messaging counts what became of the mails', async () => {
  const { api } = platform;
  const message = await startSend(api, addresses(4), { template: { subject: 'Welcome' } });
  await api.until(message.path, { status: 'completed' });
  await platform.sql`update deliveries set status = 'bounce' where bulk_message_id = ${message.id} and email = ${addresses(4)[0]}`;
  await platform.sql`update deliveries set opened_at = now() where bulk_message_id = ${message.id} and email = ${addresses(4)[1]}`;
  expect(await totals('messaging')).toMatchObject({
    messages: 1,
    recipients: 4,
    sent: 4,
    bounced: 1,
    opened: 1,
    openRate: 0.25,
  });
  expect(await rowsOf(api, 'messaging', { groupBy: 'message', metrics: 'sent' })).toEqual([['Welcome', 4]]);
});

test('moderation counts flags and decisions, and reactions are counted by kind', async () => {
  const { api } = platform;
  const [good, bad] = [await storeEntry(platform, api), await storeEntry(platform, api, { name: 'Advert' })];
  for (const flagType of ['spamCommercials', 'spamCommercials', 'copyright'])
    await api.post(`/entries/${bad.id}/flags`, { flagType });
  await api.post(`/entries/${good.id}/approve`, {});
  await api.post(`/entries/${bad.id}/reject`, { reason: 'Spam' });
  expect(await totals('moderation')).toEqual({
    flags: 3,
    approved: 1,
    rejected: 1,
    automaticDecisions: 0,
    appeals: 0,
    analyses: 0,
  });
  expect(await rowsOf(api, 'moderation', { groupBy: 'flagType', metrics: 'flags' })).toEqual([
    ['spamCommercials', 2],
    ['copyright', 1],
  ]);

  for (const reaction of ['clap', 'clap', 'wow']) await api.post(`/entries/${good.id}/reactions`, { reaction });
  expect(await rowsOf(api, 'reactions', { groupBy: 'reaction' })).toEqual([
    ['clap', 2],
    ['wow', 1],
  ]);
});

test('distribution counts what each partner got, and the plays that it tells of', async () => {
  const partner = await startHttpPartner();
  try {
    const profile = await genericProfile(platform.api, partner.actions());
    const [first, second] = [await submitted(platform, profile), await submitted(platform, profile)];
    await first.command('fetch-report');
    await first.until({ plays: 12 });
    await second.command('delete');
    await second.until('removed');
    partner.failNext({ status: 400 });
    await first.editEntry({ name: 'Closing talk' });
    await first.command('update');
    await first.until('errorUpdating');
    expect(await totals('distribution')).toEqual({
      published: 2,
      updated: 0,
      takenDown: 1,
      failures: 1,
      partnerPlays: 12,
    });
    expect(await rowsOf(platform.api, 'distribution', { groupBy: 'partner', metrics: 'published' })).toEqual([
      ['Partner', 2],
    ]);
  } finally {
    await partner.close();
  }
});

test('an organizer may read the analytics, and an editor may not', async () => {
  const as = async (role) => (await signUp(platform, `${role}@x.test`, [role])).request('GET', '/analytics/playback');
  expect((await as('organizer')).status).toBe(200);
  expectProblem(await as('editor'), 403, 'FORBIDDEN', /analytics:read/);
});
