export const ASSET_KINDS = ['flavor', 'thumbnail', 'caption'] as const;
export type AssetKind = (typeof ASSET_KINDS)[number];

export const ASSET_STATUSES = ['noContent', 'queued', 'ready', 'failed'] as const;
export type AssetStatus = (typeof ASSET_STATUSES)[number];

export interface Dimensions {
  width: number;
  height: number;
}

export const MAX_CAPTION_BYTES = 20 * 2 ** 20;
export const MAX_THUMBNAIL_BYTES = 30 * 2 ** 20;
