import * as ours from '../../identity/groups.js';
import { action, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { parameters } from '../protocol/parameters.js';
import { addAction, listAction } from '../protocol/usual-actions.js';
import { OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { commaList, integer, text } from '../protocol/values.js';
import { groupNamed, type Group } from './names.js';
import { DELETED, statusWith } from './user-status.js';

const status = statusWith('inactive');
const { both, shown, derived } = fieldsOf<Group>();

const table = objectOf('KalturaGroup', {
  id: both('name', text),
  ...OWNER_AND_TIMES,
  screenName: { ...taken('displayName', text), ...derived(({ displayName, name }) => displayName ?? name) },
  description: both('description', text),
  status: both('status', status),
  membersCount: shown('memberCount', integer),
});

const filter = filterOf({
  idEqual: taken('knownAs', { read: (given, name) => [text.read(given, name)] }),
  idIn: taken('knownAs', commaList(text)),
  ...status.filters,
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({ id: 'name', createdAt: 'createdAt', updatedAt: 'updatedAt' }),
});

export const group: Service = {
  errors: { alreadyExists: 'DUPLICATE_GROUP_BY_ID' },
  actions: {
    add: addAction(ours.createGroup, 'group', table),
    get: action({
      takes: parameters({ groupId: text }),
      run: async ({ groupId }, context) => table.write(await groupNamed(context, groupId)),
    }),
    update: action({
      takes: parameters({ groupId: text, group: table }),
      async run({ groupId, group: body }, context) {
        const { id } = await groupNamed(context, groupId);
        return table.write(await context.call(ours.updateGroup, { params: { id }, body }));
      },
    }),
    delete: action({
      takes: parameters({ groupId: text }),
      async run({ groupId }, context) {
        const found = await groupNamed(context, groupId);
        await context.call(ours.deleteGroup, { params: { id: found.id } });
        return { ...table.write(found), status: DELETED };
      },
    }),
    list: listAction(ours.listGroups, 'KalturaGroupListResponse', table, filter),
  },
};
