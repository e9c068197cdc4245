import { z } from 'zod';
import { getPlayableAsset, readAssetsOf } from '../../db/media/assets.js';
import type { AssetKind } from '../../domain/media/asset.js';
import { MEDIA_TYPES } from '../../domain/media/entry.js';
import { metered } from '../analytics/metering.js';
import { EXAMPLE_ID, id, integerIdText, resource } from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { operation } from '../http/operation.js';
import { fileOf } from './asset-file.js';
import { asset, EXAMPLE_ASSET, presentAsset } from './asset-resource.js';
import { getSeenEntry } from './entry-access.js';

/** Players and CDNs add parameters of their own. */
const anyQuery = z.object({});

export const playFile = operation({
  method: 'GET',
  path: '/play/{accountId}/{file}',
  permission: 'public',
  frequent: true,
  summary: 'Play or download a file of a playable entry',
  description: "This is an asset's url. It answers HEAD and Range.",
  params: z.object({
    accountId: integerIdText,
    file: z
      .string()
      .transform((file) => file.split('.'))
      .pipe(z.tuple([id, z.string()])),
  }),
  query: anyQuery,
  output: fileAnswer('*/*'),
  async handle(call) {
    const [assetId, extension] = call.params.file;
    const playable = await getPlayableAsset(call.scope, assetId);
    return metered(call, playable.entryId, await fileOf(call.dependencies.files, playable, extension));
  },
});

export const getPlayback = operation({
  method: 'GET',
  path: '/play/{accountId}/entries/{id}',
  permission: 'public',
  embeddable: true,
  frequent: true,
  summary: 'Get what a player needs of a playable entry',
  params: z.object({ accountId: integerIdText, id }),
  query: anyQuery,
  output: resource(
    'Playback',
    {
      id: z.uuid(),
      name: z.string(),
      description: z.string(),
      mediaType: z.enum(MEDIA_TYPES).nullable(),
      duration: z.number().nullable(),
      flavors: z.array(asset),
      thumbnails: z.array(asset),
      captions: z.array(asset),
    },
    {
      id: EXAMPLE_ID,
      name: 'Opening keynote',
      description: '',
      mediaType: 'video',
      duration: 1802.4,
      flavors: [EXAMPLE_ASSET],
      thumbnails: [],
      captions: [],
    },
  ),
  async handle(call) {
    const { scope, params } = call;
    const entry = await getSeenEntry({ scope, caller: undefined }, params.id);
    const ready = (await readAssetsOf(scope, [entry.id])).filter(({ status }) => status === 'ready');
    const assetsOf = (kind: AssetKind) => ready.filter((it) => it.kind === kind).map((it) => presentAsset(call, it));
    return { ...entry, flavors: assetsOf('flavor'), thumbnails: assetsOf('thumbnail'), captions: assetsOf('caption') };
  },
});
