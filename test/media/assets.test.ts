import { expectProblem } from '../support/http-client.js';
import { startLoopbackHttp } from '../support/loopback-http.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { SAMPLE_CAPTIONS } from '../support/sample-media.js';
import { storeEntry } from '../support/stored-entries.js';

const platform = usePlatform({ worker: false });
const stored = (fields?) => storeEntry(platform, platform.api, fields);
const announce = (entry, fields = {}, api = platform.api) =>
  api.post(`/entries/${entry.id}/assets`, { kind: 'caption', ...fields });
const idsAt = async (path, api = platform.api) => (await api.get(path)).items.map(({ id }) => id);

test('an announced asset is hidden, and not the default, until it has its file', async () => {
  const { api } = platform;
  const [entry, viewer] = [await stored({ assets: [] }), await signUp(platform, 'eve@x.test', [])];
  const later = await announce(entry, { language: 'de', isDefault: true });
  expect(later).toMatchObject({ status: 'noContent', url: null, webVttUrl: null });
  expectProblem(await api.request('GET', `/assets/${later.id}/cues`), 404, 'NOT_FOUND');
  const first = await api.upload(`/entries/${entry.id}/captions`, SAMPLE_CAPTIONS);
  expect((await viewer.get('/assets')).items).toMatchObject([{ id: first.id, isDefault: true }]);

  await api.upload(`/assets/${later.id}/content`, SAMPLE_CAPTIONS);
  expect((await viewer.get('/assets')).items).toMatchObject([
    { id: later.id, language: 'de', isDefault: true },
    { id: first.id, isDefault: false },
  ]);
});

test('a second file makes a new asset, and one that is refused changes nothing', async () => {
  const { api } = platform;
  const entry = await stored({ assets: [{ kind: 'caption', label: 'Main', content: SAMPLE_CAPTIONS }] });
  const [{ id }] = entry.assets;
  expect((await api.request('POST', `/assets/${id}/content`, { raw: 'No cues' })).status).toBe(400);
  expect(await idsAt('/assets')).toEqual([id]);
  const next = await api.upload(`/assets/${id}/content`, SAMPLE_CAPTIONS.replace('morning', 'night'));
  expect(next.id).not.toBe(id);
  expect((await api.get('/assets')).items).toMatchObject([{ id: next.id, label: 'Main' }]);
  expect((await api.get(`/assets/${next.id}/cues`)).cues).toMatchObject([{ text: 'Good night.' }]);
});

test("a contributor's file sends an approved entry back to review, and goes to no entry of another's", async () => {
  await platform.api.patch('/accounts/current', { settings: { moderateContent: true } });
  const ana = await signUp(platform, 'ana@x.test', ['contributor']);
  const entry = await stored({ ownerId: ana.id, moderationStatus: 'approved' });
  await ana.upload(`/assets/${(await announce(entry, {}, ana)).id}/content`, SAMPLE_CAPTIONS);
  expect((await ana.get(`/entries/${entry.id}`)).moderationStatus).toBe('pendingModeration');
  expect(await idsAt('/assets', await signUp(platform, 'eve@x.test', []))).toEqual([]);

  const { id } = await announce(await stored());
  expectProblem(await ana.request('POST', `/assets/${id}/content`, { raw: SAMPLE_CAPTIONS }), 403, 'NOT_OWNER');
});

test('a caption is imported from a URL, or the answer says why not', async () => {
  const server = await startLoopbackHttp(({ path }) =>
    path === '/en.srt' ? { body: SAMPLE_CAPTIONS } : { status: 503 },
  );
  try {
    const { id } = await announce(await stored());
    const importFrom = (path) =>
      platform.api.request('POST', `/assets/${id}/import`, { body: { url: server.url + path } });
    expectProblem(await importFrom('/busy'), 400, 'DOWNLOAD_FAILED');
    expect((await importFrom('/en.srt')).body).toMatchObject({ id, status: 'ready', extension: 'srt' });
  } finally {
    await server.close();
  }
});
