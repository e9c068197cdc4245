import type { OutputOf } from '../../http/operation-runner.js';
import { aboutSessionUser } from '../../identity/session-user.js';
import * as ours from '../../messaging/subscriptions.js';
import { namesOfUsers } from '../identity/names.js';
import { action, type ItemOf, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { filterOf, listResponse } from '../protocol/lists.js';
import { addAction, BY_ISO_TIMES, listAction, listParameters } from '../protocol/microservice-actions.js';
import { parameters } from '../protocol/parameters.js';
import { flag, integer, text } from '../protocol/values.js';
import { DEFAULT_LIMIT, texts } from './rows.js';

/** Callers expect them all, with no pager. */
const GROUPS_LIMIT = 1000;

const ofGroup = fieldsOf<ItemOf<typeof ours.listUnsubscribeGroups>>().shown;

const groupTable = objectOf(undefined, {
  id: ofGroup('name', text),
  name: ofGroup('name', text),
  unsubscribedCount: ofGroup('unsubscribed', integer),
});

export const unsubscribeGroups: Service = {
  actions: { list: listAction(ours.listUnsubscribeGroups, groupTable, filterOf({}), GROUPS_LIMIT) },
};

const { both, derived } = fieldsOf<OutputOf<typeof ours.getSubscriptions>>();
const groupsWhere = (isSubscribed: boolean) =>
  derived(({ groups }) => groups.filter(({ subscribed }) => subscribed === isSubscribed).map(({ name }) => name));

const choices = objectOf(undefined, {
  unsubscribed: { ...taken('unsubscribed', texts), ...groupsWhere(false) },
  subscribed: { ...taken('subscribed', texts), ...groupsWhere(true) },
  optedOut: both('optedOut', flag),
});

const { shown } = fieldsOf<ItemOf<typeof ours.listUnsubscribes>>();

const unsubscribeTable = objectOf(undefined, {
  userId: shown('userId', text),
  email: shown('email', text),
  unsubscribeGroup: shown('unsubscribeGroup', text),
  createdAt: shown('createdAt', text),
});

const filter = filterOf({
  email: taken('email', text),
  unsubscribeGroup: taken('unsubscribeGroup', text),
  createdAtGreaterThanOrEqual: BY_ISO_TIMES.createdAtGreaterThanOrEqual,
  createdAtLessThanOrEqual: BY_ISO_TIMES.createdAtLessThanOrEqual,
});

const getOwnSubscriptions = aboutSessionUser(ours.getSubscriptions);

export const unsubscribeUsers: Service = {
  actions: {
    userGroupsStatus: action({
      takes: parameters({}),
      run: async (_, { call }) => choices.write(await call(getOwnSubscriptions)),
    }),
    syncGroups: addAction(aboutSessionUser(ours.changeSubscriptions), choices),
    list: action({
      takes: listParameters(filter, DEFAULT_LIMIT),
      async run({ query, window }, context) {
        const found = await context.list(ours.listUnsubscribes, { query }, window);
        const names = await namesOfUsers(
          context,
          found.items.flatMap(({ userId }) => userId ?? []),
        );
        return listResponse(undefined, found, {
          write: (it) => unsubscribeTable.write({ ...it, userId: names.get(it.userId ?? '') ?? it.email }),
        });
      },
    }),
  },
};
