import * as ours from '../../distribution/generic-providers.js';
import type { OutputOf } from '../../http/operation-runner.js';
import type { Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { alwaysIs, BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { addAction, byIdAction, listAction, updateAction } from '../protocol/usual-actions.js';
import { OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { commaList, flag, integer, text } from '../protocol/values.js';
import { providerType } from './providers.js';
import { ACTIVE, ASSET_NEEDS, integers } from './shared-fields.js';

type Provider = OutputOf<typeof ours.getGenericProvider>;

const { both, shown, derived } = fieldsOf<Provider>();

const table = objectOf<Provider>('KalturaGenericDistributionProvider', {
  id: shown('id', integer),
  ...OWNER_AND_TIMES,
  type: derived(() => providerType.write('generic')),
  name: both('name', text),
  status: derived(() => ACTIVE),
  isDefault: both('isDefault', flag),
  ...ASSET_NEEDS,
  editableFields: both('editableFields', commaList(text)),
  mandatoryFields: both('mandatoryFields', commaList(text)),
});

const filter = filterOf({
  idEqual: taken('id', integers),
  idIn: taken('id', integers),
  isDefaultEqual: taken('isDefault', flag),
  statusEqual: alwaysIs(ACTIVE),
  statusIn: alwaysIs(ACTIVE),
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({ createdAt: 'createdAt', updatedAt: 'updatedAt' }),
});

export const genericDistributionProvider: Service = {
  errors: { notFound: 'GENERIC_DISTRIBUTION_PROVIDER_NOT_FOUND' },
  actions: {
    add: addAction(ours.createGenericProvider, 'genericDistributionProvider', table),
    get: byIdAction(ours.getGenericProvider, table),
    list: listAction(ours.listGenericProviders, 'KalturaGenericDistributionProviderListResponse', table, filter),
    update: updateAction(ours.updateGenericProvider, 'genericDistributionProvider', table),
    delete: byIdAction(ours.deleteGenericProvider),
  },
};
