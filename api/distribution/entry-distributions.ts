import { z } from 'zod';
import { CONNECTORS, traitsOf } from '../../adapters/connectors/index.js';
import { listedFields } from '../../adapters/connectors/partner.js';
import { partnerRecords } from '../../db/distribution/delivery-records.js';
import * as stored from '../../db/distribution/distributions.js';
import { findProfile } from '../../db/distribution/profiles.js';
import { readAssetsOf } from '../../db/media/assets.js';
import { findEntry } from '../../db/media/entries.js';
import type { Command, CommandOptions } from '../../domain/distribution/commands.js';
import { DIRTY_STATUSES, DISTRIBUTION_STATUSES, SUN_STATUSES } from '../../domain/distribution/entry-distribution.js';
import { mergedFields } from '../../domain/distribution/field-values.js';
import { invalidField } from '../../domain/engine/problem.js';
import {
  boundedRecord,
  changesBody,
  EXAMPLE_ID,
  EXAMPLE_TIME,
  id,
  integerId,
  integerIdParams,
  integerIdText,
  requestBody,
  text,
  timeInput,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { entryDistribution, presentDistribution } from './distribution-resource.js';
import { fieldName } from './shared-fields.js';

const assetIds = z
  .array(id)
  .max(100)
  .nullable()
  .describe('Sent besides those that the profile requires. Null leaves the choice to it.');
const choices = {
  sunrise: timeInput.nullable(),
  sunset: timeInput.nullable(),
  flavorAssetIds: assetIds,
  thumbAssetIds: assetIds,
  fieldValues: boundedRecord(fieldName, text(50_000), 200).describe(
    "For this partner alone: values of the profile's fields, or of a generic provider's editableFields.",
  ),
};

async function checkChoices(
  { scope, dependencies }: Call,
  entryId: string,
  profile: stored.ProfileRow,
  given: stored.DistributionChoices,
) {
  for (const [field, kind] of [
    ['flavorAssetIds', 'flavor'],
    ['thumbAssetIds', 'thumbnail'],
  ] as const) {
    const assets = given[field] ? await readAssetsOf(scope, [entryId]) : [];
    const unknown = given[field]?.find((assetId) => !assets.some((it) => it.id === assetId && it.kind === kind));
    if (unknown) throw invalidField(field, 'unknownAsset', `The entry has no ${kind} ${unknown}.`);
  }
  if (!given.fieldValues) return;
  const editable = [
    ...mergedFields(CONNECTORS[profile.providerType].fields ?? [], profile.fieldConfigArray).map(
      (field) => field.fieldName,
    ),
    ...listedFields(await partnerRecords(scope, profile, dependencies.settings.publicUrl), 'editableFields'),
  ];
  const unknown = Object.keys(given.fieldValues).find((name) => !editable.includes(name));
  if (unknown)
    throw invalidField(
      `fieldValues.${unknown}`,
      'notEditable',
      `The profile lets you set ${editable.join(', ') || 'no field'}.`,
    );
}

async function command(call: Call, distributionId: number, name: Command, options?: CommandOptions) {
  const situation = await stored.getSituation(call.scope, distributionId, { lock: true });
  const given = stored.circumstancesOf(situation, traitsOf);
  return presentDistribution(call, await stored.commandDistribution(call.scope, situation, given, name, options));
}

export const createEntryDistribution = operation({
  method: 'POST',
  path: '/entry-distributions',
  permission: 'distribution:write',
  summary: 'Bind an entry to a profile',
  body: requestBody(
    {
      entryId: id,
      distributionProfileId: integerId,
      ...z.object(choices).partial().shape,
      submit: z.boolean().optional().describe('Submits it at once.'),
    },
    { entryId: EXAMPLE_ID, distributionProfileId: 3, sunrise: EXAMPLE_TIME },
  ),
  status: 201,
  output: entryDistribution,
  refusals: [409],
  async handle(call) {
    const { scope } = call;
    const { entryId, distributionProfileId, submit, ...given } = call.body;
    const [entry, profile] = [
      await findEntry(scope, entryId),
      await findProfile(scope, distributionProfileId, 'share'),
    ];
    if (!entry || entry.status === 'deleted') throw invalidField('entryId', 'unknownEntry', 'No entry has this id.');
    if (!profile) throw invalidField('distributionProfileId', 'unknownProfile', 'No distribution profile has this id.');
    await checkChoices(call, entryId, profile, given);
    const created = await stored.insertDistribution(scope, entryId, profile, given);
    if (!created) throw stored.alreadyDistributed();
    return submit ? command(call, created.id, 'submit') : presentDistribution(call, created);
  },
});

export const listEntryDistributions = operation({
  method: 'GET',
  path: '/entry-distributions',
  permission: 'distribution:read',
  summary: 'List entry distributions',
  query: listQuery(stored.distributionListing, '-createdAt', {
    id: by.anyOf(integerIdText),
    entryId: by.anyOf(id),
    distributionProfileId: by.anyOf(integerIdText),
    status: by.anyOf(z.enum(DISTRIBUTION_STATUSES)).describe('Deleted ones are left out unless this asks for them.'),
    dirtyStatus: by.anyOf(z.enum(DIRTY_STATUSES)),
    sunStatus: by.anyOf(z.enum(SUN_STATUSES)),
    remoteId: by.text,
    sunriseFrom: timeInput.optional(),
    sunriseTo: timeInput.optional(),
    sunsetFrom: timeInput.optional(),
    sunsetTo: timeInput.optional(),
    submittedFrom: timeInput.optional(),
    submittedTo: timeInput.optional(),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(entryDistribution),
  handle: async (call) =>
    listed(call, await stored.listDistributions(call.scope, call.query), (row) => presentDistribution(call, row)),
});

export const getEntryDistribution = operation({
  method: 'GET',
  path: '/entry-distributions/{id}',
  permission: 'distribution:read',
  summary: 'Get an entry distribution',
  params: integerIdParams,
  output: entryDistribution,
  handle: async (call) => presentDistribution(call, (await stored.getSituation(call.scope, call.params.id)).row),
});

export const updateEntryDistribution = operation({
  method: 'PATCH',
  path: '/entry-distributions/{id}',
  permission: 'distribution:write',
  summary: 'Move sunrise or sunset, or choose other files or values',
  params: integerIdParams,
  body: changesBody(choices, { sunset: '2028-01-01T00:00:00Z' }),
  output: entryDistribution,
  async handle(call) {
    const { row, profile } = await stored.getSituation(call.scope, call.params.id, { lock: true });
    await checkChoices(call, row.entryId, profile, call.body);
    return presentDistribution(call, await stored.updateDistribution(call.scope, row, call.body));
  },
});

export const deleteEntryDistribution = operation({
  method: 'DELETE',
  path: '/entry-distributions/{id}',
  permission: 'distribution:write',
  summary: 'Delete the record of a distribution',
  description: 'The partner keeps the entry, unless removeRemote is true or the submit was still under way.',
  params: integerIdParams,
  query: z.strictObject({ removeRemote: by.flag }),
  refusals: [409],
  async handle({ scope, params, query }) {
    const situation = await stored.getSituation(scope, params.id, { lock: true });
    await stored.forgetDistribution(scope, situation, stored.circumstancesOf(situation, traitsOf), query.removeRemote);
  },
});

function commandOperation<const Path extends string>(name: Command, path: Path, summary: string) {
  return {
    method: 'POST',
    path: `/entry-distributions/{id}/${path}`,
    permission: 'distribution:write',
    summary,
    params: integerIdParams,
    status: 202,
    output: entryDistribution,
    refusals: [409] as 409[],
    handle: (call: Call<{ id: number }, unknown, CommandOptions | undefined>) =>
      command(call, call.params.id, name, call.body),
  } as const;
}

export const submitEntry = operation({
  ...commandOperation('submit', 'submit', 'Send the entry to the partner'),
  description: 'It is queued until the entry is ready and approved, and until sunrise.',
  body: requestBody(
    { submitWhenReady: z.boolean().default(true).describe('False refuses an entry that is not ready.') },
    { submitWhenReady: true },
  ),
});

export const submitUpdate = operation(commandOperation('update', 'update', 'Send the entry again, as it is now'));

export const submitDelete = operation(commandOperation('delete', 'delete', 'Remove the entry from the partner'));

export const submitFetchReport = operation(
  commandOperation('fetchReport', 'fetch-report', 'Ask the partner for plays and views'),
);

export const retrySubmit = operation({
  ...commandOperation('retry', 'retry', 'Try the action that failed again'),
  description: 'After outcomeUnknown, say what you found at the partner.',
  body: requestBody({ remoteId: text(1000).min(1).optional(), nothingArrived: z.boolean().optional() }, {}),
});

export const cancelEntryDistribution = operation({
  ...commandOperation('cancel', 'cancel', 'Give up the action that is under way'),
  description: 'What a first submit has sent is removed. An update or a removal ends in its error status.',
});
