import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../moderation/tasks.js';
import { action, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf, spread, taken } from '../protocol/fields.js';
import { BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { optional, parameters } from '../protocol/parameters.js';
import { addAction, byIdAction, listAction } from '../protocol/usual-actions.js';
import { OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { commaList, enumOf, integer, text, unixTime, type Reader } from '../protocol/values.js';
import { MACHINE, MODERATION_FEATURE } from './vendor-catalog-item.js';

type Task = OutputOf<typeof ours.getModerationTask>;

const CREATION_MODES = { manual: 1, automatic: 2 };

const status = enumOf<Task['status']>({
  pending: 1,
  ready: 2,
  processing: 3,
  pendingModeration: 4,
  rejected: 5,
  error: 6,
  aborted: 7,
  pendingEntryReady: 8,
  scheduled: 9,
});

const ids = commaList(integer);
/** Scripts send `ruleIds=` for "as the catalog item has it", where an empty list would mean none. */
const idsIfAny = {
  ...ids,
  read: (given: unknown, name: string) => (ids.read(given, name).length > 0 ? ids.read(given, name) : undefined),
};

/** What was not checked is said too, since a policy with an unchecked rule has `comply: null`. */
function outputOf({ violations, summary }: NonNullable<Task['report']>) {
  const policies = Object.entries(summary).map(
    ([policy, { score, comply, criticalViolation, uncheckedRules }]) =>
      [
        policy,
        {
          score,
          comply,
          critical_violation: criticalViolation,
          ...(uncheckedRules.length > 0 && { unchecked_rules: uncheckedRules }),
        },
      ] as const,
  );
  return {
    violations: violations.map((it) => ({
      id: it.id,
      rule: it.rule,
      text: it.text,
      severity: it.severity,
      start_time: it.startTime,
    })),
    summary: Object.fromEntries(policies),
  };
}

const { both, shown, derived } = fieldsOf<Task>();

const jobData = objectOf('KalturaModerationVendorTaskData', {
  policyIds: both('policyIds', idsIfAny),
  ruleIds: both('ruleIds', idsIfAny),
  categoryIds: both('categoryIds', ids),
  moderationOutputJson: shown('report', { write: (report) => JSON.stringify(outputOf(report)) }),
});

const table = objectOf('KalturaEntryVendorTask', {
  id: shown('id', integer),
  ...OWNER_AND_TIMES,
  entryId: both('entryId', text),
  status: shown('status', status),
  catalogItemId: both('catalogItemId', integer),
  reachProfileId: both('profileId', integer),
  serviceType: derived(() => MACHINE),
  serviceFeature: derived(() => MODERATION_FEATURE),
  creationMode: derived(({ trigger }) => CREATION_MODES[trigger ? 'automatic' : 'manual']),
  taskJobData: { ...spread(jobData), ...derived((task) => jobData.write(task)) },
  errDescription: derived(({ error, reason }) => error?.message ?? reason),
  queueTime: shown('startedAt', unixTime),
  finishTime: shown('finishedAt', unixTime),
});

const filter = filterOf({
  idEqual: taken('id', ids),
  idIn: taken('id', ids),
  entryIdEqual: taken('entryId', text),
  statusEqual: taken('status', status.anyOf),
  statusIn: taken('status', status.anyOf),
  catalogItemIdEqual: taken('catalogItemId', integer),
  reachProfileIdEqual: taken('profileId', integer),
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({ id: 'createdAt', createdAt: 'createdAt', updatedAt: 'updatedAt' }),
});

function endWithReason(operation: typeof ours.abortModerationTask | typeof ours.rejectModerationTask, name: string) {
  return action({
    takes: parameters<Record<string, Reader<string>>>({ id: text, [name]: optional(text) }),
    run: async ({ id = '', [name]: reason }, { call }) =>
      table.write(await call(operation, { params: { id }, body: { reason } })),
  });
}

const whenInWrongState = (code: string) => ({ errors: { wrongState: code } });

export const entryVendorTask: Service = {
  errors: {
    notFound: 'ENTRY_VENDOR_TASK_NOT_FOUND',
    unknownEntry: 'ENTRY_ID_NOT_FOUND',
    unknownCatalogItem: 'CATALOG_ITEM_NOT_FOUND',
    unknownProfile: 'REACH_PROFILE_NOT_FOUND',
    unknownCategory: 'CATEGORY_NOT_FOUND',
  },
  actions: {
    add: { ...addAction(ours.orderModerationTask, 'entryVendorTask', table), errors: { format: 'ENTRY_ID_NOT_FOUND' } },
    get: byIdAction(ours.getModerationTask, table),
    list: listAction(ours.listModerationTasks, 'KalturaEntryVendorTaskListResponse', table, filter),
    approve: {
      ...byIdAction(ours.approveModerationTask, table),
      ...whenInWrongState('CANNOT_APPROVE_NOT_MODERATED_TASK'),
    },
    reject: {
      ...endWithReason(ours.rejectModerationTask, 'rejectReason'),
      ...whenInWrongState('CANNOT_REJECT_NOT_MODERATED_TASK'),
    },
    abort: {
      ...endWithReason(ours.abortModerationTask, 'abortReason'),
      ...whenInWrongState('CANNOT_ABORT_NOT_MODERATED_TASK'),
    },
  },
};
