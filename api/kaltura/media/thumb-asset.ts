import { createAsset } from '../../media/asset-uploads.js';
import { deleteAsset, orderAsset } from '../../media/assets.js';
import { action, type Context, type Service } from '../protocol/action.js';
import { checked, inputOf, objectOf, taken } from '../protocol/fields.js';
import { file, parameters } from '../protocol/parameters.js';
import { decimal, integer, only, text } from '../protocol/values.js';
import {
  ASSET_FIELDS,
  assetActions,
  assetErrors,
  assetFilter,
  giveAssetContent,
  OF_AN_ENTRY,
  PICTURE_FIELDS,
  type Asset,
} from './assets.js';
import type { Content } from './resource.js';

const DEFAULT_TAG = 'default_thumb';
const CROP = 3;

const table = objectOf<Asset>('KalturaThumbAsset', {
  ...ASSET_FIELDS,
  ...PICTURE_FIELDS,
  tags: {
    read(given, name) {
      only('', DEFAULT_TAG).read(given ?? '', name);
      return given === DEFAULT_TAG ? { isDefault: true } : {};
    },
    write: ({ isDefault }) => (isDefault ? DEFAULT_TAG : ''),
  },
});

const thumbParams = inputOf({
  width: taken('width', integer),
  height: taken('height', integer),
  videoOffset: taken('atSecond', decimal),
  cropType: checked(only(CROP)),
  name: checked(text),
});

/** A thumbnail whose file is refused is not left behind. */
export async function addThumbnailFrom(
  context: Context,
  entryId: string,
  content: Content,
  { isDefault = false } = {},
) {
  const { id } = await context.call(createAsset, { params: { id: entryId }, body: { kind: 'thumbnail', isDefault } });
  try {
    return await giveAssetContent(context, id, content);
  } catch (error) {
    await context.call(deleteAsset, { params: { id } });
    throw error;
  }
}

const { usual, byEntry, setAsDefault, serve } = assetActions({
  kind: 'thumbnail',
  name: 'thumbAsset',
  idName: 'thumbAssetId',
  listType: 'KalturaThumbAssetListResponse',
  table,
  filter: assetFilter(),
});

export const thumbAsset: Service = {
  errors: assetErrors('THUMB_ASSET_ID_NOT_FOUND'),
  actions: {
    ...usual,
    setAsDefault,
    serve,
    getByEntryId: byEntry(),
    addFromImage: action({
      ...OF_AN_ENTRY,
      takes: parameters({ entryId: text, fileData: file }),
      run: async ({ entryId, fileData }, context) =>
        table.write(await addThumbnailFrom(context, entryId, { file: fileData.content })),
    }),
    addFromUrl: action({
      ...OF_AN_ENTRY,
      takes: parameters({ entryId: text, url: text }),
      run: async ({ entryId, url }, context) => table.write(await addThumbnailFrom(context, entryId, { url })),
    }),
    generate: action({
      ...OF_AN_ENTRY,
      takes: parameters({ entryId: text, thumbParams }),
      run: async (given, { call }) =>
        table.write(await call(orderAsset, { params: { id: given.entryId }, body: given.thumbParams })),
    }),
  },
};
