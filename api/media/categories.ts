import { z } from 'zod';
import * as stored from '../../db/media/categories.js';
import * as members from '../../db/media/category-entries.js';
import { MAX_CATEGORY_DEPTH, PATH_SEPARATOR } from '../../domain/media/category.js';
import {
  changesBody,
  EXAMPLE_ROW,
  integerId,
  integerIdParams,
  integerIdText,
  integerRow,
  name,
  requestBody,
  resource,
  text,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { FOR_VIEWERS } from './entry-access.js';

const fields = {
  name: name.refine(
    (given) => !given.includes(PATH_SEPARATOR),
    `Leave out ${PATH_SEPARATOR}, which parts the names in a path.`,
  ),
  parentId: integerId.nullable(),
  description: text(10_000),
  referenceId: text(500).nullable(),
  moderation: z.boolean().describe('Whether an entry that is added stays pending until someone activates it.'),
};

const category = resource(
  'Category',
  { ...integerRow, ...fields, name: z.string(), fullName: z.string() },
  {
    ...EXAMPLE_ROW,
    id: 12,
    name: '2027',
    fullName: 'Talks>2027',
    parentId: 4,
    description: '',
    referenceId: null,
    moderation: true,
  },
);

export const createCategory = operation({
  method: 'POST',
  path: '/categories',
  permission: 'categories:write',
  summary: 'Create a category',
  body: requestBody({ ...z.object(fields).partial().shape, name: fields.name }, { name: 'Talks', moderation: true }),
  status: 201,
  output: category,
  refusals: [409],
  handle: ({ scope, body }) => stored.createCategory(scope, body),
});

export const listCategories = operation({
  method: 'GET',
  path: '/categories',
  ...FOR_VIEWERS,
  embeddable: true,
  summary: 'List categories',
  query: listQuery(stored.categoryListing, 'fullName', {
    search: by.text,
    id: by.anyOf(integerIdText),
    idNot: by.anyOf(integerIdText),
    depth: z.coerce.number<number>().int().min(0).max(MAX_CATEGORY_DEPTH).optional().describe('0 is the top level.'),
    fullName: by.eachOf(text(4000)),
    fullNameStart: by.text,
    parentId: by.anyOf(z.union([z.literal('0').transform(Number), integerIdText])).describe('0 stands for none.'),
    withinId: by.anyOf(integerIdText).describe('These, and all below them.'),
    topLevel: by.flag,
    referenceId: by.text,
    moderation: by.flag,
    ...by.creation,
    ...by.update,
  }),
  output: listOf(category),
  handle: async (call) => listed(call, await stored.listCategories(call.scope, call.query)),
});

export const getCategory = operation({
  method: 'GET',
  path: '/categories/{id}',
  ...FOR_VIEWERS,
  summary: 'Get a category',
  params: integerIdParams,
  output: category,
  handle: ({ scope, params }) => stored.getCategory(scope, params.id),
});

export const updateCategory = operation({
  method: 'PATCH',
  path: '/categories/{id}',
  permission: 'categories:write',
  summary: 'Change or move a category',
  params: integerIdParams,
  body: changesBody(fields, { moderation: false }),
  output: category,
  refusals: [409],
  handle: ({ scope, params, body }) => stored.updateCategory(scope, params.id, body),
});

export const deleteCategory = operation({
  method: 'DELETE',
  path: '/categories/{id}',
  permission: 'categories:write',
  summary: 'Delete a category',
  description: 'Its entries stay.',
  params: integerIdParams,
  query: z.strictObject({ moveEntriesToParent: by.flag, withChildren: by.flag }),
  refusals: [409],
  handle: ({ scope, params, query }) => members.deleteCategory(scope, params.id, query),
});
