import kaltura from 'kaltura-client';
import { expectException, kalturaPartner, officialClient } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { storeEntry } from '../support/stored-entries.js';

const platform = usePlatform();
let partner;
beforeEach(async () => void (partner = await kalturaPartner(platform.api)));

const stored = (fields?) => storeEntry(platform, platform.api, fields);
const get = ({ id }) => partner.call('baseEntry.get', { entryId: id });
const flagsOf = ({ id }) => partner.call('baseEntry.listFlags', { entryId: id, 'pager[pageSize]': 50 });
const listed = async (fields = {}) => (await partner.call('baseEntry.list', fields)).objects.map(({ id }) => id);

const flag = ({ id }, caller = partner, fields = {}) =>
  caller.attempt('baseEntry.flag', {
    'moderationFlag[objectType]': 'KalturaModerationFlag',
    'moderationFlag[flaggedEntryId]': id,
    'moderationFlag[flagType]': 1,
    'moderationFlag[comments]': 'Contains inappropriate content',
    ...fields,
  });

test('ref §5.1: admins, users and widgets flag an entry, which stays playable', async () => {
  const entry = await stored();
  const widget = await partner.asWidget();
  const player = await partner.asUser('', { privileges: 'setrole:PLAYBACK_BASE_ROLE' });
  for (const caller of [partner, await partner.asUser('ana'), widget, player])
    expect(await flag(entry, caller)).toMatchObject({
      objectType: 'KalturaModerationFlag',
      id: expect.any(Number),
      flaggedEntryId: entry.id,
      status: 1,
      createdAt: expect.closeTo(Date.now() / 1000, -2),
    });
  expect(await get(entry)).toMatchObject({ moderationStatus: 5, moderationCount: 4 });
  expect((await fetch((await widget.call('baseEntry.get', { entryId: entry.id })).dataUrl)).status).toBe(200);
});

test('ref §5.1 and §14: what cannot be flagged is refused with its code', async () => {
  for (const moderationStatus of ['rejected', 'pendingModeration'])
    expectException(await flag(await stored({ moderationStatus })), 'ENTRY_CANNOT_BE_FLAGGED');
  expectException(await flag({ id: '0_abc123' }), 'ENTRY_ID_NOT_FOUND');
  expectException(await flag({ id: undefined }), 'PROPERTY_VALIDATION_CANNOT_BE_NULL', /flaggedEntryId/);
  const entry = await stored();
  expectException(await flag(entry, partner, { 'moderationFlag[flagType]': 7 }), 'INVALID_ENUM_VALUE');
  const tooLong = { 'moderationFlag[comments]': 'x'.repeat(1025) };
  expectException(await flag(entry, partner, tooLong), 'INVALID_FIELD_VALUE', /comments/);
  expectException(await flag(entry, partner.nobody), 'INVALID_KS');
});

test('ref §5.2: pending flags are listed', async () => {
  const entry = await stored();
  await flag(entry, partner, { 'moderationFlag[flagType]': 6 });
  const { id, createdAt } = await flag(entry);
  const comments = 'Contains inappropriate content';
  expect(await flagsOf(entry)).toMatchObject({
    objectType: 'KalturaModerationFlagListResponse',
    totalCount: 2,
    objects: [
      {
        id,
        flaggedEntryId: entry.id,
        flagType: 1,
        comments,
        status: 1,
        createdAt,
        objectType: 'KalturaModerationFlag',
      },
      { flagType: 6 },
    ],
  });
});

test.each([
  ['§6.1', 'approve', 2, true],
  ['§6.2', 'reject', 3, false],
])('ref %s: %s closes the flags, and says whether the entry is seen', async (_, verb, moderationStatus, isSeen) => {
  const entry = await stored();
  await flag(entry);
  expect(await partner.call(`baseEntry.${verb}`, { entryId: entry.id })).toBeNull();
  const after = await get(entry);
  expect(after).toMatchObject({ moderationStatus, moderationCount: 0 });
  expect((await flagsOf(entry)).totalCount).toBe(0);
  expect(await listed()).toEqual(isSeen ? [entry.id] : []);
  expect(await listed({ 'filter[idEqual]': entry.id, 'filter[moderationStatusIn]': moderationStatus })).toEqual([
    entry.id,
  ]);
  expect((await fetch(after.dataUrl)).ok).toBe(isSeen);
});

test('ref §6.3: the queue holds ready entries that are pending or flagged, the oldest first', async () => {
  const pending = await stored({ moderationStatus: 'pendingModeration' });
  const [flagged, fine] = [await stored(), await stored()];
  const rejected = await stored({ moderationStatus: 'rejected' });
  const unready = await stored({ moderationStatus: 'pendingModeration', status: 'processing' });
  await partner.call('baseEntry.delete', { entryId: (await stored()).id });
  await flag(flagged);
  const queue = await listed({
    'filter[objectType]': 'KalturaBaseEntryFilter',
    'filter[moderationStatusIn]': '1,5',
    'filter[statusEqual]': 2,
    // As curl -d sends +createdAt.
    'filter[orderBy]': ' createdAt',
    'pager[pageSize]': 50,
  });
  expect(queue).toEqual([pending.id, flagged.id]);
  expect(await listed({ 'filter[moderationStatusEqual]': 1 })).toEqual([unready.id, pending.id]);
  expect(await listed({ 'filter[moderationStatusNotEqual]': 1 })).toEqual([rejected.id, fine.id, flagged.id]);
  expect(await listed({ 'filter[moderationStatusNotIn]': '1,5,6' })).toEqual([rejected.id]);
  expect(await listed({ 'filter[orderBy]': '-moderationCount' })).toEqual([flagged.id, fine.id]);
  expectException(
    await partner.attempt('baseEntry.list', { 'filter[moderationStatusIn]': '1,9' }),
    'INVALID_ENUM_VALUE',
  );
});

test('ref §6.5: one approval that fails does not stop the others', async () => {
  const [first, last] = [await stored(), await stored()];
  const calls = [first.id, '0_entry2', last.id].flatMap((entryId, at) => [
    [`${at + 1}[service]`, 'baseEntry'],
    [`${at + 1}[action]`, 'approve'],
    [`${at + 1}[entryId]`, entryId],
  ]);
  expect(await partner.call('multirequest', Object.fromEntries(calls))).toMatchObject([
    null,
    { objectType: 'KalturaAPIException', code: 'ENTRY_ID_NOT_FOUND' },
    null,
  ]);
  expect([await get(first), await get(last)]).toMatchObject([{ moderationStatus: 2 }, { moderationStatus: 2 }]);
});

test('ref §4: a new entry is auto-approved, unless the account moderates content', async () => {
  const add = () => partner.call('media.add', { 'entry[name]': 'Talk', 'entry[mediaType]': 1 });
  expect(await add()).toMatchObject({ moderationStatus: 6, mediaType: 1, status: 7 });
  await platform.api.patch('/accounts/current', { settings: { moderateContent: true } });
  expect((await add()).moderationStatus).toBe(1);
});

test('neither the owner nor a widget can moderate', async () => {
  const { id: entryId } = await stored({ ownerName: 'ana' });
  for (const caller of [await partner.asUser('ana', { privileges: 'disableentitlement' }), await partner.asWidget()])
    for (const name of ['baseEntry.approve', 'baseEntry.reject', 'baseEntry.listFlags', 'media.approve'])
      expectException(await caller.attempt(name, { entryId }), 'SERVICE_FORBIDDEN');
});

test.each(['media', 'baseEntry'])('the official client moderates through %s', async (name) => {
  const [client, service, entry] = [
    officialClient(platform.api.url, partner.ks),
    kaltura.services[name],
    await stored(),
  ];
  await service.flag(new kaltura.objects.ModerationFlag({ flaggedEntryId: entry.id, flagType: 4 })).execute(client);
  expect((await service.listFlags(entry.id).execute(client)).objects).toMatchObject([{ flagType: 4 }]);
  await service.reject(entry.id).execute(client);
  expect((await service.get(entry.id).execute(client)).moderationStatus).toBe(3);
  await service.approve(entry.id).execute(client);
  expect((await service.get(entry.id).execute(client)).moderationStatus).toBe(2);
});

describe('in a category with moderation', () => {
  let member, added;
  beforeEach(async () => {
    const category = await partner.call('category.add', { 'category[name]': 'Channel', 'category[moderation]': 1 });
    member = { entryId: (await stored()).id, categoryId: category.id };
    added = await partner.call('categoryEntry.add', {
      'categoryEntry[entryId]': member.entryId,
      'categoryEntry[categoryId]': member.categoryId,
    });
  });

  const shown = () => listed({ 'filter[categoriesIdsMatchOr]': member.categoryId });
  async function statuses(fields = {}) {
    const filter = { 'filter[entryIdEqual]': member.entryId, 'filter[categoryIdEqual]': member.categoryId, ...fields };
    return (await partner.call('categoryEntry.list', filter)).objects.map(({ status }) => status);
  }

  test('ref §9.1: activate makes a pending entry visible there', async () => {
    expect(added).toMatchObject({ objectType: 'KalturaCategoryEntry', ...member, status: 1 });
    expect([await shown(), await listed()]).toEqual([[], [member.entryId]]);
    expect(await partner.call('categoryEntry.activate', member)).toBeNull();
    expect([await statuses(), await shown()]).toEqual([[2], [member.entryId]]);
    expectException(
      await partner.attempt('categoryEntry.reject', member),
      'CANNOT_REJECT_CATEGORY_ENTRY_SINCE_IT_IS_NOT_PENDING',
    );
  });

  test('ref §9.2: reject takes it out of the listing, and leaves the entry as it is', async () => {
    expect(await partner.call('categoryEntry.reject', member)).toBeNull();
    expect([await statuses(), await statuses({ 'filter[statusIn]': '3,4' }), await shown()]).toEqual([[], [4], []]);
    expect((await get({ id: member.entryId })).moderationStatus).toBe(6);
  });

  test('ref §14: an unknown category is named, and a user does not decide', async () => {
    expectException(
      await partner.attempt('categoryEntry.activate', { ...member, categoryId: 999_999 }),
      'CATEGORY_NOT_FOUND',
    );
    expectException(await (await partner.asUser('ana')).attempt('categoryEntry.activate', member), 'SERVICE_FORBIDDEN');
  });
});
