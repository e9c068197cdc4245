import { z } from 'zod';
import { createUpload, findUpload } from '../../db/inbox/attachments.js';
import { mayRead } from '../../db/inbox/messages.js';
import { notFound } from '../../domain/engine/problem.js';
import { EXAMPLE_ID, EXAMPLE_TIME, idParams, resource, time, uploadedFile } from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { operation } from '../http/operation.js';
import { filename, fileType } from './fields.js';
import { ownerOf } from './owner.js';

export const uploadAttachment = operation({
  method: 'POST',
  path: '/communications/attachments',
  permission: 'self',
  oauthScopes: ['inbox:write'],
  summary: 'Upload a file for a message',
  description: 'Name its id as the uploadId of an attachment within a day.',
  limits: async ({ caller }) => [{ name: 'attachmentsPerDay', key: caller?.id ?? '', points: 50, seconds: 86_400 }],
  query: z.strictObject({ filename, fileType: fileType.default('application/octet-stream') }),
  body: uploadedFile,
  maxUploadBytes: 25 * 2 ** 20,
  beforeUpload: async (call) => ownerOf(call),
  status: 201,
  output: resource(
    'AttachmentUpload',
    { id: z.uuid(), filename: z.string(), fileType: z.string(), fileSize: z.int(), createdAt: time },
    { id: EXAMPLE_ID, filename: 'slides.pdf', fileType: 'application/pdf', fileSize: 482_113, createdAt: EXAMPLE_TIME },
  ),
  handle(call) {
    const { key: fileKey, size: fileSize } = call.body;
    return createUpload(call.scope, { ...call.query, fileKey, fileSize, uploaderId: ownerOf(call) });
  },
});

export const downloadAttachment = operation({
  method: 'GET',
  path: '/communications/attachments/{id}',
  permission: 'self',
  embeddable: true,
  oauthScopes: ['inbox:read'],
  summary: 'Download a file of a message that you wrote or received',
  params: idParams,
  output: fileAnswer('application/octet-stream'),
  async handle(call) {
    const { scope, params, dependencies } = call;
    const userId = ownerOf(call);
    const upload = (await findUpload(scope, params.id)) ?? notFound('attachment');
    if (!(await mayRead(scope, userId, { id: upload.communicationId ?? upload.id, senderId: upload.uploaderId })))
      notFound('attachment');
    const content = await dependencies.files.open(upload.fileKey);
    // The type is the uploader's word, and with it a page of ours could be made to load the file as a script.
    return { content, contentType: 'application/octet-stream', version: upload.id, filename: upload.filename };
  },
});
