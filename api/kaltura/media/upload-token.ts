import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../media/uploads.js';
import { action, type Service } from '../protocol/action.js';
import { checked, fieldsOf, objectOf } from '../protocol/fields.js';
import { file, optional, parameters } from '../protocol/parameters.js';
import { byIdAction } from '../protocol/usual-actions.js';
import { OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { decimal, enumOf, flag, integer, text, type Codec } from '../protocol/values.js';

type Upload = OutputOf<typeof ours.getUpload>;

/** Clients send 0 or -1 for a size that they do not know. */
const sizeIfKnown: Codec<number | undefined> = {
  read: (given, name) => Math.max(decimal.read(given, name), 0) || undefined,
  write: (size) => size,
};

const { both, shown } = fieldsOf<Upload>();

const table = objectOf('KalturaUploadToken', {
  id: shown('id', text),
  ...OWNER_AND_TIMES,
  status: shown('status', enumOf<Upload['status']>({ empty: 0, partial: 1, whole: 2, taken: 3 })),
  fileName: both('fileName', text),
  fileSize: both('size', sizeIfKnown),
  uploadedFileSize: shown('received', integer),
  // An upload is always whole once it has its fileSize.
  autoFinalize: checked(text),
});

export const UPLOAD_ERRORS = {
  'missing upload': 'UPLOAD_TOKEN_NOT_FOUND',
  uploadIncomplete: 'UPLOAD_TOKEN_INVALID_STATUS_FOR_ADD_ENTRY',
  uploadEnded: 'UPLOAD_TOKEN_INVALID_STATUS_FOR_ADD_ENTRY',
};

const AT_THE_END = -1;

const upload = action({
  takes: parameters({
    uploadTokenId: text,
    fileData: file,
    resume: optional(flag),
    finalChunk: optional(flag),
    resumeAt: optional(decimal),
  }),
  errors: {
    uploadEnded: 'UPLOAD_TOKEN_INVALID_STATUS_FOR_UPLOAD',
    wrongOffset: 'UPLOAD_TOKEN_RESUMING_INVALID_POSITION',
    wrongSize: 'UPLOAD_TOKEN_CANNOT_MATCH_EXPECTED_SIZE',
  },
  async run({ uploadTokenId: id, fileData, resume = false, finalChunk = true, resumeAt = AT_THE_END }, { call }) {
    const [params, { content }] = [{ id }, fileData];
    let token = await call(ours.getUpload, { params });
    const offset = !resume ? 0 : resumeAt === AT_THE_END ? token.received : resumeAt;
    // Those who send chunks side by side open and close the file with an empty one.
    if (content.size > 0)
      token = await call(ours.addUploadPart, { params, query: { offset, restart: !resume }, file: content });
    if (finalChunk) token = await call(ours.endUpload, { params, body: { size: offset + content.size } });
    return table.write(token);
  },
});

export const uploadToken: Service = {
  errors: { notFound: 'UPLOAD_TOKEN_NOT_FOUND' },
  actions: {
    add: action({
      takes: parameters({ uploadToken: optional(table) }),
      // A server makes the token, and hands it to a browser that has a session of its own.
      run: async (given, { call }) =>
        table.write(await call(ours.createUpload, { body: { ...given.uploadToken, isShared: true } })),
    }),
    get: byIdAction(ours.getUpload, table, 'uploadTokenId'),
    upload,
    delete: byIdAction(ours.deleteUpload, undefined, 'uploadTokenId'),
  },
};
