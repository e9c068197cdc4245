import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../messaging/bulk-messages.js';
import { idsOfGroups, namesOfGroups } from '../identity/names.js';
import { action, type Service } from '../protocol/action.js';
import { fieldsOf, inputOf, objectOf, taken } from '../protocol/fields.js';
import { filterOf, listResponse } from '../protocol/lists.js';
import { BY_ISO_TIMES, listParameters, ROW } from '../protocol/microservice-actions.js';
import { clearable, text, verbatim } from '../protocol/values.js';
import { bulkStatus, listDiscreteAggregateMessages, listGroupedBySession, stats } from './message-tracking.js';
import { BY_TAGS, DEFAULT_LIMIT, texts } from './rows.js';

type Message = OutputOf<typeof ours.getBulkMessage>;

const { shown, derived } = fieldsOf<Message>();

const table = objectOf<Message>(undefined, {
  ...ROW,
  bulkId: shown('id', text),
  appGuid: shown('appGuid', text),
  templateId: shown('templateId', text),
  type: shown('type', text),
  receiverType: shown('receiverType', text),
  userIds: shown('userIds', texts),
  groupIds: shown('groupIds', texts),
  status: shown('status', bulkStatus),
  session: shown('session', text),
  adminTags: shown('adminTags', text),
  errorEnum: derived(({ error, warning }) => (error ?? warning)?.code),
  errorDescription: derived(({ error, warning }) => (error ?? warning)?.message),
});

/** Scripts may send the list that `receiverType` does not use, empty. */
const receivers = {
  read(given: unknown, name: string) {
    const names = texts.read(given, name);
    return names.length > 0 ? names : undefined;
  },
};

const sendRequest = inputOf({
  receiverType: taken('receiverType', text),
  userIds: taken('userIds', receivers),
  groupIds: taken('groupIds', receivers),
  appGuid: taken('appGuid', text),
  templateId: taken('templateId', text),
  type: taken('type', text),
  msgParams: taken('msgParams', verbatim()),
  session: taken('session', clearable),
  adminTags: taken('adminTags', text),
  attachments: taken('attachments', verbatim()),
  customHeaders: taken('customHeaders', verbatim()),
  onMissingValue: taken('onMissingValue', text),
});

const send = action({
  takes: sendRequest,
  maxJsonBytes: ours.createBulkMessage.maxJsonBytes,
  // Scripts read why a send was refused only from an answer of 200.
  errors: {
    noActiveGroups: ['noActiveGroups', 200],
    noActiveGroupUsers: ['noActiveGroupUsers', 200],
    unknownUser: ['INVALID_USER_ID', 200],
    unknownGroup: ['INVALID_GROUP_ID', 200],
    unknownTemplate: ['OBJECT_NOT_FOUND', 200],
    noSender: ['NO_SENDER', 200],
  },
  async run(request, { call }) {
    // Kaltura's callers know no refusal for someone who lacks a value.
    const message = await call(ours.createBulkMessage, { body: { onMissingValue: 'blank', ...request } });
    return table.write({ ...message, groupIds: (request.groupIds as string[] | undefined) ?? [] });
  },
});

const filter = filterOf({
  idIn: taken('id', texts),
  bulkIdIn: taken('id', texts),
  templateIdIn: taken('templateId', texts),
  appGuidIn: taken('appGuid', texts),
  sessionIn: taken('session', texts),
  statusIn: taken('status', bulkStatus.anyOf),
  receiverTypeIn: taken('receiverType', texts),
  typeIn: taken('type', texts),
  groupIds: taken('groupId', texts),
  userIds: taken('userId', texts),
  ...BY_TAGS,
  ...BY_ISO_TIMES,
});

const list = action({
  takes: listParameters(filter, DEFAULT_LIMIT),
  async run({ query, window }, context) {
    const groupId = await idsOfGroups(context, query.groupId as string[] | undefined);
    const found = await context.list(ours.listBulkMessages, { query: { ...query, groupId } }, window);
    const names = await namesOfGroups(
      context,
      found.items.flatMap(({ groupIds }) => groupIds),
    );
    return listResponse(undefined, found, {
      write: (it) => table.write({ ...it, groupIds: it.groupIds.map((id) => names.get(id) ?? id) }),
    });
  },
});

export const message: Service = { actions: { send, list, listGroupedBySession, stats, listDiscreteAggregateMessages } };
