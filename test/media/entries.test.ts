import iconv from 'iconv-lite';
import { expectProblem, httpClient } from '../support/http-client.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { SAMPLE_CAPTIONS } from '../support/sample-media.js';
import { storeEntry } from '../support/stored-entries.js';

const platform = usePlatform({ worker: false });
const namesAt = async (path, api = platform.api) => (await api.get(path)).items.map(({ name }) => name);
const stored = async (fields = {}) =>
  platform.api.get(`/entries/${(await storeEntry(platform, platform.api, fields)).id}`);

test('search and filters', async () => {
  const { api } = platform;
  const category = await api.post('/categories', { name: 'Talks' });
  await api.post('/entries', {
    name: 'Rust at 100%',
    tags: ['Systems', 'talk'],
    metadata: { room: 'A:1', level: 2 },
    categoryIds: [category.id],
  });
  await api.post('/entries', {
    name: 'Gardening',
    description: 'Rust on roses',
    tags: ['talk'],
    referenceId: 'g-1',
    metadata: { room: ['B', 'C'] },
  });
  await stored({ name: 'Keynote', duration: 90, assets: [{ kind: 'caption' }] });
  const [rust, garden, keynote] = ['Rust at 100%', 'Gardening', 'Keynote'];
  const expected = {
    'search=rust': [garden, rust],
    'search=ROSES+rust': [garden],
    'search=%25': [rust],
    'tag=systems,none': [rust],
    'allTags=talk,systems': [rust],
    'metadata=room:A:1&metadata=level:2': [rust],
    'metadata=room:C': [garden],
    'referenceId=g-1': [garden],
    [`categoryId=${category.id}`]: [rust],
    'status=noContent': [garden, rust],
    'hasCaptions=true&durationFrom=90&mediaType=video': [keynote],
    'durationTo=89': [],
  };
  for (const [query, names] of Object.entries(expected))
    expect([query, await namesAt(`/entries?sort=name&${query}`)]).toEqual([query, names]);
});

describe('playback', () => {
  test('answers HEAD, Range and a known ETag, to anyone', async () => {
    const { url } = (await stored({ assets: [{ kind: 'flavor', content: '0123456789' }] })).flavors[0];
    const ask = async (headers, method = 'GET') => {
      const response = await fetch(url, { method, headers });
      return [
        response.status,
        response.headers.get('content-range'),
        response.status === 416 ? '' : await response.text(),
      ];
    };
    const { headers } = await fetch(url, { method: 'HEAD' });
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-length': '10',
      'content-type': 'video/mp4',
      'accept-ranges': 'bytes',
      'cache-control': 'public, no-cache',
    });
    expect(await ask({ range: 'bytes=0-1' })).toEqual([206, 'bytes 0-1/10', '01']);
    expect(await ask({ range: 'bytes=7-' })).toEqual([206, 'bytes 7-9/10', '789']);
    expect(await ask({ range: 'bytes=-2' })).toEqual([206, 'bytes 8-9/10', '89']);
    expect(await ask({ range: 'bytes=10-' })).toEqual([416, 'bytes */10', '']);
    expect(await ask({ range: 'bytes=0-1', 'if-range': '"older"' })).toEqual([200, null, '0123456789']);
    expect(await ask({ 'if-none-match': headers.get('etag') })).toEqual([304, null, '']);
  });

  test('gives any caption as WebVTT, and the file as it was uploaded', async () => {
    const file = iconv.encode(SAMPLE_CAPTIONS.replace('Good morning', 'Grüß Gott'), 'utf-16le', { addBOM: true });
    const caption = await platform.api.upload(`/entries/${(await stored()).id}/captions?language=de`, file);
    expect(caption).toMatchObject({ extension: 'srt', language: 'de', isDefault: true });
    expect(await (await fetch(caption.webVttUrl)).text()).toBe('WEBVTT\n\n00:00:00.200 --> 00:00:00.900\nGrüß Gott.\n');
    expect(Buffer.from(await (await fetch(caption.url)).arrayBuffer()).equals(file)).toBe(true);
  });

  test.each([
    ['pending', { moderationStatus: 'pendingModeration' }],
    ['rejected', { moderationStatus: 'rejected' }],
    ['not yet started', { startsAt: new Date('2199-01-01') }],
    ['ended', { endsAt: new Date('2001-01-01') }],
  ])(
    'an entry that is %s is on no route for a viewer, and its owner and the staff still have it',
    async (_, fields) => {
      const { api } = platform;
      const [viewer, owner] = [await signUp(platform, 'viewer@x.test', []), await signUp(platform, 'owner@x.test', [])];
      const entry = await stored({
        ...fields,
        ownerId: owner.id,
        assets: [{ kind: 'caption', content: SAMPLE_CAPTIONS }, { kind: 'flavor' }],
      });
      const category = await api.post('/categories', { name: 'Talks' });
      await api.post(`/categories/${category.id}/entries`, { entryId: entry.id });
      const [flavor, caption] = [entry.flavors[0], entry.captions[0]];

      const byId = [
        `/entries/${entry.id}`,
        `/entries/${entry.id}/categories`,
        `/entries/${entry.id}/decisions`,
        `/assets/${flavor.id}`,
        `/assets/${flavor.id}/content`,
        `/assets/${caption.id}/cues`,
      ];
      const open = [
        `/play/${api.accountId}/entries/${entry.id}`,
        ...[flavor.url, caption.url, caption.webVttUrl].map((url) => new URL(url).pathname),
      ];
      const statuses = async (client, paths) =>
        new Set(await Promise.all(paths.map(async (path) => (await client.request('GET', path)).status)));
      expect(await statuses(viewer, [...byId, ...open])).toEqual(new Set([404]));
      for (const insider of [owner, api])
        expect([await statuses(insider, byId), await statuses(insider, open)]).toEqual([
          new Set([200]),
          new Set([404]),
        ]);
      for (const path of [
        '/entries',
        `/entries?id=${entry.id}&moderationStatus=${entry.moderationStatus}`,
        `/categories/${category.id}/entries?status=active`,
      ])
        expect(await viewer.get(path)).toMatchObject({ total: 0 });
    },
  );

  test('list, reject, list again: it is gone at once, also for a client that has it cached', async () => {
    const viewer = await signUp(platform, 'viewer@x.test', []);
    const entry = await stored();
    const paths = ['/entries', new URL(entry.flavors[0].url).pathname];
    const before = await Promise.all(paths.map((path) => viewer.request('GET', path)));
    expect(before[0].body.total).toBe(1);
    await platform.api.post(`/entries/${entry.id}/reject`);
    const [list, file] = await Promise.all(
      paths.map((path, index) =>
        viewer.request('GET', path, { headers: { 'if-none-match': before[index].headers.etag } }),
      ),
    );
    expect([list.body.total, file.status]).toEqual([0, 404]);
    expect(await namesAt('/entries')).toEqual([]);
    expect(await namesAt('/entries?moderationStatus=rejected')).toEqual([entry.name]);
  });
});

describe('who may change what', () => {
  test("a contributor changes their own entries, and not another's or the owner", async () => {
    const ana = await signUp(platform, 'ana@x.test', ['contributor']);
    const [own, other] = [await ana.post('/entries', { name: 'Mine' }), await stored()];
    expect(await ana.patch(`/entries/${own.id}`, { name: 'Still mine' })).toMatchObject({
      ownerId: ana.id,
      name: 'Still mine',
    });
    expectProblem(await ana.request('PATCH', `/entries/${own.id}`, { body: { ownerId: null } }), 403, 'FORBIDDEN');
    expectProblem(await ana.request('PATCH', `/entries/${other.id}`, { body: { name: 'Taken' } }), 403, 'FORBIDDEN');
    expectProblem(await ana.request('POST', `/entries/${other.id}/content`, { raw: 'x' }), 403, 'NOT_OWNER');
    for (const path of [`/entries/${other.id}`, `/assets/${other.thumbnails[0].id}`])
      expectProblem(await ana.request('DELETE', path), 403, 'NOT_OWNER');
    expect((await ana.get('/auth/me/export')).entries).toMatchObject([{ id: own.id }]);
  });

  test('a key that may only upload goes on with the entries that it made', async () => {
    const uploader = httpClient(
      platform.url,
      (await platform.api.post('/api-keys', { name: 'Encoder', scopes: ['media:upload'] })).secret,
    );
    const { id } = await uploader.post('/entries', { name: 'Mine' });
    expect(await uploader.upload(`/entries/${id}/content`, 'x')).toMatchObject({ status: 'processing' });
    const category = await platform.api.post('/categories', { name: 'Gated', moderation: true });
    await uploader.post(`/categories/${category.id}/entries`, { entryId: id });
    await stored({ status: 'processing' });
    expect([await uploader.get('/entries'), await uploader.get(`/entries/${id}/categories`)]).toMatchObject([
      { items: [{ id }] },
      { items: [{ status: 'pending' }] },
    ]);
    expectProblem(await uploader.request('DELETE', `/entries/${(await stored()).id}`), 403, 'NOT_OWNER');
  });

  test.each([
    ['moderation:editMetadata', { name: 'Tidied' }, { metadata: { a: 1 } }],
    ['moderation:editCustomData', { metadata: { a: 1 } }, { tags: ['x'] }],
  ])('%s covers its own fields alone', async (permission, allowed, refused) => {
    const { secret } = await platform.api.post('/api-keys', {
      name: 'Reviewer',
      scopes: [permission, 'moderation:read'],
    });
    const [moderator, path] = [httpClient(platform.url, secret), `/entries/${(await stored()).id}`];
    expect(await moderator.patch(path, allowed)).toMatchObject(allowed);
    for (const body of [refused, { referenceId: 'x' }])
      expectProblem(await moderator.request('PATCH', path, { body }), 403, 'FORBIDDEN');
  });
});

test('an owner who is no user has a name, which only staff can see or search for', async () => {
  const { id } = await stored();
  expect(await platform.api.patch(`/entries/${id}`, { ownerName: 'crm-17' })).toMatchObject({ ownerId: null });
  expect((await platform.api.get('/entries?ownerName=crm-17')).items).toMatchObject([{ id, ownerName: 'crm-17' }]);
  const viewer = await signUp(platform, 'eve@x.test', []);
  expect((await viewer.get(`/entries/${id}`)).ownerName).toBeNull();
  expect(await namesAt('/entries?ownerName=crm-17', viewer)).toEqual([]);
});

describe('categories', () => {
  test('form a tree that can be moved, but not into itself', async () => {
    const { api } = platform;
    const talks = await api.post('/categories', { name: 'Talks' });
    const year = await api.post('/categories', { name: '2027', parentId: talks.id });
    const day = await api.post('/categories', { name: 'Monday', parentId: year.id });
    await api.patch(`/categories/${talks.id}`, { name: 'Sessions' });
    expect((await api.get(`/categories/${day.id}`)).fullName).toBe('Sessions>2027>Monday');
    expectProblem(await api.request('PATCH', `/categories/${talks.id}`, { body: { parentId: day.id } }), 400, 'CYCLE');
    expectProblem(await api.request('POST', '/categories', { body: { name: 'sessions' } }), 409, 'ALREADY_EXISTS');
    expectProblem(await api.request('DELETE', `/categories/${year.id}`), 409, 'HAS_CHILDREN');

    await api.post('/entries', { name: 'Keynote', categoryIds: [day.id] });
    await api.delete(`/categories/${day.id}?moveEntriesToParent=true`);
    expect(await namesAt(`/entries?categoryId=${year.id}`)).toEqual(['Keynote']);
  });

  test('are found by their place in the tree, and deleted with all below them', async () => {
    const { api } = platform;
    const talks = await api.post('/categories', { name: 'Talks' });
    const year = await api.post('/categories', { name: '2027', parentId: talks.id, moderation: true });
    const day = await api.post('/categories', { name: 'Monday', parentId: year.id });
    expect(await namesAt('/categories?depth=2')).toEqual(['Monday']);
    expect(await namesAt(`/categories?parentId=0,${year.id}`)).toEqual(['Talks', 'Monday']);
    expect(await namesAt(`/categories?withinId=${year.id}&idNot=${day.id}`)).toEqual(['2027']);

    const { id: entryId } = await api.post('/entries', { name: 'Keynote', categoryIds: [day.id] });
    await api.delete(`/categories/${year.id}?withChildren=true&moveEntriesToParent=true`);
    expect(await namesAt('/categories')).toEqual(['Talks']);
    expect((await api.get(`/category-entries?entryId=${entryId}`)).items).toMatchObject([
      { categoryId: talks.id, status: 'active' },
    ]);
    expect((await (await signUp(platform, 'eve@x.test', [])).get('/category-entries')).total).toBe(0);
  });

  test("with moderation an entry is pending there alone, and the category's own moderator decides", async () => {
    const { api } = platform;
    const [channel, other] = [
      await api.post('/categories', { name: 'Channel', moderation: true }),
      await api.post('/categories', { name: 'Other', moderation: true }),
    ];
    const [owner, manager] = [
      await signUp(platform, 'ana@x.test', ['contributor']),
      await signUp(platform, 'mo@x.test', []),
    ];
    await api.post('/role-grants', {
      userId: manager.id,
      role: 'moderator',
      target: { type: 'category', id: String(channel.id) },
    });
    const entry = await stored({ ownerId: owner.id });
    const [here, there] = [channel, other].map(({ id }) => `/categories/${id}/entries`);
    for (const path of [here, there])
      expect(await owner.post(path, { entryId: entry.id })).toMatchObject({ status: 'pending' });
    expect([await namesAt(`/entries?categoryId=${channel.id}`), await namesAt('/entries', manager)]).toEqual([
      [],
      [entry.name],
    ]);
    expect([(await manager.get(here)).total, (await manager.get(there)).total]).toEqual([1, 0]);
    expectProblem(await manager.request('POST', `${there}/${entry.id}/activate`), 403, 'FORBIDDEN');

    await manager.post(`${here}/${entry.id}/reject`, { reason: 'Off topic' });
    expect(await manager.get(here)).toMatchObject({ total: 0 });
    expectProblem(await owner.request('DELETE', `${here}/${entry.id}`), 409, 'REJECTED_IN_CATEGORY');
    await manager.post(`${here}/${entry.id}/activate`);
    expect(await namesAt(`/entries?categoryId=${channel.id}`)).toEqual([entry.name]);
    expectProblem(await manager.request('POST', `${here}/${entry.id}/reject`), 409, 'CATEGORY_ENTRY_NOT_PENDING');
    expect((await api.get(`/entries/${entry.id}/decisions`)).items).toMatchObject([
      { action: 'activatedInCategory', categoryId: channel.id, actorId: manager.id },
      { action: 'rejectedInCategory', reason: 'Off topic' },
    ]);
  });
});
