import { readCaptions } from '../../adapters/captions/caption-reader.js';
import { probeMedia, unreadableMedia } from '../../adapters/ffmpeg/probe.js';
import type { AssetFile } from '../../db/media/assets.js';
import { Problem } from '../../domain/engine/problem.js';
import { megabytes } from '../../domain/engine/wording.js';
import { MAX_CAPTION_BYTES, MAX_THUMBNAIL_BYTES, type AssetKind } from '../../domain/media/asset.js';
import { CAPTION_TYPES } from '../../domain/media/cue.js';
import { MAX_MEDIA_BYTES } from '../../domain/media/entry.js';
import type { ApiDependencies } from '../http/dependencies.js';
import type { Upload } from '../http/operation.js';

export const MAX_BYTES = { flavor: MAX_MEDIA_BYTES, thumbnail: MAX_THUMBNAIL_BYTES, caption: MAX_CAPTION_BYTES };

/** Finds out what a file is, and refuses one that cannot be an asset of this kind. */
export async function inspectFile(
  { files, ffmpeg }: ApiDependencies,
  kind: AssetKind,
  { key, size }: Upload,
  statedEncoding?: string,
): Promise<AssetFile> {
  if (size > MAX_BYTES[kind])
    throw new Problem('tooLarge', 'payloadTooLarge', `A ${kind} may have ${megabytes(MAX_BYTES[kind])}.`);
  const file = { fileKey: key, size };
  if (kind === 'caption') {
    const { format, encoding, cues } = await readCaptions(await files.open(key), statedEncoding);
    return { ...file, cues, encoding, extension: format, contentType: CAPTION_TYPES[format] };
  }
  const { mediaType, ...media } = await files.withLocalPath(key, (path) => probeMedia(ffmpeg, path));
  if (kind === 'thumbnail' && mediaType !== 'image')
    throw unreadableMedia('A thumbnail is a picture. Give JPEG, PNG, WebP or GIF.');
  if (kind === 'flavor' && mediaType === 'image')
    throw unreadableMedia('A flavor is a video or a sound, and this is a picture.');
  return { ...media, ...file, ...(kind === 'thumbnail' && { bitrate: null }) };
}
