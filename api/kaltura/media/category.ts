import { PATH_SEPARATOR } from '../../../domain/media/category.js';
import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../media/categories.js';
import { action, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { alwaysIs, BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { optional, parameters } from '../protocol/parameters.js';
import { addAction, byIdAction, listAction, updateAction } from '../protocol/usual-actions.js';
import { clearedTo, fixedAt, OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { commaList, flag, integer, text, type Reader } from '../protocol/values.js';

type Category = OutputOf<typeof ours.getCategory>;

const ACTIVE = 2;
const NO_PARENT = 0;
const OPEN_TO_ALL = 1;
const NOT_INHERITED = 2;

const parentId: Reader<number | null> = { read: (given, name) => integer.read(given, name) || null };

const { both, shown, derived } = fieldsOf<Category>();

const table = objectOf<Category>('KalturaCategory', {
  id: shown('id', integer),
  ...OWNER_AND_TIMES,
  parentId: { ...taken('parentId', parentId), ...derived((it) => it.parentId ?? NO_PARENT) },
  depth: derived(({ fullName }) => fullName.split(PATH_SEPARATOR).length - 1),
  name: both('name', text),
  fullName: shown('fullName', text),
  description: clearedTo('', both('description', text)),
  referenceId: both('referenceId', text),
  moderation: both('moderation', flag),
  status: derived(() => ACTIVE),
  // Categories here have no members, so a setting that would restrict one is refused.
  privacy: fixedAt(OPEN_TO_ALL),
  appearInList: fixedAt(OPEN_TO_ALL),
  contributionPolicy: fixedAt(OPEN_TO_ALL),
  inheritanceType: fixedAt(NOT_INHERITED),
});

const ids = commaList(integer);

const filter = filterOf({
  idEqual: taken('id', ids),
  idIn: taken('id', ids),
  idNotIn: taken('idNot', ids),
  parentIdEqual: taken('parentId', ids),
  parentIdIn: taken('parentId', ids),
  ancestorIdIn: taken('withinId', ids),
  depthEqual: taken('depth', integer),
  fullNameEqual: taken('fullName', { read: (given, name) => [text.read(given, name)] }),
  fullNameIn: taken('fullName', commaList(text)),
  fullNameStartsWith: taken('fullNameStart', text),
  freeText: taken('search', text),
  referenceIdEqual: taken('referenceId', text),
  statusEqual: alwaysIs(ACTIVE),
  statusIn: alwaysIs(ACTIVE),
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({ name: 'name', fullName: 'fullName', createdAt: 'createdAt', updatedAt: 'updatedAt' }),
});

export const category: Service = {
  errors: {
    notFound: 'CATEGORY_NOT_FOUND',
    unknownCategory: 'PARENT_CATEGORY_NOT_FOUND',
    alreadyExists: 'DUPLICATE_CATEGORY',
    cycle: 'PARENT_CATEGORY_IS_CHILD',
  },
  actions: {
    add: addAction(ours.createCategory, 'category', table),
    get: byIdAction(ours.getCategory, table),
    list: listAction(ours.listCategories, 'KalturaCategoryListResponse', table, filter),
    update: updateAction(ours.updateCategory, 'category', table),
    move: action({
      takes: parameters({ categoryIds: ids, targetCategoryParentId: parentId }),
      async run({ categoryIds, targetCategoryParentId }, { call }) {
        for (const id of categoryIds)
          await call(ours.updateCategory, { params: { id }, body: { parentId: targetCategoryParentId } });
        return true;
      },
    }),
    delete: action({
      takes: parameters({ id: text, moveEntriesToParentCategory: optional(flag) }),
      run: ({ id, moveEntriesToParentCategory: moveEntriesToParent = true }, { call }) =>
        call(ours.deleteCategory, { params: { id }, query: { moveEntriesToParent, withChildren: true } }),
    }),
  },
};
