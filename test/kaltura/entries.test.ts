import kaltura from 'kaltura-client';
import { eventually } from '../support/eventually.js';
import { expectException, kalturaPartner, officialClient } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { sampleVideo } from '../support/sample-media.js';
import { storeEntry } from '../support/stored-entries.js';

const { services, objects } = kaltura;
const { media, baseEntry, category, categoryEntry } = services;
const platform = usePlatform();
let partner;
beforeEach(async () => void (partner = await kalturaPartner(platform.api)));

const run = (request) => request.execute(officialClient(platform.api.url, partner.ks));
const refused = (request, code) => expect(run(request)).rejects.toMatchObject({ code });
const namesOf = async (service, filter = {}) => (await run(service.listAction(filter))).objects.map(({ name }) => name);
const addEntry = (fields) => run(media.add(new objects.MediaEntry({ mediaType: 1, ...fields })));
const addCategory = (name, parent?) => run(category.add(new objects.Category({ name, parentId: parent?.id ?? 0 })));

test.each(['media', 'baseEntry'])('%s: an entry is read, sent back changed, counted and deleted', async (name) => {
  const [service, talks] = [services[name], await addCategory('Talks')];
  const fields = { name: 'Café <1>', tags: 'a, b', userId: 'crm-17', categories: 'Talks', startDate: 1_700_000_000 };
  const { id } = await addEntry(fields);
  const read = await run(service.get(id));
  expect(read).toMatchObject({ ...fields, categoriesIds: String(talks.id), status: 7 });
  expect(await run(service.update(id, { ...read, description: 'New' }))).toMatchObject({
    ...fields,
    description: 'New',
  });
  expect([await namesOf(service), await run(service.count())]).toEqual([[fields.name], 1]);
  await run(service.deleteAction(id));
  await refused(service.get(id), 'ENTRY_ID_NOT_FOUND');
});

test('a file comes from a URL, and is replaced', async () => {
  const origin = await storeEntry(platform, platform.api, {
    assets: [{ kind: 'flavor', content: sampleVideo().bytes }],
  });
  const { dataUrl: url } = await run(media.get(origin.id));
  const { id } = await run(media.addFromUrl(new objects.MediaEntry({ name: 'Copy' }), url));
  const withOtherFile = (earlier?) =>
    eventually(async () => {
      const { status, dataUrl } = await run(media.get(id));
      expect([status, dataUrl === earlier]).toEqual([2, false]);
      return dataUrl;
    });
  let current = await withOtherFile();
  for (const service of [media, baseEntry]) {
    await run(service.updateContent(id, new objects.UrlResource({ url })));
    current = await withOtherFile(current);
  }
});

test('each filter narrows the list of entries', async () => {
  const talks = await addCategory('Talks');
  const year = await addCategory('2027', talks);
  const fields = { tags: 'red, big', userId: 'ana', referenceId: 'r1', categoriesIds: `${talks.id},${year.id}` };
  const keynote = await addEntry({ name: 'Opening keynote', description: 'On tides', ...fields });
  const song = await addEntry({ name: 'Song', tags: 'red', mediaType: 5, categories: 'Talks>2027' });
  const clip = await storeEntry(platform, platform.api, { name: 'Clip' });
  const cases = [
    [{ idIn: `${song.id},0_abc123` }, song],
    [{ idNotIn: `${song.id},${clip.id}` }, keynote],
    [{ nameEqual: 'song' }, song],
    [{ nameLike: 'keyn' }, keynote],
    [{ freeText: 'tides opening' }, keynote],
    [{ tagsLike: 'red', tagsMultiLikeOr: 'big,small' }, keynote],
    [{ tagsMultiLikeAnd: 'red,big' }, keynote],
    [{ userIdIn: 'ana,bo' }, keynote],
    [{ referenceIdEqual: 'r1' }, keynote],
    [{ categoriesIdsMatchAnd: fields.categoriesIds }, keynote],
    [{ categoriesFullNameIn: 'Talks' }, keynote],
    [{ categoryAncestorIdIn: talks.id, orderBy: '+name' }, keynote, song],
    [{ mediaTypeEqual: 5 }, song],
    [{ statusIn: '2,4' }, clip],
    [{ statusNotEqual: 7 }, clip],
    [{ durationGreaterThanOrEqual: 60, durationLessThanOrEqual: 60 }, clip],
    [{ typeEqual: 5 }],
    [{ createdAtLessThanOrEqual: keynote.createdAt - 1 }],
  ];
  for (const [filter, ...found] of cases)
    expect([filter, await namesOf(media, filter)]).toEqual([filter, found.map(({ name }) => name)]);
  expect((await run(baseEntry.listByReferenceId('r1'))).objects).toMatchObject([{ id: keynote.id }]);
  expect(await run(baseEntry.getByIds(`${song.id},0_abc123`))).toMatchObject([{ id: song.id }]);
  expectException(
    await partner.attempt('media.list', { 'filter[groupIdEqual]': 1 }),
    'UNKNOWN_PARAMETER',
    /groupIdEqual/,
  );
});

test('categories are added, found, changed and moved', async () => {
  const [talks, archive] = [await addCategory('Talks'), await addCategory('Archive')];
  const year = await addCategory('2027', talks);
  expect(year).toMatchObject({ objectType: 'KalturaCategory', fullName: 'Talks>2027', depth: 1, parentId: talks.id });
  await run(category.update(year.id, { ...year, referenceId: 'y', moderation: 1 }));
  for (const filter of [
    { idIn: `${year.id},999999` },
    { parentIdEqual: talks.id },
    { depthEqual: 1 },
    { fullNameEqual: 'talks>2027' },
    { fullNameStartsWith: 'Talks>' },
    { ancestorIdIn: talks.id, idNotIn: talks.id },
    { referenceIdEqual: 'y', statusEqual: 2 },
    { freeText: '202' },
  ])
    expect([filter, await namesOf(category, filter)]).toEqual([filter, ['2027']]);
  expect(await namesOf(category, { parentIdEqual: 0, orderBy: '-name' })).toEqual(['Talks', 'Archive']);

  await refused(category.add({ name: 'talks' }), 'DUPLICATE_CATEGORY');
  await refused(category.add({ name: 'Lost', parentId: 999_999 }), 'PARENT_CATEGORY_NOT_FOUND');
  await refused(category.add({ name: 'Secret', privacy: 3 }), 'INVALID_FIELD_VALUE');
  await refused(category.move(talks.id, year.id), 'PARENT_CATEGORY_IS_CHILD');
  await run(category.move(year.id, archive.id));
  expect(await run(category.get(year.id))).toMatchObject({ fullName: 'Archive>2027', moderation: true });
  expectException(await (await partner.asUser('ana')).attempt('category.delete', { id: year.id }), 'SERVICE_FORBIDDEN');
});

test.each([
  [1, 'Talks'],
  [0, ''],
])('a category goes with all below it, and moveEntriesToParentCategory=%i holds', async (moves, categories) => {
  const year = await addCategory('2027', await addCategory('Talks'));
  const day = await addCategory('Monday', year);
  const { id } = await addEntry({ name: 'Keynote', categoriesIds: day.id });
  await run(category.deleteAction(year.id, moves));
  await refused(category.get(day.id), 'CATEGORY_NOT_FOUND');
  expect((await run(media.get(id))).categories).toBe(categories);
});

test('an entry is put in a category, decided on and taken out', async () => {
  const { id: categoryId } = await run(category.add(new objects.Category({ name: 'Channel', moderation: 1 })));
  const { id: entryId } = await addEntry({ name: 'Keynote' });
  const add = (fields = {}) => categoryEntry.add(new objects.CategoryEntry({ categoryId, entryId, ...fields }));
  await run(add());
  await refused(add(), 'CATEGORY_ENTRY_ALREADY_EXISTS');
  await refused(add({ categoryId: 999_999 }), 'CATEGORY_NOT_FOUND');
  for (const unknown of [crypto.randomUUID(), '0_abc123'])
    await refused(add({ entryId: unknown }), 'ENTRY_ID_NOT_FOUND');
  await run(categoryEntry.reject(entryId, categoryId));
  await run(categoryEntry.activate(entryId, categoryId));
  const listed = await run(categoryEntry.listAction({ categoryIdIn: `${categoryId},999999`, statusEqual: 2 }));
  expect(listed).toMatchObject({ objectType: 'KalturaCategoryEntryListResponse', objects: [{ entryId }] });
  await run(categoryEntry.deleteAction(entryId, categoryId));
  await refused(categoryEntry.deleteAction(entryId, categoryId), 'ENTRY_IS_NOT_ASSIGNED_TO_CATEGORY');
});
