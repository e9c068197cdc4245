import { z } from 'zod';
import * as search from '../../db/media/asset-search.js';
import * as stored from '../../db/media/assets.js';
import { orderRendition } from '../../db/media/renditions.js';
import { invalidField, notFound } from '../../domain/engine/problem.js';
import { ASSET_KINDS, ASSET_STATUSES } from '../../domain/media/asset.js';
import { FLAVOR_PARAMS } from '../../domain/media/flavor-params.js';
import { changesBody, id, idParams, name, requestBody, resource } from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { by, listed, listOf, listQuery, pageOf } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { captionsOf, fileOf } from './asset-file.js';
import { asset, flavorParamsId, language, presentAsset } from './asset-resource.js';
import {
  FOR_UPLOADERS,
  FOR_VIEWERS,
  getSeenAsset,
  lockChangeableAsset,
  lockChangeableEntry,
  onlookerOf,
  reviewUnlessTrusted,
} from './entry-access.js';

const side = z.int().min(16).max(8192).optional();

export const orderAsset = operation({
  method: 'POST',
  path: '/entries/{id}/renditions',
  ...FOR_UPLOADERS,
  summary: 'Have a flavor or a thumbnail made from the source',
  description: 'Give flavorParamsId for a flavor. Without it, a thumbnail is made, and cropped to fill the given size.',
  params: idParams,
  body: requestBody(
    {
      flavorParamsId: flavorParamsId.optional(),
      width: side,
      height: side,
      atSecond: z.number().min(0).max(1e6).optional(),
    },
    { width: 800, height: 450, atSecond: 12 },
  ),
  status: 202,
  output: asset,
  refusals: [409],
  location: (ordered) => `/assets/${ordered.id}`,
  async handle(call) {
    const { flavorParamsId: flavor, ...picture } = call.body;
    if (flavor !== undefined && Object.keys(picture).length > 0)
      throw invalidField(
        'flavorParamsId',
        'oneKind',
        'A flavor takes no size and no time. Give those for a thumbnail alone.',
      );
    if (!picture.width !== !picture.height)
      throw invalidField('height', 'bothSides', 'Give width and height, or neither.');
    const recipe =
      flavor === undefined
        ? { kind: 'thumbnail' as const, ...picture }
        : { kind: 'flavor' as const, flavorParamsId: flavor };
    return presentAsset(
      call,
      await orderRendition(call.scope, await lockChangeableEntry(call, call.params.id), recipe),
    );
  },
});

const wholeNumber = z.coerce.number<number>().int().min(0);

export const listAssets = operation({
  method: 'GET',
  path: '/assets',
  ...FOR_VIEWERS,
  summary: 'List flavors, thumbnails and captions',
  description: 'Viewers see the ready ones of playable entries, and all of their own.',
  query: listQuery(search.assetListing, 'createdAt', {
    id: by.anyOf(id),
    entryId: by.anyOf(id),
    kind: by.anyOf(z.enum(ASSET_KINDS)),
    status: by.anyOf(z.enum(ASSET_STATUSES)),
    flavorParamsId: by.anyOf(wholeNumber.max(1e9)),
    extension: by.anyOf(name),
    sizeFrom: wholeNumber.optional().describe('In bytes.'),
    sizeTo: wholeNumber.optional(),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(asset),
  handle: async (call) =>
    listed(call, await search.listAssets(call.scope, call.query, onlookerOf(call.caller)), (it) =>
      presentAsset(call, it),
    ),
});

export const getAsset = operation({
  method: 'GET',
  path: '/assets/{id}',
  ...FOR_VIEWERS,
  summary: 'Get a flavor, a thumbnail or a caption',
  params: idParams,
  output: asset,
  handle: async (call) => presentAsset(call, await getSeenAsset(call, call.params.id)),
});

export const getAssetContent = operation({
  method: 'GET',
  path: '/assets/{id}/content',
  ...FOR_VIEWERS,
  summary: "Download an asset's file",
  description: 'Staff and the owner get it whether or not the entry is playable.',
  params: idParams,
  query: z.strictObject({ format: z.literal('vtt').optional().describe('Gives any caption as WebVTT.') }),
  output: fileAnswer('*/*'),
  handle: async (call) => fileOf(call.dependencies.files, await getSeenAsset(call, call.params.id), call.query.format),
});

export const getCaptionCues = operation({
  method: 'GET',
  path: '/assets/{id}/cues',
  ...FOR_VIEWERS,
  summary: 'Get the cues of a caption, as plain text with times in seconds',
  params: idParams,
  output: resource(
    'Cues',
    { cues: z.array(z.object({ start: z.number(), end: z.number(), text: z.string() })) },
    { cues: [{ start: 12, end: 14.5, text: 'Good morning.' }] },
  ),
  async handle(call) {
    const found = await getSeenAsset(call, call.params.id);
    if (found.kind !== 'caption') notFound('caption');
    return { cues: (await captionsOf(call.dependencies.files, found)).cues };
  },
});

export const updateAsset = operation({
  method: 'PATCH',
  path: '/assets/{id}',
  ...FOR_UPLOADERS,
  summary: 'Label a caption, or make a caption or a thumbnail the default',
  params: idParams,
  body: changesBody(
    { language, label: name.nullable(), isDefault: z.literal(true, 'Make another the default instead.') },
    { isDefault: true },
  ),
  output: asset,
  async handle(call) {
    const { entry, found } = await lockChangeableAsset(call, call.params.id);
    if (call.body.isDefault && (found.kind === 'flavor' || !['ready', 'noContent'].includes(found.status)))
      throw invalidField('isDefault', 'cannotBeDefault', 'Only a caption or a finished thumbnail can be the default.');
    if ((call.body.label || call.body.language) && found.kind !== 'caption')
      throw invalidField(call.body.label ? 'label' : 'language', 'notCaption', 'Only a caption has this.');
    if (stored.isNewLabel(found, call.body)) await reviewUnlessTrusted(call, entry, 'A label was changed.');
    return presentAsset(call, await stored.updateAsset(call.scope, found, call.body));
  },
});

export const deleteAsset = operation({
  method: 'DELETE',
  path: '/assets/{id}',
  ...FOR_UPLOADERS,
  summary: 'Remove a flavor, a thumbnail or a caption',
  params: idParams,
  refusals: [409],
  handle: async (call) => stored.removeAsset(call.scope, (await lockChangeableAsset(call, call.params.id)).found),
});

export const listFlavorParams = operation({
  method: 'GET',
  path: '/flavor-params',
  ...FOR_VIEWERS,
  summary: 'List the flavors that can be made',
  query: listQuery({ sortable: { id: null } }, 'id', {}),
  output: listOf(
    resource(
      'FlavorParams',
      {
        id: z.int(),
        name: z.string(),
        extension: z.string(),
        lines: z.int().nullable().describe("The most, of the picture's shorter side."),
        videoBitrate: z.int().nullable(),
        audioBitrate: z.int(),
      },
      { id: 2, name: '720p', extension: 'mp4', lines: 720, videoBitrate: 2800, audioBitrate: 128 },
    ),
  ),
  handle: async (call) =>
    listed(
      call,
      pageOf([...FLAVOR_PARAMS], call.query, (params) => String(params.id)),
    ),
});
