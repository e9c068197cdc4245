import { z } from 'zod';
import type { AssetRow } from '../../db/media/assets.js';
import { ASSET_KINDS, ASSET_STATUSES } from '../../domain/media/asset.js';
import { FLAVOR_PARAMS, flavorParamsOf } from '../../domain/media/flavor-params.js';
import { playbackUrl } from '../../domain/media/playback-url.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { renditionContract } from '../../workflows/media/rendition.contract.js';
import { EXAMPLE_ID, EXAMPLE_ROW, reason, resource, row, workflowLink } from '../http/fields.js';
import type { Call } from '../http/operation.js';

export const flavorParamsId = z
  .int()
  .refine(flavorParamsOf, `Give one of ${FLAVOR_PARAMS.map(({ id, name }) => `${id} (${name})`).join(', ')}.`);

export const fileUrl = z.url({ protocol: /^https?$/, error: 'Give an http or https URL.' }).max(8000);

export const language = z
  .string()
  .max(35)
  .regex(/^[a-z]{2,3}(-[a-z\d]{1,8})*$/i, 'Give a language tag such as en or pt-BR.');

export const assetFields = {
  ...row,
  entryId: z.uuid(),
  kind: z.enum(ASSET_KINDS),
  status: z.enum(ASSET_STATUSES),
  flavorParamsId: z.int().nullable().describe('Of a flavor. 0 is the source.'),
  url: z.string().nullable().describe('Open to all, for as long as the entry is playable.'),
  webVttUrl: z.string().nullable().describe('Of a caption, for a browser.'),
  size: z.int(),
  extension: z.string(),
  contentType: z.string(),
  width: z.int().nullable(),
  height: z.int().nullable(),
  bitrate: z.int().nullable().describe('In kbit/s.'),
  language: z.string().nullable(),
  label: z.string().nullable(),
  isDefault: z.boolean().describe('One with no content becomes the default when it has its file.'),
  error: reason(z.string()).nullable(),
  workflow: workflowLink.nullable().describe('While it is being made.'),
};

export const EXAMPLE_ASSET: z.output<z.ZodObject<typeof assetFields>> = {
  ...EXAMPLE_ROW,
  entryId: EXAMPLE_ID,
  kind: 'flavor',
  status: 'ready',
  flavorParamsId: 2,
  url: `https://callboard.example.com/api/v1/play/101/${EXAMPLE_ID}.mp4`,
  webVttUrl: null,
  size: 412_339_002,
  extension: 'mp4',
  contentType: 'video/mp4',
  width: 1280,
  height: 720,
  bitrate: 1830,
  language: null,
  label: null,
  isDefault: false,
  error: null,
  workflow: null,
};
export const asset = resource('Asset', assetFields, EXAMPLE_ASSET);

export function presentAsset({ dependencies: { settings, temporal } }: Pick<Call, 'dependencies'>, found: AssetRow) {
  return {
    ...found,
    url: found.status === 'ready' ? playbackUrl(settings.publicUrl, found) : null,
    webVttUrl:
      found.kind === 'caption' && found.status === 'ready'
        ? playbackUrl(settings.publicUrl, { ...found, extension: 'vtt' })
        : null,
    workflow: found.status === 'queued' ? temporal.linkTo(workflowIdOf(renditionContract, found.id)) : null,
  };
}
