import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../messaging/email-templates.js';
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
import { clearable, integer, text, verbatim } from '../protocol/values.js';
import { BY_TAGS, DEFAULT_LIMIT, texts } from './rows.js';

type Template = OutputOf<typeof ours.getEmailTemplate>;

const { both, shown } = fieldsOf<Template>();

const table = objectOf<Template>(undefined, {
  ...ROW,
  appGuid: both('appGuid', text),
  name: both('name', text),
  description: both('description', clearable),
  subject: both('subject', text),
  body: both('body', text),
  msgParamsMap: both('msgParamsMap', verbatim()),
  toAttributePath: both('toAttributePath', text),
  from: both('from', clearable),
  fromName: both('fromName', clearable),
  cc: both('cc', clearable),
  bcc: both('bcc', clearable),
  unsubscribeGroups: both('unsubscribeGroups', texts),
  status: both('status', text),
  adminTags: both('adminTags', text),
  customHeaders: both('customHeaders', verbatim()),
  templateType: shown('templateType', text),
  numberOfTokenUsed: shown('numberOfTokenUsed', integer),
  emailProviderId: shown('emailProviderId', text),
  version: VERSION,
});

const filter = filterOf({
  idIn: taken('id', texts),
  appGuidIn: taken('appGuid', texts),
  name: taken('name', text),
  nameEq: taken('nameEq', text),
  subject: taken('subject', text),
  status: taken('status', text),
  ...BY_TAGS,
  ...BY_ISO_TIMES,
});

export const emailTemplate: Service = {
  actions: {
    add: addAction(ours.createEmailTemplate, table),
    get: byIdAction(ours.getEmailTemplate, table),
    update: updateAction(ours.updateEmailTemplate, table),
    delete: byIdAction(ours.deleteEmailTemplate),
    list: listAction(ours.listEmailTemplates, table, filter, DEFAULT_LIMIT),
  },
};
