import { readFileSync } from 'node:fs';
import { eq } from 'drizzle-orm';
import { distributionProfiles, entryDistributions } from '../../db/distribution/tables.js';
import { assets, categories, categoryEntries, entries } from '../../db/media/tables.js';
import { FEED_TYPES } from '../../domain/distribution/feeds/feed.js';
import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { storeAsset, storeEntry } from '../support/stored-entries.js';
import { select, stylesheet } from '../support/xml.js';

const platform = usePlatform({ worker: false });

const EXAMPLE_XSLT = readFileSync('docs/examples/feed.xsl', 'utf8');
const [PAST, FUTURE] = [new Date('2020-01-01T00:00:00Z'), new Date('2100-01-01T00:00:00Z')];

const addEntry = (fields = {}) => storeEntry(platform, platform.api, fields);
const changeEntry = ({ id }, changes) => platform.db.update(entries).set(changes).where(eq(entries.id, id));
const addFeed = (fields = {}) =>
  platform.api.post('/feeds', { name: 'Talks', type: 'mediaRss', order: 'name', ...fields });
const read = async (feed, query = '') => (await fetch(feed.feedUrl + query)).text();
const titles = async (feed, query?) => select(await read(feed, query), '//item/title');
const reasons = async (feed, entry) =>
  (await platform.api.get(`/feeds/${feed.id}/entries/${entry.id}`)).reasons.map(({ code }) => code);
const insert = async (table, values) =>
  (
    await platform.db
      .insert(table)
      .values({ accountId: platform.api.accountId, ...values })
      .returning()
  )[0];

describe.each(FEED_TYPES)('%s', (type) => {
  const TITLES = { videoSitemap: '//video:title', xslt: '//video/title' };
  const namesIn = (body) =>
    type === 'rokuSearch'
      ? JSON.parse(body).assets.map((asset) => asset.titles[0].value)
      : select(body, TITLES[type] ?? '//item/title');
  const addTyped = () =>
    addFeed({
      type,
      landingPage: 'https://example.com/é/{entryId}?a=1&b=2',
      xslt: type === 'xslt' ? EXAMPLE_XSLT : null,
    });

  test('a forbidden character, markup and missing values in one entry leave the others intact', async () => {
    const odd = 'B <i>&amp; ]]> "🎬"';
    await addEntry({ name: 'A' });
    await addEntry({ name: odd, description: 'a\u000Bb\uFFFF', tags: ['<\u0001'], metadata: { '1 <': '\u0002' } });
    await addEntry({ name: 'C' });
    await addEntry({
      name: 'D',
      duration: null,
      assets: [{ kind: 'flavor', width: null, height: null, bitrate: null }],
    });
    const body = await read(await addTyped());

    const needsThumbnail = /roku|Sitemap/.test(type);
    expect(namesIn(body)).toEqual(['A', odd, 'C', ...(needsThumbnail ? [] : ['D'])]);
    expect(body).toContain(type === 'rokuSearch' ? 'a\\u000bb' : '>ab<');
    expect(body).not.toMatch(/null|undefined|NaN/);
  });

  test('is a whole document with no entries', async () => {
    expect(namesIn(await read(await addTyped()))).toEqual([]);
  });
});

test('a podcast encloses the MP4 and not the playlist, and has what Apple asks for', async () => {
  const entry = await addEntry({
    createdAt: new Date('2026-01-02T03:04:05Z'),
    description: '東'.repeat(1700),
    assets: [
      {
        kind: 'flavor',
        flavorParamsId: 5,
        extension: 'm3u8',
        contentType: 'application/x-mpegURL',
        bitrate: 9000,
        content: '#EXTM3U',
      },
      { kind: 'flavor' },
      { kind: 'thumbnail', width: 1400, height: 1400 },
      { kind: 'caption' },
    ],
  });
  const feed = await addFeed({ type: 'podcast', ownerName: 'Ana', ownerEmail: 'ana@example.com' });
  expect(feed.warnings).toEqual(
    ['description', 'imageUrl', 'categories'].map((field) => expect.stringContaining(field)),
  );
  const changes = {
    description: 'Weekly',
    imageUrl: 'https://example.com/ü.png',
    categories: ['Society & Culture>Documentary'],
  };
  expect((await platform.api.patch(`/feeds/${feed.id}`, changes)).warnings).toEqual([]);

  const body = await read(feed);
  expect(select(body, '//enclosure/@*')).toEqual([
    expect.stringMatching(`${entry.assets[1].id}.mp4$`),
    '1000',
    'video/mp4',
  ]);
  expect(select(body, '//channel/itunes:image/@href | //itunes:category/@text | //itunes:explicit')).toEqual([
    'https://example.com/%C3%BC.png',
    'Society & Culture',
    'Documentary',
    'false',
  ]);
  expect(select(body, '//item/pubDate | //itunes:duration | //podcast:transcript/@language')).toEqual([
    'Fri, 02 Jan 2026 03:04:05 GMT',
    '60',
    'en',
  ]);
  expect(select(body, '//item/description')).toEqual(['東'.repeat(1333)]);
  expect(select(body, '//item/itunes:image/@href')).toHaveLength(1);
});

test('an enclosure answers HEAD and Range', async () => {
  await addEntry();
  const [url] = select(await read(await addFeed({ type: 'podcast' })), '//enclosure/@url');
  const part = await fetch(url, { headers: { range: 'bytes=0-1' } });
  expect([part.status, part.headers.get('content-range'), await part.text()]).toEqual([206, 'bytes 0-1/1000', 'xx']);
  expect((await fetch(url, { method: 'HEAD' })).headers.get('content-length')).toBe('1000');
});

test('a sitemap and a Roku Search feed keep to their limits', async () => {
  const entry = await addEntry({
    description: `${'a'.repeat(199)}🎬${'b'.repeat(3000)}`,
    duration: 30_000,
    endsAt: FUTURE,
  });
  const sitemap = await read(await addFeed({ type: 'videoSitemap', landingPage: 'https://example.com/watch?v=' }));
  expect(select(sitemap, '//map:loc | //video:duration | //video:expiration_date')).toEqual([
    `https://example.com/watch?v=${entry.id}`,
    '2100-01-01T00:00:00+00:00',
  ]);
  expect(select(sitemap, '//video:description')[0]).toHaveLength(2048);

  const roku = await addFeed({
    type: 'rokuSearch',
    language: 'en-GB',
    countries: ['GB'],
    categories: ['Technology'],
    rating: 'TVG',
  });
  expect(JSON.parse(await read(roku))).toMatchObject({
    version: '1',
    defaultLanguage: 'en',
    defaultAvailabilityCountries: ['gb'],
    assets: [
      {
        id: entry.id,
        type: 'tvspecial',
        shortDescriptions: [{ value: 'a'.repeat(199) }],
        genres: ['technology'],
        advisoryRatings: [{ source: 'USA_PR', value: 'TVG' }],
        content: { playOptions: [{ playId: entry.id, quality: 'hd', availabilityEndTime: '2100-01-01T00:00:00Z' }] },
      },
    ],
  });
});

test('the guid outlasts a new name and a new file, and the ETag does not', async () => {
  const entry = await addEntry();
  const feed = await addFeed();
  const before = await fetch(feed.feedUrl);
  const headers = { 'if-none-match': before.headers.get('etag') ?? '' };
  expect(before.headers.get('content-type')).toBe('application/rss+xml; charset=utf-8');
  expect((await fetch(feed.feedUrl, { headers })).status).toBe(304);

  await changeEntry(entry, { name: 'Renamed' });
  await platform.db.delete(assets).where(eq(assets.id, entry.assets[0].id));
  const file = await storeAsset(platform, entry, { kind: 'flavor' });
  const after = await (await fetch(feed.feedUrl, { headers })).text();
  expect(select(after, '//item/title | //media:content/@url')).toEqual(['Renamed', expect.stringContaining(file.id)]);
  expect([select(await before.text(), '//guid'), select(after, '//guid')]).toEqual([[entry.id], [entry.id]]);
});

test('lists only what is playable, says why not, and counts', async () => {
  const feed = await addFeed({ limit: 2, flavorParamsId: 0, entryFilter: { withoutTags: ['draft'] } });
  const leftOut = {
    missingFlavor: await addEntry({ name: '0', assets: [{ kind: 'flavor', flavorParamsId: 3 }] }),
    notReady: await addEntry({ name: '1', status: 'processing' }),
    notApproved: await addEntry({ name: '2', moderationStatus: 'pendingModeration' }),
    outsideEntryWindow: await addEntry({ name: '3', startsAt: FUTURE }),
    notInFilter: await addEntry({ name: '4', tags: ['Draft'] }),
    beyondLimit: await addEntry({ name: 'C' }),
  };
  const first = await addEntry({ name: 'A' });
  await addEntry({ name: 'b' });
  await storeEntry(platform, await platform.newAccount(), { name: '5' });

  expect(await titles(feed)).toEqual(['A', 'b']);
  expect(await titles(feed, '?utm_source=reader&limit=1')).toEqual(['A']);
  expect(await titles(feed, '?limit=99')).toEqual(['A', 'b']);
  for (const [code, entry] of Object.entries(leftOut)) expect(await reasons(feed, entry)).toEqual([code]);
  expect(await reasons(feed, first)).toEqual([]);
  expect(await platform.api.get(`/feeds/${feed.id}/entry-count`)).toEqual({
    totalEntryCount: 4,
    actualEntryCount: 2,
    requireTranscodingCount: 1,
  });

  await changeEntry(first, { moderationStatus: 'rejected' });
  expect(await titles(feed)).toEqual(['b', 'C']);
});

test('filters select entries', async () => {
  const owner = await platform.api.post('/users', { email: 'ana@example.com' });
  const a = await addEntry({
    name: 'A',
    tags: ['Talk', 'x'],
    ownerId: owner.id,
    metadata: { rooms: ['1', '2'], day: 3 },
    createdAt: PAST,
  });
  const b = await addEntry({ name: 'B', tags: ['talk'], description: '100% live', metadata: { rooms: '2' } });
  const c = await addEntry({ name: 'C', mediaType: 'audio' });
  const parent = await insert(categories, { name: 'Talks', fullName: 'Talks' });
  const child = await insert(categories, { name: '2027', fullName: 'Talks>2027', parentId: parent.id });
  await insert(categoryEntries, { categoryId: child.id, entryId: b.id, status: 'active' });
  await insert(categoryEntries, { categoryId: parent.id, entryId: c.id, status: 'pending' });

  const expectations: [object, string][] = [
    [{ tags: ['TALK', 'other'] }, 'AB'],
    [{ allTags: ['talk', 'x'] }, 'A'],
    [{ ids: [a.id, c.id] }, 'AC'],
    [{ ownerIds: [owner.id] }, 'A'],
    [{ mediaTypes: ['audio'] }, 'C'],
    [{ categoryIds: [parent.id] }, 'B'],
    [{ directCategoryIds: [parent.id] }, ''],
    [{ directCategoryIds: [parent.id, child.id] }, 'B'],
    [{ allCategoryIds: [parent.id, child.id] }, ''],
    [{ categoryNames: ['talks>2027'] }, 'B'],
    [{ withoutIds: [b.id] }, 'AC'],
    [{ name: 'c' }, 'C'],
    [{ text: '%' }, 'B'],
    [{ metadata: { rooms: '2' } }, 'AB'],
    [{ metadata: { rooms: '2', day: 3 } }, 'A'],
    [{ createdTo: '2021-01-01T00:00:00+01:00' }, 'A'],
    [{ createdFrom: '2021-01-01T00:00:00Z', tags: ['talk'] }, 'B'],
    [{ maxAgeDays: 30 }, 'BC'],
  ];
  for (const [entryFilter, names] of expectations) {
    expect([entryFilter, (await titles(await addFeed({ entryFilter }))).join('')]).toEqual([entryFilter, names]);
  }
});

test('distributions put entries into a feed, inside their sun window', async () => {
  const feed = await addFeed({ source: 'distributions' });
  const profileFor = ({ id }) =>
    insert(distributionProfiles, { name: 'Feed', providerType: 'syndication', settings: { feedId: id } });
  const [profile, otherProfile] = [await profileFor(feed), await profileFor(await addFeed())];
  async function distribute(name, fields) {
    const entry = await addEntry({ name });
    await insert(entryDistributions, {
      entryId: entry.id,
      distributionProfileId: profile.id,
      remoteId: entry.id,
      ...fields,
    });
    return entry;
  }
  await distribute('Day', { sunrise: PAST, sunset: FUTURE });
  const early = await distribute('Early', { sunrise: FUTURE });
  await distribute('Late', { sunset: PAST });
  const unsent = await distribute('Unsent', { remoteId: null });
  await distribute('Elsewhere', { distributionProfileId: otherProfile.id, sunset: PAST });

  expect(await titles(feed)).toEqual(['Day']);
  expect([await reasons(feed, early), await reasons(feed, unsent)]).toEqual([['outsideSunWindow'], ['notDistributed']]);
  await platform.api.patch(`/feeds/${feed.id}`, { source: 'filter' });
  expect(await titles(feed)).toEqual(['Day', 'Elsewhere', 'Unsent']);

  const xslt = stylesheet('<all><xsl:copy-of select="//item[1]/distribution/sunrise"/></all>');
  await platform.api.patch(`/feeds/${feed.id}`, { type: 'xslt', xslt });
  expect(select(await read(feed), '//sunrise')).toEqual(['1577836800']);
  expectProblem(await platform.api.request('DELETE', `/feeds/${feed.id}`), 409, 'FEED_IN_USE');
});

describe('a stylesheet of its own', () => {
  const eachItem = (body) => stylesheet(`<all><xsl:for-each select="//item"><item>${body}</item></xsl:for-each></all>`);

  test('goes on without the entry that breaks it, until that is mended', async () => {
    const xslt = eachItem('<title><xsl:value-of select="title" disable-output-escaping="yes"/></title>');
    const feed = await addFeed({ type: 'xslt', xslt });
    await addEntry({ name: 'A' });
    const odd = await addEntry({ name: 'B & B' });
    await addEntry({ name: 'C' });
    expect(await titles(feed)).toEqual(['A', 'C']);
    expect(await reasons(feed, odd)).toEqual(['stylesheetFailed']);
    expect(await platform.api.get(`/feeds/${feed.id}/entry-count`)).toMatchObject({
      totalEntryCount: 3,
      actualEntryCount: 2,
    });
    await changeEntry(odd, { name: 'B' });
    expect(await titles(feed)).toEqual(['A', 'B', 'C']);
  });

  test('that fails on every entry gives an error and not an empty feed', async () => {
    const feed = await addFeed({ type: 'xslt', xslt: eachItem('<xsl:value-of select="$nothing"/>') });
    const [entry] = [await addEntry(), await addEntry()];
    expect((await fetch(feed.feedUrl)).status).toBe(503);
    expect((await platform.api.get(`/feeds/${feed.id}/entries/${entry.id}`)).reasons[0].message).toMatch(
      /line 3.*nothing/,
    );
  });

  test('is checked at upload, on the engine that was chosen', async () => {
    await addEntry();
    const xslt = stylesheet(
      '<all><xsl:for-each-group select="//item" group-by="title"><item><title><xsl:value-of select="current-grouping-key()"/></title></item></xsl:for-each-group></all>',
      { version: '2.0' },
    );
    const refused = await platform.api.request('POST', '/feeds', { body: { name: 'Talks', type: 'xslt', xslt } });
    expectProblem(refused, 400, 'INVALID_STYLESHEET', /line 3.*xslt-processor/);
    expect((await platform.api.get('/feeds')).total).toBe(0);

    const feed = await addFeed({ type: 'xslt', xslt, xsltEngine: 'xslt-processor' });
    const change = await platform.api.request('PATCH', `/feeds/${feed.id}`, { body: { xsltEngine: 'libxslt' } });
    expectProblem(change, 400, 'INVALID_STYLESHEET');
    expect(await titles(feed)).toEqual(['Opening talk']);
  });
});

test.each([
  [{ type: 'videoSitemap' }, /landingPage/],
  [{ type: 'xslt' }, /xslt/],
  [{ xslt: EXAMPLE_XSLT }, /Only a feed of the type xslt/],
  [{ landingPage: 'javascript:alert(1)' }, /https/],
  [{ entryFilter: { categoryIds: [999_999] } }, /no category 999999/],
])('refuses %j', async (fields, detail) => {
  const { status, body } = await platform.api.request('POST', '/feeds', {
    body: { name: 'Talks', type: 'mediaRss', ...fields },
  });
  expect([status, body.detail]).toEqual([400, expect.stringMatching(detail)]);
});

test('a feed is served only under its own account, and until it is deleted', async () => {
  const feed = await addFeed();
  const other = await platform.newAccount();
  expect((await fetch(feed.feedUrl.replace(`/${feed.accountId}/`, `/${other.accountId}/`))).status).toBe(404);
  await platform.api.patch(`/feeds/${feed.id}`, { name: 'Sessions' });
  await platform.api.delete(`/feeds/${feed.id}`);
  expect((await fetch(feed.feedUrl)).status).toBe(404);
  const { items } = await platform.api.get(`/events?entityId=${feed.id}&sort=createdAt`);
  expect(items.map(({ type }) => type)).toEqual(['feed.created', 'feed.updated', 'feed.deleted']);
});
