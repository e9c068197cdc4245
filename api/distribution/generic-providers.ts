import { z } from 'zod';
import * as stored from '../../db/distribution/generic-providers.js';
import {
  changesBody,
  EXAMPLE_ROW,
  integerIdParams,
  integerIdText,
  integerRow,
  name,
  requestBody,
  resource,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { assetNeeds, fieldLists, NO_ASSET_NEEDS } from './shared-fields.js';

const fields = {
  name,
  isDefault: z.boolean().describe('For a generic profile that names no provider.'),
  ...assetNeeds,
  ...fieldLists,
};

const provider = resource(
  'GenericProvider',
  { ...integerRow, ...fields },
  {
    ...EXAMPLE_ROW,
    ...NO_ASSET_NEEDS,
    id: 5,
    name: 'Video portal',
    isDefault: false,
    editableFields: ['title'],
    mandatoryFields: [],
  },
);

export const createGenericProvider = operation({
  method: 'POST',
  path: '/distribution/generic-providers',
  permission: 'distribution:configure',
  summary: 'Create a generic provider',
  description: 'Give it its actions next, and then a profile.',
  body: requestBody(
    { ...z.object(fields).partial().shape, name },
    { name: 'Video portal', requiredFlavorParamsIds: [0] },
  ),
  status: 201,
  output: provider,
  handle: ({ scope, body }) => stored.createGenericProvider(scope, body),
});

export const listGenericProviders = operation({
  method: 'GET',
  path: '/distribution/generic-providers',
  permission: 'distribution:read',
  summary: 'List generic providers',
  query: listQuery(stored.genericProviderListing, '-createdAt', {
    id: by.anyOf(integerIdText),
    name: by.text,
    isDefault: by.flag,
    ...by.creation,
    ...by.update,
  }),
  output: listOf(provider),
  handle: async (call) => listed(call, await stored.listGenericProviders(call.scope, call.query)),
});

export const getGenericProvider = operation({
  method: 'GET',
  path: '/distribution/generic-providers/{id}',
  permission: 'distribution:read',
  summary: 'Get a generic provider',
  params: integerIdParams,
  output: provider,
  handle: ({ scope, params }) => stored.getGenericProvider(scope, params.id),
});

export const updateGenericProvider = operation({
  method: 'PATCH',
  path: '/distribution/generic-providers/{id}',
  permission: 'distribution:configure',
  summary: 'Change a generic provider',
  params: integerIdParams,
  body: changesBody(fields, { mandatoryFields: ['description'] }),
  output: provider,
  handle: ({ scope, params, body }) => stored.updateGenericProvider(scope, params.id, body),
});

export const deleteGenericProvider = operation({
  method: 'DELETE',
  path: '/distribution/generic-providers/{id}',
  permission: 'distribution:configure',
  summary: 'Delete a generic provider and its actions',
  params: integerIdParams,
  refusals: [409],
  handle: ({ scope, params }) => stored.deleteGenericProvider(scope, params.id),
});
