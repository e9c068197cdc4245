import kaltura from 'kaltura-client';
import { eventually } from '../support/eventually.js';
import { messagingPartner } from '../support/kaltura-messaging.js';
import { expectException, officialClient } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';

const { objects, services } = kaltura;
const platform = usePlatform();
let partner;
beforeEach(async () => void (partner = await messagingPartner(platform.api)));

const run = (request) => request.execute(officialClient(platform.url, partner.ks));
const filtered = (fields) => Object.fromEntries(Object.entries(fields).map(([name, it]) => [`filter[${name}]`, it]));
const idsIn = async (service, filter, idOf = (it) => it.id) =>
  (await partner.call(`${service}.list`, filtered(filter))).objects.map(idOf).toSorted();

describe('through the official client', () => {
  test('a user is added, read, sent back changed, listed, notified and deleted', async () => {
    const fields = {
      id: 'JDoe',
      email: 'jane@x.test',
      firstName: 'Jane',
      lastName: 'Doe',
      type: 0,
      gender: 2,
      dateOfBirth: -86_400,
      company: 'R&D',
      tags: 'vip,speaker',
    };
    const added = await run(services.user.add(new objects.User({ ...fields, isAdmin: false })));
    expect(added).toMatchObject({ ...fields, objectType: 'KalturaUser', partnerId: partner.partnerId, status: 1 });
    expect(await run(services.user.get('JDoe'))).toEqual(added);
    const updated = await run(services.user.update('JDoe', new objects.User({ ...added, lastName: 'Roe' })));
    expect(updated).toMatchObject({ ...fields, lastName: 'Roe', fullName: 'Jane Roe' });
    expect(
      await run(services.user.listAction(new objects.UserFilter({ idEqual: 'JDoe' }), new objects.FilterPager())),
    ).toEqual({
      objectType: 'KalturaUserListResponse',
      objects: [updated],
      totalCount: 1,
    });
    await run(services.user.notifyBan('JDoe'));
    await eventually(() => expect(platform.relay.recipients()).toEqual(['jane@x.test']));
    expect(await run(services.user.deleteAction('JDoe'))).toMatchObject({ id: 'JDoe', status: 2 });
    await expect(run(services.user.get('JDoe'))).rejects.toMatchObject({ code: 'INVALID_USER_ID' });
  });

  test('a group is added and changed, gains and loses a member, and is deleted', async () => {
    await partner.addUser('jdoe', 'jane@x.test');
    const { group, groupUser } = services;
    const added = await run(group.add(new objects.Group({ id: 'staff', screenName: 'All staff' })));
    expect(added).toMatchObject({ objectType: 'KalturaGroup', id: 'staff', screenName: 'All staff', membersCount: 0 });
    await run(group.update('staff', new objects.Group({ ...added, description: 'Everyone' })));

    const pair = { userId: 'jdoe', groupId: 'staff' };
    const member = await run(groupUser.add(new objects.GroupUser(pair)));
    expect(member).toMatchObject({ ...pair, objectType: 'KalturaGroupUser', partnerId: partner.partnerId, status: 0 });
    expect((await run(groupUser.listAction(new objects.GroupUserFilter({ groupIdEqual: 'staff' })))).objects).toEqual([
      member,
    ]);
    expect(await run(group.get('staff'))).toMatchObject({ description: 'Everyone', membersCount: 1 });
    await run(groupUser.deleteAction('jdoe', 'staff'));
    await expect(run(groupUser.deleteAction('jdoe', 'staff'))).rejects.toMatchObject({
      code: 'GROUP_USER_DOES_NOT_EXIST',
    });

    expect((await run(group.listAction(new objects.GroupFilter()))).objects).toMatchObject([{ membersCount: 0 }]);
    expect(await run(group.deleteAction('staff'))).toMatchObject({ id: 'staff', status: 2 });
    await expect(run(group.get('staff'))).rejects.toMatchObject({ code: 'INVALID_GROUP_ID' });
  });
});

test('ref §6.4 of moderation: notifyBan writes to the user, who stays active', async () => {
  await partner.addUser('jdoe', 'jane@x.test');
  expect(await partner.call('user.notifyBan', { userId: 'jdoe' })).toBeNull();
  await eventually(async () => expect((await platform.relay.mailsTo('jane@x.test'))[0].subject).toMatch('Ban notice'));
  expect((await partner.call('user.get', { userId: 'jdoe' })).status).toBe(1);
  expectException(await partner.attempt('user.notifyBan', { userId: 'who' }), 'INVALID_USER_ID', /who/);
});

test('an id comes back as it was given, outlives a change of address, and means one user', async () => {
  expect(await partner.addUser('Ana@X.test')).toMatchObject({ id: 'Ana@X.test', email: 'ana@x.test' });
  await partner.call('user.update', { userId: 'Ana@X.test', 'user[email]': 'new@x.test' });
  expect(await partner.call('user.get', { userId: 'Ana@X.test' })).toMatchObject({
    id: 'Ana@X.test',
    email: 'new@x.test',
  });

  await partner.addUser('jdoe', 'jane@x.test');
  for (const id of ['jdoe', 'jane@x.test'])
    await expect(partner.addUser(id, 'other@x.test')).rejects.toThrow('DUPLICATE_USER_BY_ID');
  expectException(
    await partner.attempt('user.update', { userId: 'Ana@X.test', 'user[id]': 'jdoe' }),
    'DUPLICATE_USER_BY_ID',
  );
  await expect(partner.addUser('no-address')).rejects.toThrow(/CANNOT_BE_NULL email/);
});

test("a flag may be written as Kaltura's Python client writes it", async () => {
  const user = { 'user[id]': 'ana@x.test', 'user[isAdmin]': 'True' };
  expectException(await partner.attempt('user.add', user), 'INVALID_FIELD_VALUE', /isAdmin/);
  expect((await partner.call('user.add', { ...user, 'user[isAdmin]': 'False' })).id).toBe('ana@x.test');
});

test('a user who was made elsewhere goes by their address, and gets no externalId from being sent back', async () => {
  const { id } = await platform.api.post('/users', { email: 'ana@x.test', gender: 'non-binary' });
  const user = await run(services.user.get('ana@x.test'));
  expect(user.id).toBe('ana@x.test');
  await run(services.user.update(user.id, new objects.User({ ...user, city: 'Oslo' })));
  expect(await platform.api.get(`/users/${id}`)).toMatchObject({
    externalId: null,
    gender: 'non-binary',
    city: 'Oslo',
  });
});

test('filters narrow users, groups and members, and what cannot be honoured is refused', async () => {
  await partner.addUser('ana', 'ana@x.test');
  await partner.addUser('ben', 'ben@y.test');
  await partner.call('user.update', { userId: 'ben', 'user[status]': 0, 'user[firstName]': 'Ben' });
  await partner.addGroup('all', ['ana', 'ben']);
  await partner.addGroup('few', ['ben']);
  for (const filter of [{ idIn: 'ben,who' }, { statusIn: '0,2' }, { emailLike: '@y.' }, { firstNameStartsWith: 'b' }])
    expect([filter, await idsIn('user', filter)]).toEqual([filter, ['ben']]);
  expect(await idsIn('user', { statusEqual: 2 })).toEqual([]);
  expect(await idsIn('group_group', { idIn: 'few,none' })).toEqual(['few']);

  const members = (filter) => idsIn('groupUser', filter, ({ groupId, userId }) => `${groupId} ${userId}`);
  expect(await members({ userIdEqual: 'ben' })).toEqual(['all ben', 'few ben']);
  expect(await members({ userIdIn: 'ana,ben', groupIdIn: 'few' })).toEqual(['few ben']);
  for (const filter of [{ groupIdEqual: 'none' }, { userIdEqual: 'who' }, { statusEqual: 1 }])
    expect(await members(filter)).toEqual([]);

  expectException(
    await partner.attempt('user.list', filtered({ isAdminEqual: 1 })),
    'UNKNOWN_PARAMETER',
    /isAdminEqual/,
  );
  const admin = { 'user[id]': 'boss@x.test', 'user[isAdmin]': true };
  expectException(await partner.attempt('user.add', admin), 'INVALID_FIELD_VALUE', /isAdmin/);
  await expect(partner.addGroup('ALL', [])).rejects.toThrow('DUPLICATE_GROUP_BY_ID');
});

test('a user session reads its own user, and neither it nor a widget session does anything else', async () => {
  await partner.addUser('ana', 'ana@x.test');
  await partner.addUser('ben', 'ben@x.test');
  await partner.addGroup('staff', ['ana']);
  const [ana, widget] = [await partner.asUser('ana'), await partner.asWidget()];
  for (const fields of [{}, { userId: 'ana' }]) expect((await ana.call('user.get', fields)).id).toBe('ana');
  expectException(await widget.attempt('user.get'), 'SERVICE_FORBIDDEN');

  const calls = {
    'user.add': { 'user[id]': 'new@x.test' },
    'user.get': { userId: 'ben' },
    'user.update': { userId: 'ana', 'user[email]': 'new@x.test' },
    'user.delete': { userId: 'ana' },
    'user.notifyBan': { userId: 'ben' },
    'user.list': {},
    'group_group.add': { 'group[id]': 'new' },
    'group_group.get': { groupId: 'staff' },
    'group_group.update': { groupId: 'staff', 'group[id]': 'new' },
    'group_group.delete': { groupId: 'staff' },
    'group_group.list': {},
    'groupUser.add': { 'groupUser[userId]': 'ben', 'groupUser[groupId]': 'staff' },
    'groupUser.delete': { userId: 'ana', groupId: 'staff' },
    'groupUser.list': {},
  };
  for (const session of [ana, widget])
    for (const [name, fields] of Object.entries(calls))
      expect([name, (await session.attempt(name, fields))?.code]).toEqual([name, 'SERVICE_FORBIDDEN']);
});
