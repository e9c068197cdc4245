import type { Action } from '../../../domain/distribution/entry-distribution.js';
import { notFound } from '../../../domain/engine/problem.js';
import * as ours from '../../distribution/generic-actions.js';
import type { OutputOf } from '../../http/operation-runner.js';
import { action, type Context, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { file, parameters, type SentFile } from '../protocol/parameters.js';
import { addAction, byIdAction, listAction } from '../protocol/usual-actions.js';
import { commaList, enumOf, integer, text, unixTime, type Given, type Reader } from '../protocol/values.js';
import { actionType, ACTIVE, integers, protocol, withoutFixed } from './shared-fields.js';

type GenericAction = OutputOf<typeof ours.getGenericAction>;
type Transform = 'mrssTransformer' | 'mrssValidator' | 'resultsTransformer';

const { both, shown, derived } = fieldsOf<GenericAction>();

const table = objectOf<GenericAction>('KalturaGenericDistributionProviderAction', {
  id: shown('id', integer),
  createdAt: shown('createdAt', unixTime),
  updatedAt: shown('updatedAt', unixTime),
  genericDistributionProviderId: both('genericProviderId', integer),
  action: both('action', actionType),
  status: derived(() => ACTIVE),
  protocol: both('protocol', protocol),
  serverAddress: both('serverAddress', text),
  remotePath: both('remotePath', text),
  remoteUsername: both('remoteUsername', text),
  remotePassword: taken('remotePassword', text),
  resultsParser: both('resultsParser', enumOf({ xsl: 1, xpath: 2, regex: 3 })),
  editableFields: both('editableFields', commaList(text)),
  mandatoryFields: both('mandatoryFields', commaList(text)),
  mrssTransformer: shown('mrssTransformer', text),
  mrssValidator: shown('mrssValidator', text),
  resultsTransformer: shown('resultsTransformer', text),
});

const filter = filterOf({
  idEqual: taken('id', integers),
  idIn: taken('id', integers),
  genericDistributionProviderIdEqual: taken('genericProviderId', integers),
  genericDistributionProviderIdIn: taken('genericProviderId', integers),
  actionEqual: taken('action', actionType.anyOf),
  actionIn: taken('action', actionType.anyOf),
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({ createdAt: 'createdAt', updatedAt: 'updatedAt' }),
});

const FIXED = {
  genericProviderId: 'genericDistributionProviderAction[genericDistributionProviderId]',
  action: 'genericDistributionProviderAction[action]',
};

const BY_PROVIDER = { genericDistributionProviderId: integer, actionType };

async function find(given: { genericDistributionProviderId: number; actionType: Action }, { list }: Context) {
  const query = { genericProviderId: given.genericDistributionProviderId, action: given.actionType };
  return (await list(ours.listGenericActions, { query })).items[0] ?? notFound('generic action');
}

async function update(current: GenericAction, changes: Given, { call }: Context) {
  const body = withoutFixed(changes, current, FIXED);
  return table.write(await call(ours.updateGenericAction, { params: { id: current.id }, body }));
}

function fromText(field: Transform, name: string) {
  return action({
    takes: parameters<Record<string, Reader<string>>>({ id: text, [name]: { ...text, theirNames: { [field]: name } } }),
    run: async ({ id = '', [name]: source }, { call }) =>
      table.write(await call(ours.updateGenericAction, { params: { id }, body: { [field]: source } })),
  });
}

function fromFile(field: Transform, name: string) {
  return action({
    takes: parameters<Record<string, Reader<unknown>>>({
      id: text,
      [name]: { ...file, theirNames: { [field]: name } },
    }),
    async run({ id, [name]: sent }, { call }) {
      const input = { params: { id: id as string, field }, file: (sent as SentFile).content };
      return table.write(await call(ours.uploadGenericActionTransform, input));
    },
  });
}

export const genericDistributionProviderAction: Service = {
  errors: {
    notFound: 'GENERIC_DISTRIBUTION_PROVIDER_ACTION_NOT_FOUND',
    unknownProvider: 'GENERIC_DISTRIBUTION_PROVIDER_NOT_FOUND',
  },
  actions: {
    add: addAction(ours.createGenericAction, 'genericDistributionProviderAction', table),
    get: byIdAction(ours.getGenericAction, table),
    getByProviderId: action({
      takes: parameters(BY_PROVIDER),
      run: async (given, context) => table.write(await find(given, context)),
    }),
    list: listAction(ours.listGenericActions, 'KalturaGenericDistributionProviderActionListResponse', table, filter),
    update: action({
      takes: parameters({ id: text, genericDistributionProviderAction: table }),
      run: async ({ id, genericDistributionProviderAction: changes }, context) =>
        update(await context.call(ours.getGenericAction, { params: { id } }), changes, context),
    }),
    updateByProviderId: action({
      takes: parameters({ ...BY_PROVIDER, genericDistributionProviderAction: table }),
      run: async (given, context) =>
        update(await find(given, context), given.genericDistributionProviderAction, context),
    }),
    delete: byIdAction(ours.deleteGenericAction),
    deleteByProviderId: action({
      takes: parameters(BY_PROVIDER),
      async run(given, context) {
        await context.call(ours.deleteGenericAction, { params: { id: (await find(given, context)).id } });
      },
    }),
    addMrssTransform: fromText('mrssTransformer', 'xslData'),
    addMrssTransformFromFile: fromFile('mrssTransformer', 'xslFile'),
    addMrssValidate: fromText('mrssValidator', 'xsdData'),
    addMrssValidateFromFile: fromFile('mrssValidator', 'xsdFile'),
    addResultsTransform: fromText('resultsTransformer', 'transformData'),
    addResultsTransformFromFile: fromFile('resultsTransformer', 'transformFile'),
  },
};
