import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../moderation/profiles.js';
import { action, type Service } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';
import { checked, fieldsOf, inputOf, objectOf, taken } from '../protocol/fields.js';
import { filterOf, orderBy } from '../protocol/lists.js';
import { parameters } from '../protocol/parameters.js';
import { addAction, byIdAction, listAction, updateAction } from '../protocol/usual-actions.js';
import { emptyList, OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { commaList, enumOf, flag, integer, listOf, only, text, type Codec, type Given } from '../protocol/values.js';

type Profile = OutputOf<typeof ours.getModerationProfile>;
type Rule = Profile['rules'][number];

const words = enumOf({ disabled: 1, active: 2 });
const status: Codec<boolean> = {
  read: (given, name) => words.read(given, name) === 'active',
  write: (enabled) => words.write(enabled ? 'active' : 'disabled'),
};

const addTask = objectOf('KalturaAddEntryVendorTaskAction', {
  catalogItemIds: fieldsOf<Pick<Rule, 'catalogItemIds'>>().both('catalogItemIds', commaList(integer)),
});

const noItems = emptyList("Kaltura's conditions and contexts are not supported. Give ours in ruleData.");

const ruleFields = inputOf({
  actions: {
    read: (given, name) => ({
      catalogItemIds: listOf(addTask as unknown as Codec<Partial<Rule>>)
        .read(given, name)
        .flatMap((it) => it.catalogItemIds ?? []),
    }),
  },
  ruleData: {
    read: (given, name) => readRuleData(text.read(given, name), name),
  },
  conditions: noItems,
  contexts: noItems,
  stopProcessing: checked(only(0, false)),
});

/** Our triggers and conditions are not Kaltura's. They travel as JSON in `ruleData`, so a rule survives being sent back. */
const rule: Codec<Rule> = {
  read: (given, name) => ruleFields.read(given, name) as Rule,
  write: ({ catalogItemIds, ...rest }) => ({
    actions: [addTask.write({ catalogItemIds })],
    ruleData: JSON.stringify(rest),
    objectType: 'KalturaRule',
  }),
};

function readRuleData(json: string, name: string): Given {
  try {
    const { on, conditions, categoryIds, ...others } = JSON.parse(json || '{}') as Given;
    if (Object.keys(others).length === 0) return { on, conditions, categoryIds };
  } catch {
    // Refused below.
  }
  return refuse('INVALID_FIELD_VALUE', name, 'Give a JSON object with any of on, conditions and categoryIds.');
}

const { both, shown } = fieldsOf<Profile>();

const table = objectOf('KalturaReachProfile', {
  id: shown('id', integer),
  ...OWNER_AND_TIMES,
  name: both('name', text),
  status: shown('enabled', status),
  enableMachineModeration: both('requiresApproval', flag),
  // No task here goes to a human vendor, so there is nothing for it to hold back.
  enableHumanModeration: checked(flag),
  rules: both('rules', listOf(rule)),
});

const filter = filterOf({
  idEqual: taken('id', commaList(integer)),
  idIn: taken('id', commaList(integer)),
  statusEqual: taken('enabled', status),
  orderBy: orderBy({ id: 'id', createdAt: 'id' }),
});

export const reachProfile: Service = {
  errors: { notFound: 'REACH_PROFILE_NOT_FOUND', unknownCatalogItem: 'CATALOG_ITEM_NOT_FOUND' },
  actions: {
    add: addAction(ours.createModerationProfile, 'reachProfile', table),
    get: byIdAction(ours.getModerationProfile, table),
    update: updateAction(ours.updateModerationProfile, 'reachProfile', table),
    updateStatus: action({
      takes: parameters({ id: text, status }),
      run: async ({ id, status: enabled }, { call }) =>
        table.write(await call(ours.updateModerationProfile, { params: { id }, body: { enabled } })),
    }),
    delete: byIdAction(ours.deleteModerationProfile),
    list: listAction(ours.listModerationProfiles, 'KalturaReachProfileListResponse', table, filter),
  },
};
