import { z } from 'zod';
import { getCategory } from '../../db/media/categories.js';
import * as stored from '../../db/media/category-entries.js';
import { findEntry, lockEntry } from '../../db/media/entries.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import type { Target } from '../../domain/identity/roles.js';
import { CATEGORY_ENTRY_STATUSES } from '../../domain/media/category.js';
import { may } from '../http/caller.js';
import {
  EXAMPLE_ID,
  EXAMPLE_TIME,
  id,
  integerIdParams,
  integerIdText,
  requestBody,
  resource,
  timestamps,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { decisionBody } from '../moderation/decision-resource.js';
import { FOR_UPLOADERS, FOR_VIEWERS, getSeenEntry, lockChangeableEntry, onlookerOf } from './entry-access.js';

const status = z.enum(CATEGORY_ENTRY_STATUSES);
const categoryEntry = resource(
  'CategoryEntry',
  { accountId: z.int(), categoryId: z.int(), entryId: z.uuid(), status, ...timestamps },
  {
    accountId: 101,
    categoryId: 12,
    entryId: EXAMPLE_ID,
    status: 'pending',
    createdAt: EXAMPLE_TIME,
    updatedAt: EXAMPLE_TIME,
  },
);
const memberParams = z.object({ id: integerIdText, entryId: id });
const memberFilters = {
  status: by.anyOf(status).describe('Rejected ones are left out unless this asks for them.'),
  ...by.creation,
};
const memberQuery = listQuery(stored.categoryEntryListing, '-createdAt', memberFilters);

const targetOf = ({ id: categoryId }: { id: number }): Target => ({ type: 'category', id: String(categoryId) });
const manages = ({ caller, params }: Call<{ id: number }>) => may(caller, 'media:write', targetOf(params));

async function lockMember({ scope, params }: Call<z.output<typeof memberParams>>) {
  await getCategory(scope, params.id);
  await lockEntry(scope, params.entryId);
  return stored.getCategoryEntry(scope, { categoryId: params.id, entryId: params.entryId });
}

export const addCategoryEntry = operation({
  method: 'POST',
  path: '/categories/{id}/entries',
  ...FOR_UPLOADERS,
  grantTarget: 'category',
  summary: 'Put an entry in a category',
  description: 'In a category with moderation it is pending, and hidden there until it is activated.',
  params: integerIdParams,
  body: requestBody({ entryId: id }, { entryId: EXAMPLE_ID }),
  status: 201,
  output: categoryEntry,
  refusals: [409],
  async handle(call) {
    const { scope, params, body } = call;
    const category = await getCategory(scope, params.id);
    if (!(await findEntry(scope, body.entryId, { lock: true })))
      throw invalidField('entryId', 'unknownEntry', 'No entry has this id.');
    await (manages(call) ? getSeenEntry : lockChangeableEntry)(call, body.entryId);
    return stored.addToCategory(scope, category, body.entryId);
  },
});

export const listCategoryEntries = operation({
  method: 'GET',
  path: '/categories/{id}/entries',
  ...FOR_VIEWERS,
  summary: 'List where entries stand in a category',
  description: 'Viewers see those that are active and playable, and their own.',
  params: integerIdParams,
  query: memberQuery,
  output: listOf(categoryEntry),
  async handle(call) {
    const { scope, caller, params, query } = call;
    const { id: categoryId } = await getCategory(scope, params.id);
    return listed(
      call,
      await stored.listCategoryEntries(
        scope,
        { ...query, categoryId: [categoryId] },
        onlookerOf(caller, targetOf(params)),
      ),
    );
  },
});

export const listEntryCategories = operation({
  method: 'GET',
  path: '/entries/{id}/categories',
  ...FOR_VIEWERS,
  summary: 'List where an entry stands in its categories',
  params: z.object({ id }),
  query: memberQuery,
  output: listOf(categoryEntry),
  async handle(call) {
    const { id: entryId } = await getSeenEntry(call, call.params.id);
    return listed(
      call,
      await stored.listCategoryEntries(call.scope, { ...call.query, entryId: [entryId] }, onlookerOf(call.caller)),
    );
  },
});

export const searchCategoryEntries = operation({
  method: 'GET',
  path: '/category-entries',
  ...FOR_VIEWERS,
  summary: 'List where entries stand, across categories',
  query: listQuery(stored.categoryEntryListing, '-createdAt', {
    ...memberFilters,
    categoryId: by.anyOf(integerIdText),
    entryId: by.anyOf(id),
  }),
  output: listOf(categoryEntry),
  handle: async (call) =>
    listed(call, await stored.listCategoryEntries(call.scope, call.query, onlookerOf(call.caller))),
});

const DECIDES = {
  method: 'POST',
  permission: 'moderation:decide',
  grantTarget: 'category',
  params: memberParams,
  body: decisionBody,
  output: categoryEntry,
} as const;

export const activateCategoryEntry = operation({
  ...DECIDES,
  path: '/categories/{id}/entries/{entryId}/activate',
  summary: 'Show a pending or rejected entry in a category',
  refusals: [409],
  handle: async (call) => stored.decideInCategory(call.scope, await lockMember(call), 'activate', call.body),
});

export const rejectCategoryEntry = operation({
  ...DECIDES,
  path: '/categories/{id}/entries/{entryId}/reject',
  summary: 'Keep a pending entry out of a category',
  refusals: [409],
  handle: async (call) => stored.decideInCategory(call.scope, await lockMember(call), 'reject', call.body),
});

export const removeCategoryEntry = operation({
  method: 'DELETE',
  path: '/categories/{id}/entries/{entryId}',
  permission: 'media:write',
  orPermissions: ['media:upload', 'moderation:decide'],
  grantTarget: 'category',
  summary: 'Take an entry out of a category',
  params: memberParams,
  refusals: [409],
  async handle(call) {
    const isManager = manages(call) || may(call.caller, 'moderation:decide', targetOf(call.params));
    if (!isManager) await lockChangeableEntry(call, call.params.entryId);
    const member = await lockMember(call);
    // Or its owner could put it back as if nothing had been decided.
    if (!isManager && member.status === 'rejected')
      throw new Problem(
        'conflict',
        'rejectedInCategory',
        'The entry was rejected there, so it is not in the category.',
      );
    await stored.removeFromCategory(call.scope, member);
  },
});
