import { z } from 'zod';
import { asValidationErrors } from '../../adapters/connectors/documents.js';
import { digestOf } from '../../adapters/digest.js';
import { openShipment } from '../../adapters/connectors/shipment.js';
import { deliveryRecords, orderMissingAssets } from '../../db/distribution/delivery-records.js';
import { changeDistribution, getSituation, situationFor, type Situation } from '../../db/distribution/distributions.js';
import { findExchange } from '../../db/distribution/exchanges.js';
import { getProfile } from '../../db/distribution/profiles.js';
import { getEntry } from '../../db/media/entries.js';
import { ACTIONS, type Action } from '../../domain/distribution/entry-distribution.js';
import { id, integerIdParams, integerIdText, resource } from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { operation, type Call } from '../http/operation.js';
import { entryDistribution, presentDistribution, validationErrors } from './distribution-resource.js';
import { toolsFor } from './partner-tools.js';

const action = z.enum(ACTIONS);
const actionDue = ({ row }: Pick<Situation, 'row'>): Action => (row.remoteId === null ? 'submit' : 'update');

async function shipmentOf(call: Call, situation: Situation) {
  return openShipment(
    await deliveryRecords(call.scope, situation, call.dependencies.settings.publicUrl),
    toolsFor(call),
    new Date(),
  );
}

export const validateEntryDistribution = operation({
  method: 'POST',
  path: '/entry-distributions/{id}/validate',
  permission: 'distribution:write',
  summary: "Check the entry against the profile and the provider's limits",
  description: 'Nothing is sent. Missing flavors and thumbnails are ordered, where the profile says so.',
  params: integerIdParams,
  output: entryDistribution,
  async handle(call) {
    const { scope, params } = call;
    const situation = await getSituation(scope, params.id);
    const errors = await (await shipmentOf(call, situation)).validate(actionDue(situation));
    await orderMissingAssets(scope, situation, errors, true);
    const { row } = await getSituation(scope, params.id, { lock: true });
    return presentDistribution(call, await changeDistribution(scope, row, { validationErrors: errors }));
  },
});

export const previewDelivery = operation({
  method: 'GET',
  path: '/distribution/profiles/{id}/preview/{entryId}',
  permission: 'distribution:read',
  summary: 'See what a profile would send of an entry',
  description: 'Nothing is sent, and the entry need not be bound to the profile.',
  params: z.object({ id: integerIdText, entryId: id }),
  query: z.strictObject({
    action: action.optional().describe('By default submit, or update once the partner has the entry.'),
  }),
  output: resource(
    'DeliveryPreview',
    {
      action,
      mrss: z.string(),
      fields: z.record(z.string(), z.string()),
      output: z.string().nullable().describe('Null if it cannot be made.'),
      validationErrors,
    },
    { action: 'submit', mrss: '<item>…</item>', fields: {}, output: '<video>…</video>', validationErrors: [] },
  ),
  async handle(call) {
    const { scope, params, query } = call;
    const situation = await situationFor(
      scope,
      await getEntry(scope, params.entryId),
      await getProfile(scope, params.id),
    );
    const { connector, delivery, validate, withoutSecrets } = await shipmentOf(call, situation);
    const chosen = query.action ?? actionDue(situation);
    // Validation says why there is none.
    const output = await connector
      .preview(delivery, chosen)
      .then(withoutSecrets, (error: unknown) => asValidationErrors(error) && null);
    return {
      action: chosen,
      mrss: delivery.mrss,
      fields: delivery.fields,
      output,
      validationErrors: await validate(chosen),
    };
  },
});

function exchangeOperation<const Side extends 'sent' | 'returned'>(side: Side, summary: string) {
  return operation({
    method: 'GET',
    path: `/entry-distributions/{id}/${side}-data` as const,
    permission: 'distribution:read',
    summary,
    description: 'As plain text, without credentials. Empty if there is nothing.',
    params: integerIdParams,
    query: z.strictObject({ action: action.default('submit') }),
    output: fileAnswer('text/plain'),
    async handle({ scope, params, query }) {
      const { row } = await getSituation(scope, params.id);
      const content = (await findExchange(scope, row.id, query.action))?.[side] ?? '';
      return { content, contentType: 'text/plain; charset=utf-8', version: digestOf(content) };
    },
  });
}

export const getSentData = exchangeOperation('sent', 'Get what an action last sent to the partner');
export const getReturnedData = exchangeOperation('returned', 'Get what the partner last answered to an action');
