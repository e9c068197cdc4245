import * as ours from '../../identity/groups.js';
import { action, type Context, type ItemOf, type Service } from '../protocol/action.js';
import { checked, fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { alwaysIs, filterOf, listResponse, pager } from '../protocol/lists.js';
import { optional, parameters } from '../protocol/parameters.js';
import { commaList, only, text, type Reader } from '../protocol/values.js';
import { groupNamed, idsOfGroups, nameOfUser, userNamed } from './names.js';

const ACTIVE = 0;
const MEMBER = 1;

type Membership = Pick<ItemOf<typeof ours.listMemberships>, 'groupName' | 'email' | 'externalId'>;

const { both, derived } = fieldsOf<Membership & { accountId: number | undefined }>();

const table = objectOf('KalturaGroupUser', {
  userId: { ...taken('userId', text), ...derived(nameOfUser) },
  groupId: { ...both('groupName', text), ...taken('groupId', text) },
  partnerId: derived(({ accountId }) => accountId),
  status: derived(() => ACTIVE),
  userRole: { ...checked(only(MEMBER)), ...derived(() => MEMBER) },
});

const writerFor = ({ session }: Context) => ({
  write: (membership: Membership) => table.write({ ...membership, accountId: session?.accountId }),
});

const one: Reader<string[]> = { read: (given, name) => [text.read(given, name)] };

const filter = filterOf({
  userIdEqual: taken('userId', one),
  userIdIn: taken('userId', commaList(text)),
  groupIdEqual: taken('groupId', one),
  groupIdIn: taken('groupId', commaList(text)),
  statusEqual: alwaysIs(ACTIVE),
  statusIn: alwaysIs(ACTIVE),
});

const pair = parameters({ userId: text, groupId: text });

export const groupUser: Service = {
  errors: { 'missing member of this group': 'GROUP_USER_DOES_NOT_EXIST' },
  actions: {
    add: action({
      takes: parameters({ groupUser: { read: (given, name) => pair.read(table.read(given, name), name) } }),
      async run({ groupUser: { userId, groupId } }, context) {
        const [user, { id, name }] = [await userNamed(context, userId), await groupNamed(context, groupId)];
        await context.call(ours.addGroupMembers, { params: { id }, body: { userIds: [user.id] } });
        return writerFor(context).write({ ...user, groupName: name });
      },
    }),
    delete: action({
      takes: pair,
      async run({ userId, groupId }, context) {
        const [user, { id }] = [await userNamed(context, userId), await groupNamed(context, groupId)];
        await context.call(ours.removeGroupMember, { params: { id, userId: user.id } });
      },
    }),
    list: action({
      takes: parameters({ filter: optional(filter), pager }),
      async run({ filter: asked, pager: window }, context) {
        const query = { ...asked, groupId: await idsOfGroups(context, asked?.groupId as string[] | undefined) };
        const found = await context.list(ours.listMemberships, { query }, window);
        return listResponse('KalturaGroupUserListResponse', found, writerFor(context));
      },
    }),
  },
};
