import type { OutputOf } from '../../http/operation-runner.js';
import type { Operation } from '../../http/operation.js';
import * as ours from '../../media/category-entries.js';
import { action, type Service } from '../protocol/action.js';
import { refuse, type ErrorCodes } from '../protocol/exception.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { BY_CREATION, filterOf, orderBy } from '../protocol/lists.js';
import { parameters } from '../protocol/parameters.js';
import { listAction } from '../protocol/usual-actions.js';
import { commaList, enumOf, integer, text, unixTime } from '../protocol/values.js';
import { ids } from './ids.js';
import { without } from './unused-values.js';

type CategoryEntry = OutputOf<typeof ours.addCategoryEntry>;

const status = enumOf<CategoryEntry['status']>({ pending: 1, active: 2, rejected: 4 });
const DELETED = '3';

const { both, shown } = fieldsOf<CategoryEntry>();

const table = objectOf('KalturaCategoryEntry', {
  categoryId: both('categoryId', integer),
  entryId: both('entryId', text),
  status: shown('status', status),
  createdAt: shown('createdAt', unixTime),
});

const filter = filterOf({
  categoryIdEqual: taken('categoryId', commaList(integer)),
  categoryIdIn: taken('categoryId', commaList(integer)),
  entryIdEqual: taken('entryId', ids),
  entryIdIn: taken('entryId', ids),
  statusEqual: taken('status', without([DELETED], status.anyOf)),
  statusIn: taken('status', without([DELETED], status.anyOf)),
  ...BY_CREATION,
  orderBy: orderBy({ createdAt: 'createdAt' }),
});

function memberAction(operation: Operation, errors?: ErrorCodes) {
  return action({
    takes: parameters({ entryId: text, categoryId: integer }),
    errors,
    async run({ entryId, categoryId: id }, { call }) {
      await call(operation, { params: { id, entryId }, body: operation.body && {} });
    },
  });
}

export const categoryEntry: Service = {
  errors: {
    'missing category': 'CATEGORY_NOT_FOUND',
    'missing entry in this category': 'ENTRY_IS_NOT_ASSIGNED_TO_CATEGORY',
    notFound: 'ENTRY_ID_NOT_FOUND',
    alreadyExists: 'CATEGORY_ENTRY_ALREADY_EXISTS',
  },
  actions: {
    add: action({
      takes: parameters({ categoryEntry: table }),
      errors: {
        notFound: 'CATEGORY_NOT_FOUND',
        'missing entry': 'ENTRY_ID_NOT_FOUND',
        format: 'ENTRY_ID_NOT_FOUND',
        unknownEntry: 'ENTRY_ID_NOT_FOUND',
      },
      async run({ categoryEntry: { categoryId: id, ...body } }, { call }) {
        if (typeof id !== 'number')
          refuse('PROPERTY_VALIDATION_CANNOT_BE_NULL', 'categoryEntry[categoryId]', 'This field is required.');
        return table.write(await call(ours.addCategoryEntry, { params: { id }, body }));
      },
    }),
    list: listAction(ours.searchCategoryEntries, 'KalturaCategoryEntryListResponse', table, filter),
    activate: memberAction(ours.activateCategoryEntry, {
      categoryEntryNotPending: 'CANNOT_ACTIVATE_CATEGORY_ENTRY_SINCE_IT_IS_NOT_PENDING',
    }),
    reject: memberAction(ours.rejectCategoryEntry, {
      categoryEntryNotPending: 'CANNOT_REJECT_CATEGORY_ENTRY_SINCE_IT_IS_NOT_PENDING',
    }),
    delete: memberAction(ours.removeCategoryEntry),
  },
};
