import { categoryEntries } from '../../db/media/tables.js';
import { bracketed } from '../support/kaltura-distribution.js';
import { expectException, kalturaPartner } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { storeEntry } from '../support/stored-entries.js';
import { select, stylesheet } from '../support/xml.js';

const platform = usePlatform({ worker: false });
let partner;
beforeEach(async () => void (partner = await kalturaPartner(platform.api)));

const YAHOO = { objectType: 'KalturaYahooSyndicationFeed' };
const add = (feed) => partner.attempt('syndicationFeed.add', bracketed('syndicationFeed', { name: 'Talks', ...feed }));
const update = (id, feed) => partner.attempt('syndicationFeed.update', { id, ...bracketed('syndicationFeed', feed) });
const newEntry = (fields = {}) => storeEntry(platform, platform.api, fields);
const read = async (url, path = '//item/title') => select(await (await fetch(url)).text(), path);

test.each([
  ['GoogleVideo', { type: 1, landingPage: 'https://site.test/?v={entry_id}', adultContent: 'Yes' }, '//video:title'],
  ['Yahoo', { type: 2, feedDescription: 'All', adultContent: 'nonadult', entriesOrderBy: 'recent' }, '//item/title'],
  [
    'ITunes',
    { type: 3, feedDescription: 'All', language: 'EN', ownerName: 'Ana', ownerEmail: 'ana@site.test' },
    '//item/title',
  ],
  ['Generic', { type: 5 }, '//item/title'],
  ['GenericXslt', { type: 6, xslt: stylesheet('<a><xsl:value-of select="//item/title"/></a>') }, '/a'],
  ['Roku', { type: 7, flavorParamId: 0 }, '//item/title'],
])('a %s feed is added, served, and unchanged when it is sent back', async (kind, fields, path) => {
  await newEntry();
  const sent = { objectType: `Kaltura${kind}SyndicationFeed`, ...fields };
  const added = await add(sent);
  expect(added).toMatchObject({ ...sent, name: 'Talks', status: 1, partnerId: partner.partnerId });
  expect(await partner.call('syndicationFeed.get', { id: added.id })).toEqual(added);
  expect(await read(added.feedUrl, path)).toEqual(['Opening talk']);
  expect(await update(added.id, added)).toEqual({ ...added, updatedAt: expect.any(Number) });
});

test('the entry filter chooses the entries, &limit shortens the feed, and getEntryCount counts', async () => {
  await newEntry({ name: 'First', tags: ['talk', 'day1'] });
  await newEntry({ name: 'Second', tags: ['talk'] });
  await newEntry({ name: 'No file', tags: ['talk'], assets: [] });
  await newEntry({ name: 'Party', tags: ['day1'] });
  const entryFilter = { objectType: 'KalturaMediaEntryFilter', tagsLike: 'talk' };
  const feed = await add({ ...YAHOO, entryFilter });
  expect(feed.entryFilter).toEqual(entryFilter);
  expect(await read(feed.feedUrl)).toEqual(['Second', 'First']);
  expect(await read(`${feed.feedUrl}&limit=1`)).toEqual(['Second']);
  expect(await partner.call('syndicationFeed.getEntryCount', { feedId: feed.id })).toEqual({
    objectType: 'KalturaSyndicationFeedEntryCount',
    totalEntryCount: 3,
    actualEntryCount: 2,
    requireTranscodingCount: 1,
  });
  await update(feed.id, { ...YAHOO, entryFilter: { tagsMultiLikeAnd: 'talk,day1', mediaTypeEqual: 1 } });
  expect(await read(feed.feedUrl)).toEqual(['First']);
});

test('a filter gives a feed what it gives media.list, and survives being sent back', async () => {
  const parent = await platform.api.post('/categories', { name: 'Talks' });
  const child = await platform.api.post('/categories', { name: '2027', parentId: parent.id });
  const past = new Date('2020-01-01T00:00:00Z');
  const a = await newEntry({ name: 'Alpha talk', referenceId: 'r1', ownerName: 'ana', tags: ['x'], duration: 10 });
  const b = await newEntry({ name: 'Beta', mediaType: 'audio', createdAt: past, updatedAt: past });
  await platform.db.insert(categoryEntries).values([
    { accountId: partner.partnerId, categoryId: parent.id, entryId: a.id, status: 'active' },
    { accountId: partner.partnerId, categoryId: child.id, entryId: b.id, status: 'active' },
  ]);
  const since = past.getTime() / 1000;
  for (const [filter, found] of [
    [{ idEqual: a.id, typeEqual: 1, statusEqual: 2 }, [a]],
    [{ idNotIn: a.id }, [b]],
    [{ referenceIdEqual: 'r1' }, [a]],
    [{ nameEqual: 'beta' }, [b]],
    [{ nameLike: 'alp' }, [a]],
    [{ freeText: 'talk alpha' }, [a]],
    [{ tagsMultiLikeOr: 'x,y' }, [a]],
    [{ userIdEqual: 'ana' }, [a]],
    [{ categoriesIdsMatchOr: parent.id }, [a]],
    [{ categoriesIdsMatchAnd: `${parent.id},${child.id}` }, []],
    [{ categoriesFullNameIn: 'Talks>2027' }, [b]],
    [{ categoryAncestorIdIn: parent.id }, [a, b]],
    [{ mediaTypeIn: '2,5' }, [b]],
    [{ durationGreaterThanOrEqual: 11 }, [b]],
    [{ durationLessThanOrEqual: 10 }, [a]],
    [{ createdAtGreaterThanOrEqual: since + 1 }, [a]],
    [{ createdAtLessThanOrEqual: since }, [b]],
    [{ updatedAtGreaterThanOrEqual: since + 1 }, [a]],
    [{ updatedAtLessThanOrEqual: since }, [b]],
  ]) {
    const added = await add({ ...YAHOO, entryFilter: filter });
    const { feedUrl } = await update(added.id, added);
    const { objects } = await partner.call('media.list', bracketed('filter', filter));
    const [names, listed] = [found, objects].map((entries) => entries.map(({ name }) => name));
    expect([filter, await read(feedUrl), listed]).toEqual([filter, names, names]);
  }
});

test('a new filter keeps the parts that Kaltura has no field for', async () => {
  const entryFilter = { tags: ['talk'], withoutTags: ['internal'] };
  const { id } = await platform.api.post('/feeds', { name: 'Talks', type: 'mediaRss', entryFilter });
  await update(id, { ...YAHOO, entryFilter: { freeText: 'opening' } });
  expect((await platform.api.get(`/feeds/${id}`)).entryFilter).toEqual({ text: 'opening', withoutTags: ['internal'] });
});

test('feeds are listed and deleted, and keep their class', async () => {
  const [second, first] = [await add({ ...YAHOO, name: 'B' }), await add({ ...YAHOO, name: 'A' })];
  expect(await partner.call('syndicationFeed.list', { 'filter[orderBy]': '-name' })).toEqual({
    objects: [second, first],
    totalCount: 2,
    objectType: 'KalturaBaseSyndicationFeedListResponse',
  });
  expectException(await update(first.id, { objectType: 'KalturaRokuSyndicationFeed' }), 'INVALID_OBJECT_TYPE', /Yahoo/);
  expect(await partner.call('syndicationFeed.delete', { id: first.id })).toBeNull();
  for (const id of [first.id, '1_abc123'])
    expectException(await partner.attempt('syndicationFeed.get', { id }), 'INVALID_FEED_ID');
});

test.each([
  [{ type: 2 }, 'OBJECT_TYPE_ABSTRACT', /objectType/],
  [{ ...YAHOO, type: 3 }, 'INVALID_FIELD_VALUE', /\[type]/],
  [{ objectType: 'KalturaGoogleVideoSyndicationFeed' }, 'PROPERTY_VALIDATION_CANNOT_BE_NULL', /^landingPage/],
  [{ ...YAHOO, playlistId: '1_abc123' }, 'UNKNOWN_PARAMETER', /playlistId/],
  [{ ...YAHOO, entryFilter: { moderationStatusEqual: 3 } }, 'UNKNOWN_PARAMETER', /moderationStatusEqual/],
  [{ ...YAHOO, entryFilter: { statusIn: '1,2' } }, 'INVALID_FIELD_VALUE', /statusIn/],
  [{ ...YAHOO, entryFilter: { typeEqual: 5 } }, 'INVALID_FIELD_VALUE', /entryFilter/],
  [{ ...YAHOO, entryFilter: { categoriesIdsMatchOr: 999_999 } }, 'CATEGORY_NOT_FOUND', /999999/],
  [{ ...YAHOO, entryFilter: { tagsLike: ',' } }, 'INVALID_FIELD_VALUE', /entryFilter/],
])('a feed that would not be what was asked for is refused (%#)', async (feed, code, message) => {
  expectException(await add(feed), code, message);
});
