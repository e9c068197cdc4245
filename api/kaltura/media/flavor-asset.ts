import { SOURCE_FLAVOR } from '../../../domain/media/flavor-params.js';
import { orderAsset } from '../../media/assets.js';
import { action, type Service } from '../protocol/action.js';
import { checked, fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { optional, parameters } from '../protocol/parameters.js';
import { commaList, integer, only, text } from '../protocol/values.js';
import {
  ASSET_FIELDS,
  assetActions,
  assetErrors,
  assetFilter,
  OF_AN_ENTRY,
  PICTURE_FIELDS,
  type Asset,
} from './assets.js';

/** Kaltura gives a flavor's size in these, and any other asset's in bytes. */
const KILOBYTE = 1024;

const isOriginal = ({ flavorParamsId }: Asset) => flavorParamsId === SOURCE_FLAVOR;
const isWeb = ({ extension }: Asset) => ['mp4', 'webm', 'mp3'].includes(extension);

const { both, shown, derived } = fieldsOf<Asset>();

const table = objectOf<Asset>('KalturaFlavorAsset', {
  ...ASSET_FIELDS,
  ...PICTURE_FIELDS,
  size: derived(({ size }) => Math.floor(size / KILOBYTE)),
  flavorParamsId: both('flavorParamsId', integer),
  bitrate: shown('bitrate', integer),
  isOriginal: derived(isOriginal),
  isWeb: derived(isWeb),
  tags: {
    ...checked(only('', 'source', 'web', 'source,web')),
    ...derived((it) => [isOriginal(it) && 'source', isWeb(it) && 'web'].filter(Boolean).join(',')),
  },
});

const byParams = taken('flavorParamsId', commaList(integer));

const { usual, byEntry } = assetActions({
  kind: 'flavor',
  name: 'flavorAsset',
  idName: 'id',
  listType: 'KalturaFlavorAssetListResponse',
  table,
  filter: assetFilter({ flavorParamsIdEqual: byParams, flavorParamsIdIn: byParams }, KILOBYTE),
});

export const flavorAsset: Service = {
  errors: { ...assetErrors('FLAVOR_ASSET_ID_NOT_FOUND'), alreadyExists: 'FLAVOR_ASSET_ALREADY_EXISTS' },
  actions: {
    ...usual,
    getDownloadUrl: usual.getUrl,
    getByEntryId: byEntry(),
    getWebPlayableByEntryId: byEntry(isWeb),
    convert: action({
      ...OF_AN_ENTRY,
      takes: parameters({ entryId: text, flavorParamsId: integer, priority: optional(integer) }),
      async run({ entryId: id, flavorParamsId }, { call }) {
        await call(orderAsset, { params: { id }, body: { flavorParamsId } });
      },
    }),
  },
};
