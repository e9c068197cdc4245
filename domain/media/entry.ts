export const ENTRY_STATUSES = ['noContent', 'importing', 'processing', 'ready', 'failed', 'deleted'] as const;
export type EntryStatus = (typeof ENTRY_STATUSES)[number];

export const MEDIA_TYPES = ['video', 'audio', 'image'] as const;
export type MediaType = (typeof MEDIA_TYPES)[number];

type MetadataValue = string | number | boolean | string[];
export type CustomMetadata = Record<string, MetadataValue>;

export const MAX_MEDIA_BYTES = 64 * 2 ** 30;
