import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../sso/broker/app-subscriptions.js';
import { action, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { filterOf } from '../protocol/lists.js';
import { BY_ISO_TIMES, byIdAction, listAction, ROW, updateAction, VERSION } from '../protocol/microservice-actions.js';
import { flag, listOf, text, verbatim } from '../protocol/values.js';

type Subscription = OutputOf<typeof ours.getAppSubscription>;

const { both } = fieldsOf<Subscription>();

const table = objectOf<Subscription>('AppSubscription', {
  ...ROW,
  version: VERSION,
  name: both('name', text),
  status: both('status', text),
  appGuid: both('appGuid', text),
  authProfileIds: both('authProfileIds', listOf(text)),
  appLandingPage: both('appLandingPage', text),
  appErrorPage: both('appErrorPage', text),
  redirectMethod: both('redirectMethod', text),
  ksPrivileges: { ...taken('privileges', text), write: ({ privileges }) => privileges ?? '' },
  permissionList: both('permissionList', verbatim()),
  permissionListStatus: both('permissionListStatus', text),
  attributePermissionListStatus: both('attributePermissionListStatus', text),
  userGroupsSyncAll: both('userGroupsSyncAll', flag),
});

const filter = filterOf({ appGuid: taken('appGuid', text), status: taken('status', text), ...BY_ISO_TIMES });

const add = action({
  takes: table,
  run: async (given, { call }) =>
    table.write(await call(ours.createAppSubscription, { body: { ...given, issuesKs: true } })),
});

export const appSubscription: Service = {
  actions: {
    add,
    get: byIdAction(ours.getAppSubscription, table),
    list: listAction(ours.listAppSubscriptions, table, filter),
    update: updateAction(ours.updateAppSubscription, table),
    delete: byIdAction(ours.deleteAppSubscription),
  },
};
