import { eventually } from '../support/eventually.js';
import { expectException, kalturaPartner } from '../support/kaltura.js';
import { CARD_CAPTIONS, entryWith, placeIn } from '../support/moderation-tasks.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform();
let partner;
beforeEach(async () => void (partner = await kalturaPartner(platform.api)));

const order = (entry, fields = {}) =>
  partner.attempt('reach_entryVendorTask.add', {
    'entryVendorTask[objectType]': 'KalturaEntryVendorTask',
    'entryVendorTask[entryId]': entry.id,
    'entryVendorTask[catalogItemId]': 1,
    'entryVendorTask[taskJobData][objectType]': 'KalturaModerationVendorTaskData',
    'entryVendorTask[taskJobData][policyIds]': '5',
    'entryVendorTask[taskJobData][ruleIds]': '',
    ...fields,
  });

const finished = ({ id }) =>
  eventually(async () => {
    const task = await partner.call('reach_entryVendorTask.get', { id });
    expect(task.status).toBe(2);
    return task;
  });

const catalog = (fields) =>
  partner.call('reach_vendorCatalogItem.list', { 'filter[objectType]': 'KalturaVendorCatalogItemFilter', ...fields });

test('ref §7.2: the catalog has moderation items, and no others', async () => {
  const { objects } = await catalog({ 'filter[serviceFeatureEqual]': 15 });
  expect(objects[0]).toMatchObject({
    objectType: 'KalturaVendorModerationCatalogItem',
    serviceFeature: 15,
    pricing: { pricePerUnit: expect.any(Number) },
    turnAroundTime: expect.any(Number),
    engineType: 'Callboard',
  });
  expect(await catalog({ 'filter[serviceFeatureEqual]': 1 })).toMatchObject({ objects: [], totalCount: 0 });
});

test('a catalog item is added, found by id and deleted', async () => {
  const { id } = await partner.call('reach_vendorCatalogItem.add', {
    'vendorCatalogItem[name]': 'Quick',
    'vendorCatalogItem[policyIds]': '5',
    'vendorCatalogItem[turnAroundTime]': 1800,
    'vendorCatalogItem[pricing][pricePerUnit]': 0.5,
  });
  expect((await catalog({ 'filter[idEqual]': id })).objects).toMatchObject([
    { id, policyIds: '5', turnAroundTime: 1800, pricing: { pricePerUnit: 0.5 } },
  ]);
  await partner.call('reach_vendorCatalogItem.delete', { id });
  expectException(await partner.attempt('reach_vendorCatalogItem.get', { id }), 'CATALOG_ITEM_NOT_FOUND');
});

test('ref §7.3 and §7.4: a task is ordered, and its output names the violations', async () => {
  const entry = await entryWith(platform, { captions: CARD_CAPTIONS });
  const category = await placeIn(platform.api, entry);
  const ordered = await order(entry, {
    'entryVendorTask[taskJobData][policyIds]': '1,2',
    'entryVendorTask[taskJobData][categoryIds]': category.id,
  });
  expect(ordered).toMatchObject({
    objectType: 'KalturaEntryVendorTask',
    status: 1,
    serviceFeature: 15,
    taskJobData: { objectType: 'KalturaModerationVendorTaskData', policyIds: '1,2', categoryIds: String(category.id) },
  });
  expect(JSON.parse((await finished(ordered)).taskJobData.moderationOutputJson)).toMatchObject({
    violations: [
      {
        id: '8',
        rule: 'Confidential & Sensitive Data',
        text: expect.stringContaining('1111'),
        severity: 95,
        start_time: [12],
      },
    ],
    summary: {
      policy_1: { score: expect.any(Number), critical_violation: false },
      policy_2: { comply: null, unchecked_rules: expect.arrayContaining(['20']) },
    },
  });
});

test('under a profile with enableMachineModeration, a task waits to be approved, rejected or aborted', async () => {
  const profile = await partner.call('reach_reachProfile.add', {
    'reachProfile[name]': 'Gate',
    'reachProfile[enableMachineModeration]': true,
  });
  const held = async () => order(await entryWith(platform), { 'entryVendorTask[reachProfileId]': profile.id });
  const [first, second, third] = [await held(), await held(), await held()];
  expect((await partner.call('reach_entryVendorTask.list', { 'filter[statusIn]': '4,8' })).totalCount).toBe(3);

  await partner.call('reach_entryVendorTask.approve', { id: first.id });
  await finished(first);
  expect(await partner.call('reach_entryVendorTask.reject', { id: second.id, rejectReason: 'A copy' })).toMatchObject({
    status: 5,
    errDescription: 'A copy',
  });
  expect(await partner.call('reach_entryVendorTask.abort', { id: third.id })).toMatchObject({ status: 7 });
  expectException(
    await partner.attempt('reach_entryVendorTask.approve', { id: third.id }),
    'CANNOT_APPROVE_NOT_MODERATED_TASK',
  );
  const ofEntry = await partner.call('reach_entryVendorTask.list', {
    'filter[entryIdEqual]': second.entryId,
    'filter[orderBy]': '-updatedAt',
  });
  expect(ofEntry.objects).toMatchObject([{ id: second.id }]);
});

test("a profile's rule survives being sent back, and Kaltura's own conditions are refused", async () => {
  const rules = [{ on: ['entryReady'], conditions: { tag: ['ugc'] }, catalogItemIds: [1], categoryIds: [] }];
  const { id } = await platform.api.post('/moderation/profiles', { name: 'Uploads', rules });
  const [{ ruleData, actions }] = (await partner.call('reach_reachProfile.get', { id })).rules;
  const sentBack = {
    id,
    'reachProfile[rules][0][ruleData]': ruleData,
    'reachProfile[rules][0][actions][0][catalogItemIds]': actions[0].catalogItemIds,
  };
  await partner.call('reach_reachProfile.update', sentBack);
  expect((await platform.api.get(`/moderation/profiles/${id}`)).rules).toEqual(rules);

  const condition = { 'reachProfile[rules][0][conditions][0][objectType]': 'KalturaCategoryEntryCondition' };
  expectException(
    await partner.attempt('reach_reachProfile.update', { ...sentBack, ...condition }),
    'INVALID_FIELD_VALUE',
    /conditions/,
  );
  await partner.call('reach_reachProfile.updateStatus', { id, status: 1 });
  expect((await partner.call('reach_reachProfile.list', { 'filter[statusEqual]': 2 })).totalCount).toBe(0);
});

test('what does not exist is named, and only an admin orders', async () => {
  const entry = await entryWith(platform);
  expectException(await order({ id: crypto.randomUUID() }), 'ENTRY_ID_NOT_FOUND');
  expectException(await order({ id: '0_abc123' }), 'ENTRY_ID_NOT_FOUND');
  expectException(await order(entry, { 'entryVendorTask[catalogItemId]': 9999 }), 'CATALOG_ITEM_NOT_FOUND');
  expectException(await partner.attempt('reach_entryVendorTask.get', { id: 9999 }), 'ENTRY_VENDOR_TASK_NOT_FOUND');
  const user = await partner.asUser('ana');
  expectException(await user.attempt('reach_entryVendorTask.list'), 'SERVICE_FORBIDDEN');
});
