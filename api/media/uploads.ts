import { z } from 'zod';
import { joinFiles } from '../../adapters/file-storage.js';
import * as stored from '../../db/media/uploads.js';
import { MAX_MEDIA_BYTES } from '../../domain/media/entry.js';
import { requireWhole, statusOf, UPLOAD_STATUSES } from '../../domain/media/upload.js';
import { EXAMPLE_ROW, idParams, requestBody, resource, row, text, uploadedFile } from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { by } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { FOR_UPLOADERS } from './entry-access.js';
import { deliverIfWhole } from './entry-ingest.js';

const upload = resource(
  'Upload',
  {
    ...row,
    fileName: z.string().nullable(),
    size: z.int().nullable(),
    received: z.int().describe('How many bytes have arrived without a gap, and so where to go on.'),
    status: z.enum(UPLOAD_STATUSES),
    isShared: z.boolean(),
  },
  {
    ...EXAMPLE_ROW,
    fileName: 'keynote.mp4',
    size: 2_147_483_648,
    received: 67_108_864,
    status: 'partial',
    isShared: false,
  },
);

const present = (found: stored.UploadRow) => ({ ...found, status: statusOf(found) });

export const createUpload = operation({
  method: 'POST',
  path: '/uploads',
  ...FOR_UPLOADERS,
  summary: 'Begin an upload in parts',
  description: `Send its parts, then name it at /entries/{id}/import. It is dropped after ${stored.UPLOAD_IDLE_DAYS} idle days.`,
  body: requestBody(
    {
      fileName: text(500).optional(),
      size: z.int().min(1).max(MAX_MEDIA_BYTES).optional().describe('With it, a file that lacks its end is refused.'),
      isShared: z.boolean().optional().describe('Lets anyone who may upload, and is told its id, go on with it.'),
    },
    { fileName: 'keynote.mp4', size: 2_147_483_648 },
  ),
  status: 201,
  output: upload,
  handle: async ({ scope, body }) => present(await stored.createUpload(scope, body)),
});

export const getUpload = operation({
  method: 'GET',
  path: '/uploads/{id}',
  ...FOR_UPLOADERS,
  summary: 'Find out where an upload goes on',
  params: idParams,
  output: upload,
  handle: async ({ scope, params }) => present(await stored.getUpload(scope, params.id)),
});

export const addUploadPart = operation({
  method: 'POST',
  path: '/uploads/{id}/parts',
  ...FOR_UPLOADERS,
  summary: 'Send a part of an upload',
  description:
    'A part counts only when all of it has arrived. Parts may come in any order, and sending one again does no harm.',
  params: idParams,
  query: z.strictObject({
    offset: z.coerce.number<number>().int().min(0).max(MAX_MEDIA_BYTES),
    restart: by.flag.describe('Drops the parts so far.'),
  }),
  body: uploadedFile,
  maxUploadBytes: MAX_MEDIA_BYTES,
  output: upload,
  refusals: [409],
  beforeUpload: ({ scope, params }) => stored.getUpload(scope, params.id),
  async handle(call) {
    const { scope, params, query, body } = call;
    const found = await stored.lockUpload(scope, params.id);
    const before = query.restart && statusOf(found) === 'partial' ? await stored.restartUpload(scope, found) : found;
    return present(await deliverIfWhole(call, await stored.addPart(scope, before, { ...body, offset: query.offset })));
  },
});

export const endUpload = operation({
  method: 'POST',
  path: '/uploads/{id}/end',
  ...FOR_UPLOADERS,
  summary: 'Give the size of an upload that began without one',
  description: 'It is whole as soon as that many bytes have arrived.',
  params: idParams,
  body: requestBody({ size: z.int().min(0).max(MAX_MEDIA_BYTES) }, { size: 2_147_483_648 }),
  output: upload,
  refusals: [409],
  async handle(call) {
    const { scope, params, body } = call;
    const ended = await stored.endUpload(scope, await stored.lockUpload(scope, params.id), body.size);
    return present(await deliverIfWhole(call, ended));
  },
});

export const getUploadContent = operation({
  method: 'GET',
  path: '/uploads/{id}/content',
  ...FOR_UPLOADERS,
  summary: 'Download an upload that is whole',
  params: idParams,
  output: fileAnswer('application/octet-stream'),
  refusals: [409],
  async handle({ scope, params, dependencies }) {
    const found = await stored.getUpload(scope, params.id);
    requireWhole(found);
    const version = `${found.id}.${found.updatedAt.getTime()}`;
    return { content: joinFiles(dependencies.files, found.parts), contentType: 'application/octet-stream', version };
  },
});

export const deleteUpload = operation({
  method: 'DELETE',
  path: '/uploads/{id}',
  ...FOR_UPLOADERS,
  summary: 'Give up an upload',
  params: idParams,
  handle: ({ scope, params }) => stored.deleteUpload(scope, params.id),
});
