import * as ours from '../../distribution/entry-distributions.js';
import { getReturnedData, getSentData, validateEntryDistribution } from '../../distribution/inspection.js';
import { action, Served, type Service } from '../protocol/action.js';
import { optional, parameters } from '../protocol/parameters.js';
import { addAction, byIdAction, listAction } from '../protocol/usual-actions.js';
import { flag, text } from '../protocol/values.js';
import { distributionFilter, distributionTable as table } from './entry-distribution-fields.js';
import { actionType, withoutFixed } from './shared-fields.js';

const FIXED = {
  entryId: 'entryDistribution[entryId]',
  distributionProfileId: 'entryDistribution[distributionProfileId]',
};

/** Kaltura calls it HTML. Every file is served in a sandbox, so nothing in a partner's answer can run. */
function serve(operation: typeof getSentData | typeof getReturnedData) {
  return action({
    takes: parameters({ id: text, actionType }),
    async run(given, { call }) {
      const file = await call(operation, { params: { id: given.id }, query: { action: given.actionType } });
      return new Served({ ...file, contentType: 'text/html; charset=utf-8' });
    },
  });
}

export const entryDistribution: Service = {
  errors: {
    notFound: 'ENTRY_DISTRIBUTION_NOT_FOUND',
    unknownEntry: 'ENTRY_NOT_FOUND',
    unknownProfile: 'DISTRIBUTION_PROFILE_NOT_FOUND',
    alreadyExists: 'ENTRY_DISTRIBUTION_ALREADY_EXISTS',
  },
  actions: {
    add: addAction(ours.createEntryDistribution, 'entryDistribution', table),
    get: byIdAction(ours.getEntryDistribution, table),
    list: listAction(ours.listEntryDistributions, 'KalturaEntryDistributionListResponse', table, distributionFilter),
    update: action({
      takes: parameters({ id: text, entryDistribution: table }),
      async run({ id, entryDistribution: changes }, { call }) {
        const body = withoutFixed(changes, await call(ours.getEntryDistribution, { params: { id } }), FIXED);
        return table.write(await call(ours.updateEntryDistribution, { params: { id }, body }));
      },
    }),
    delete: byIdAction(ours.deleteEntryDistribution),
    validate: byIdAction(validateEntryDistribution, table),
    submitAdd: action({
      takes: parameters({ id: text, submitWhenReady: optional(flag) }),
      run: async ({ id, submitWhenReady = false }, { call }) =>
        table.write(await call(ours.submitEntry, { params: { id }, body: { submitWhenReady } })),
    }),
    submitUpdate: byIdAction(ours.submitUpdate, table),
    submitDelete: byIdAction(ours.submitDelete, table),
    submitFetchReport: byIdAction(ours.submitFetchReport, table),
    retrySubmit: byIdAction(ours.retrySubmit, table),
    serveSentData: serve(getSentData),
    serveReturnedData: serve(getReturnedData),
  },
};
