// The ways in which someone's own file becomes an asset.
import { z } from 'zod';
import { download, DownloadInterrupted } from '../../adapters/outbound/download.js';
import { inTransaction } from '../../db/database.js';
import * as stored from '../../db/media/assets.js';
import type { EntryRow } from '../../db/media/entries.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import { ASSET_KINDS, type AssetKind } from '../../domain/media/asset.js';
import { encodingName, idParams, integerIdText, name, requestBody, uploadedFile } from '../http/fields.js';
import { by } from '../http/lists.js';
import { operation, type Call, type Upload } from '../http/operation.js';
import { storeUpload } from '../http/request-body.js';
import { inspectFile, MAX_BYTES } from './asset-inspection.js';
import { asset, fileUrl, flavorParamsId, language, presentAsset } from './asset-resource.js';
import { FOR_UPLOADERS, lockChangeableAsset, lockChangeableEntry, reviewUnlessTrusted } from './entry-access.js';

type CallById<Body = unknown> = Call<{ id: string }, unknown, Body>;

const DEFAULT_LANGUAGE = 'en';

const ADDS_AN_ASSET = {
  method: 'POST',
  ...FOR_UPLOADERS,
  params: idParams,
  status: 201,
  output: asset,
  location: ({ id }: { id: string }) => `/assets/${id}`,
} as const;

const ADDS_A_FILE = {
  ...ADDS_AN_ASSET,
  body: uploadedFile,
  beforeUpload: (call: CallById) => lockChangeableEntry(call, call.params.id),
} as const;

function requireRoomFor(kind: AssetKind, entry: EntryRow): void {
  if (kind === 'flavor' && entry.status !== 'ready')
    throw new Problem(
      'conflict',
      'entryNotReady',
      "An ingest replaces all of an entry's flavors. Wait until it is ready.",
    );
}

async function addFile(
  call: CallById<Upload>,
  kind: AssetKind,
  { encoding, ...fields }: Partial<stored.AssetFile> & { encoding?: string },
) {
  const file = await inspectFile(call.dependencies, kind, call.body, encoding);
  const entry = await lockChangeableEntry(call, call.params.id);
  requireRoomFor(kind, entry);
  const added = await stored.addAsset(call.scope, { ...file, ...fields, kind, entryId: entry.id });
  await reviewUnlessTrusted(call, entry, `A ${kind} was added.`);
  return presentAsset(call, added);
}

export const addCaption = operation({
  ...ADDS_A_FILE,
  path: '/entries/{id}/captions',
  summary: 'Add captions in SRT, WebVTT or TTML',
  description: 'A file that cannot be read whole is refused with its line.',
  query: z.strictObject({
    language: language.default(DEFAULT_LANGUAGE),
    label: name.optional(),
    isDefault: by.flag,
    encoding: encodingName.optional(),
  }),
  maxUploadBytes: MAX_BYTES.caption,
  handle: (call) => addFile(call, 'caption', call.query),
});

export const addThumbnail = operation({
  ...ADDS_A_FILE,
  path: '/entries/{id}/thumbnails',
  summary: 'Add a thumbnail',
  query: z.strictObject({ isDefault: by.flag }),
  maxUploadBytes: MAX_BYTES.thumbnail,
  handle: (call) => addFile(call, 'thumbnail', call.query),
});

export const addFlavor = operation({
  ...ADDS_A_FILE,
  path: '/entries/{id}/flavors',
  summary: 'Add a flavor that you have encoded yourself',
  description: 'It takes the place of the one with the same flavorParamsId.',
  query: z.strictObject({ flavorParamsId: integerIdText.pipe(flavorParamsId) }),
  maxUploadBytes: MAX_BYTES.flavor,
  refusals: [409],
  handle: (call) => addFile(call, 'flavor', call.query),
});

const FIELDS_OF: Record<AssetKind, string[]> = {
  flavor: ['flavorParamsId'],
  thumbnail: ['isDefault'],
  caption: ['language', 'label', 'isDefault'],
};

export const createAsset = operation({
  ...ADDS_AN_ASSET,
  path: '/entries/{id}/assets',
  summary: 'Add an asset whose file comes later',
  description: 'Give it its file at /assets/{id}/content or /assets/{id}/import. Until then no viewer sees it.',
  body: requestBody(
    {
      kind: z.enum(ASSET_KINDS),
      flavorParamsId: flavorParamsId.optional(),
      language: language.optional(),
      label: name.nullish(),
      isDefault: z.boolean().optional(),
    },
    { kind: 'caption', language: 'pt-BR', label: 'Português' },
  ),
  refusals: [409],
  async handle(call) {
    const { kind, ...fields } = call.body;
    const stray = Object.keys(fields).find((field) => !FIELDS_OF[kind].includes(field));
    if (stray) throw invalidField(stray, 'otherKind', `A ${kind} does not have this.`);
    if (kind === 'flavor' && !fields.flavorParamsId)
      throw invalidField('flavorParamsId', 'required', 'A flavor needs this.');
    const entry = await lockChangeableEntry(call, call.params.id);
    requireRoomFor(kind, entry);
    const defaults = kind === 'caption' && { language: DEFAULT_LANGUAGE };
    return presentAsset(
      call,
      await stored.addEmptyAsset(call.scope, { ...defaults, ...fields, kind, entryId: entry.id }),
    );
  },
});

const GIVES_A_FILE = {
  method: 'POST',
  ...FOR_UPLOADERS,
  description: 'An asset that has a file already is succeeded by one with a new id.',
  params: idParams,
  output: asset,
} as const;

async function giveFile(call: CallById, upload: Upload, encoding: string | undefined) {
  const { kind } = await stored.getAsset(call.scope, call.params.id);
  const file = await inspectFile(call.dependencies, kind, upload, encoding);
  const { entry, found } = await lockChangeableAsset(call, call.params.id);
  const given = await stored.giveAssetFile(call.scope, found, file);
  await reviewUnlessTrusted(call, entry, `A ${kind} was added.`);
  return presentAsset(call, given);
}

export const uploadAssetContent = operation({
  ...GIVES_A_FILE,
  path: '/assets/{id}/content',
  summary: "Upload an asset's file",
  query: z.strictObject({ encoding: encodingName.optional() }),
  body: uploadedFile,
  maxUploadBytes: MAX_BYTES.flavor,
  refusals: [409],
  beforeUpload: (call) => lockChangeableAsset(call, call.params.id),
  handle: (call) => giveFile(call, call.body, call.query.encoding),
});

/** It has half the request's time, so that the caller hears of a slow server and not of our own deadline. */
async function fetchFile({ scope, dependencies }: Call, url: string, maxBytes: number): Promise<Upload> {
  const { outbound, files, settings } = dependencies;
  const signal = AbortSignal.timeout(Math.ceil(settings.requestTimeoutMs / 2));
  const bytes = download(outbound, url, { maxBytes, signal }) as AsyncIterable<Buffer>;
  return storeUpload(bytes, { files, accountId: scope.accountId }, () => {}).catch((error: unknown) => {
    if (signal.aborted)
      throw new Problem('invalid', 'downloadFailed', 'The URL took too long. Upload the file instead.');
    throw error instanceof DownloadInterrupted ? new Problem('invalid', 'downloadFailed', error.message) : error;
  });
}

export const importAssetContent = operation({
  ...GIVES_A_FILE,
  path: '/assets/{id}/import',
  summary: "Take a caption's or a thumbnail's file from a URL",
  body: requestBody(
    { url: fileUrl, encoding: encodingName.optional() },
    { url: 'https://files.example.com/keynote.srt' },
  ),
  ownTransactions: true,
  refusals: [409],
  async handle(call) {
    const { kind } = (await lockChangeableAsset(call, call.params.id)).found;
    if (kind === 'flavor')
      throw invalidField('url', 'otherKind', 'A flavor is too large to wait for. Upload its file.');
    const upload = await fetchFile(call, call.body.url, MAX_BYTES[kind]);
    try {
      return await inTransaction(call.scope, (scope) => giveFile({ ...call, scope }, upload, call.body.encoding));
    } catch (error) {
      if (error instanceof Problem) await call.dependencies.files.remove(upload.key);
      throw error;
    } finally {
      call.dependencies.outbox.nudge();
    }
  },
});
