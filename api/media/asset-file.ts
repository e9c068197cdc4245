import { readCaptions, webVttOf } from '../../adapters/captions/caption-reader.js';
import type { FileStorage } from '../../adapters/file-storage.js';
import type { AssetRow } from '../../db/media/assets.js';
import { notFound } from '../../domain/engine/problem.js';
import { CAPTION_TYPES } from '../../domain/media/cue.js';
import type { FileAnswer } from '../http/file-answer.js';

export async function captionsOf(files: FileStorage, { status, fileKey, encoding }: AssetRow) {
  if (status !== 'ready') notFound('file');
  return readCaptions(await files.open(fileKey), encoding ?? undefined);
}

/** An asset's file as it is stored. With the extension `vtt`, any caption as WebVTT that a browser reads. */
export async function fileOf(files: FileStorage, asset: AssetRow, extension?: string): Promise<FileAnswer> {
  if (asset.kind === 'caption' && extension === 'vtt')
    return {
      content: webVttOf(await captionsOf(files, asset)),
      contentType: `${CAPTION_TYPES.vtt}; charset=utf-8`,
      version: `${asset.id}.web`,
    };
  if (asset.status !== 'ready' || (extension ?? asset.extension) !== asset.extension) notFound('file');
  const contentType = asset.encoding ? `${asset.contentType}; charset=${asset.encoding}` : asset.contentType;
  return { content: await files.open(asset.fileKey), contentType, version: `${asset.id}.${asset.extension}` };
}
