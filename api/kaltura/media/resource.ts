// KalturaResource, which says where a file comes from.
import { byObjectType, checked, inputOf, taken } from '../protocol/fields.js';
import { parameters } from '../protocol/parameters.js';
import { flag, text, type Reader } from '../protocol/values.js';

const token = parameters({ token: text });

const fromUpload: Reader<{ uploadId: string }> = {
  theirNames: { uploadId: 'token' },
  read: (given, name) => ({ uploadId: token.read(given, name).token }),
};

const fromUrl = inputOf({ url: taken('url', text), forceAsyncDownload: checked(flag) }) as Reader<{ url?: string }>;

export type Source = { uploadId?: string; url?: string };

export const SOURCES = { KalturaUploadedFileTokenResource: fromUpload, KalturaUrlResource: fromUrl };

export const entryResource = byObjectType<Source>(SOURCES);
