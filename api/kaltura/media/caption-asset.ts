import type { Service } from '../protocol/action.js';
import { checked, fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { clearable, enumOf, flag, only, text } from '../protocol/values.js';
import { ASSET_FIELDS, assetActions, assetErrors, assetFilter, type Asset } from './assets.js';
import { language } from './language.js';
import { without } from './unused-values.js';

const format = enumOf<string>({ srt: '1', ttml: '2', vtt: '3' });
/** CAP and SCC. */
const UNREAD_FORMATS = ['4', '5'];

const { both, shown } = fieldsOf<Asset>();

const table = objectOf<Asset>('KalturaCaptionAsset', {
  ...ASSET_FIELDS,
  language: both('language', language),
  languageCode: shown('language', text),
  label: both('label', clearable),
  isDefault: both('isDefault', flag),
  format: { ...checked(format), ...shown('extension', format) },
  displayOnPlayer: checked(only(true, 1)),
});

const byFormat = taken('extension', without(UNREAD_FORMATS, format.anyOf));

const { usual, setAsDefault, serve } = assetActions({
  kind: 'caption',
  name: 'captionAsset',
  idName: 'captionAssetId',
  listType: 'KalturaCaptionAssetListResponse',
  table,
  filter: assetFilter({ formatEqual: byFormat, formatIn: byFormat }),
});

export const captionAsset: Service = {
  errors: assetErrors('CAPTION_ASSET_ID_NOT_FOUND'),
  actions: {
    ...usual,
    setAsDefault,
    serve,
  },
};
