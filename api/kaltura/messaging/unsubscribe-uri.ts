import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../messaging/unsubscribe-uris.js';
import type { Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { filterOf } from '../protocol/lists.js';
import {
  addAction,
  BY_ISO_TIMES,
  byIdAction,
  listAction,
  ROW,
  updateAction,
  VERSION,
} from '../protocol/microservice-actions.js';
import { text } from '../protocol/values.js';
import { DEFAULT_LIMIT, texts } from './rows.js';

type Uri = OutputOf<typeof ours.getUnsubscribeUri>;

const { both } = fieldsOf<Uri>();

const table = objectOf<Uri>(undefined, {
  ...ROW,
  appGuid: both('appGuid', text),
  uri: both('uri', text),
  status: both('status', text),
  version: VERSION,
});

const filter = filterOf({
  idIn: taken('id', texts),
  appGuidIn: taken('appGuid', texts),
  uriIn: taken('uri', texts),
  status: taken('status', text),
  ...BY_ISO_TIMES,
});

export const unsubscribeUri: Service = {
  actions: {
    add: addAction(ours.createUnsubscribeUri, table),
    get: byIdAction(ours.getUnsubscribeUri, table),
    update: updateAction(ours.updateUnsubscribeUri, table),
    delete: byIdAction(ours.deleteUnsubscribeUri),
    list: listAction(ours.listUnsubscribeUris, table, filter, DEFAULT_LIMIT),
  },
};
