import type { Services } from '../protocol/action.js';
import { captionAsset } from './caption-asset.js';
import { categoryEntry } from './category-entry.js';
import { category } from './category.js';
import { baseEntry, media } from './entry-actions.js';
import { flavorAsset } from './flavor-asset.js';
import { thumbAsset } from './thumb-asset.js';
import { uploadToken } from './upload-token.js';

export const MEDIA_SERVICES: Services = {
  media,
  baseEntry,
  uploadToken,
  flavorAsset,
  thumbAsset,
  caption_captionAsset: captionAsset,
  category,
  categoryEntry,
};
