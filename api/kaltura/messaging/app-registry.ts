import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../identity/apps.js';
import { action, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { filterOf } from '../protocol/lists.js';
import {
  addAction,
  BY_ISO_TIMES,
  byIdAction,
  listAction,
  ROW,
  updateAction,
} from '../protocol/microservice-actions.js';
import { parameters } from '../protocol/parameters.js';
import { text } from '../protocol/values.js';
import { DEFAULT_LIMIT, texts } from './rows.js';

const { both } = fieldsOf<OutputOf<typeof ours.getApp>>();

const table = objectOf('App', {
  ...ROW,
  appCustomId: both('customId', text),
  appCustomName: both('name', text),
  appType: both('type', text),
  status: both('status', text),
});

const filter = filterOf({
  idIn: taken('id', texts),
  appCustomIdIn: taken('customId', texts),
  appType: taken('type', text),
  status: taken('status', text),
  ...BY_ISO_TIMES,
});

const setStatus = (status: 'enabled' | 'disabled') =>
  action({
    takes: parameters({ id: text }),
    run: async (params, { call }) => table.write(await call(ours.updateApp, { params, body: { status } })),
  });

export const appRegistry: Service = {
  actions: {
    add: addAction(ours.createApp, table),
    get: byIdAction(ours.getApp, table),
    update: updateAction(ours.updateApp, table),
    delete: byIdAction(ours.deleteApp),
    list: listAction(ours.listApps, table, filter, DEFAULT_LIMIT),
    enable: setStatus('enabled'),
    disable: setStatus('disabled'),
  },
};
