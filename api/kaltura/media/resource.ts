// KalturaResource, which says where a file comes from.
import type { ByteSource } from '../../../adapters/file-storage.js';
import { bytesOf } from '../../../adapters/transports/file-server.js';
import { byObjectType, checked, inputOf, taken } from '../protocol/fields.js';
import { file, parameters } from '../protocol/parameters.js';
import { flag, text, type Reader } from '../protocol/values.js';

const token = parameters({ token: text });

const fromUpload: Reader<{ uploadId: string }> = {
  theirNames: { uploadId: 'token' },
  read: (given, name) => ({ uploadId: token.read(given, name).token }),
};

const fromUrl = inputOf({ url: taken('url', text), forceAsyncDownload: checked(flag) }) as Reader<{ url?: string }>;

export type Source = { uploadId?: string; url?: string };

const SOURCES = { KalturaUploadedFileTokenResource: fromUpload, KalturaUrlResource: fromUrl };

export const entryResource = byObjectType<Source>(SOURCES);

/** An asset's file may also come with the call. */
export type Content = Source | { file: ByteSource };

const [written, attached] = [parameters({ content: text }), parameters({ fileData: file })];

export const assetResource = byObjectType<Content>({
  ...SOURCES,
  KalturaStringResource: { read: (given, name) => ({ file: bytesOf(Buffer.from(written.read(given, name).content)) }) },
  KalturaUploadedFileResource: { read: (given, name) => ({ file: attached.read(given, name).fileData.content }) },
});
