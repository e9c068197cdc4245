import { isUtf8 } from 'node:buffer';
import { createHash, randomUUID } from 'node:crypto';
import type { Request } from 'express';
import type { ByteSource, FileStorage } from '../../adapters/file-storage.js';
import { messageOf, Problem } from '../../domain/engine/problem.js';
import { megabytes } from '../../domain/engine/wording.js';
import type { Upload } from './operation.js';

export const MAX_JSON_BYTES = 4 * 2 ** 20;

const unsupported = (message: string) => new Problem('unsupportedMediaType', 'unsupportedMediaType', message);
export const tooLarge = (maxBytes: number) =>
  new Problem('tooLarge', 'payloadTooLarge', `The body is over ${megabytes(maxBytes)}. Send less at once.`);

/** Returns nothing when there is no body. */
export async function readJson(request: Request, maxBytes = MAX_JSON_BYTES): Promise<unknown> {
  const hasBody = Number(request.get('Content-Length')) > 0 || request.get('Transfer-Encoding') !== undefined;
  if (!hasBody) return undefined;
  const contentType = request.get('Content-Type') ?? '';
  if (!request.is(['json', '+json']) || /charset=(?!"?utf-?8)/i.test(contentType)) {
    throw unsupported('Send the body as JSON in UTF-8, with the header Content-Type: application/json.');
  }

  const bytes = await readBytes(request, maxBytes);
  if (bytes.length === 0) return undefined;
  if (!isUtf8(bytes)) throw new Problem('invalid', 'malformedJson', 'The body is not valid UTF-8.');
  try {
    return JSON.parse(bytes.toString().replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new Problem('invalid', 'malformedJson', `The body is not valid JSON: ${messageOf(error)}.`);
  }
}

const MAX_FORM_BYTES = 2 ** 20;

/** Reads what an HTML form posts. */
export async function readForm(request: Request): Promise<Record<string, string>> {
  return Object.fromEntries(await readFormFields(request));
}

export async function readFormFields(request: Request): Promise<URLSearchParams> {
  if (request.is('urlencoded') === false) throw unsupported('Send the form as application/x-www-form-urlencoded.');
  return new URLSearchParams((await readBytes(request, MAX_FORM_BYTES)).toString());
}

export async function readBytes(request: Request, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of bodyOf(request, maxBytes)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Those of the file, or else of the body. Any content type will do, since `curl --data-binary` names a wrong one. */
export async function* uploadedBytes(request: Request, maxBytes: number, file?: ByteSource): AsyncGenerator<Buffer> {
  if (file && file.size > maxBytes) throw tooLarge(maxBytes);
  if (!file && request.is(['multipart', 'json']))
    throw unsupported('Send the bytes of the file as the body, as `curl --data-binary @file` does.');
  yield* (file?.read() as AsyncIterable<Buffer> | undefined) ?? bodyOf(request, maxBytes);
}

export async function storeUpload(
  bytes: AsyncIterable<Buffer>,
  { files, accountId }: { files: FileStorage; accountId: number },
  onChunk: () => void,
): Promise<Upload> {
  const key = `${accountId}/uploads/${randomUUID()}`;
  const hash = createHash('sha256');
  let size = 0;
  async function* measured() {
    for await (const chunk of bytes) {
      onChunk();
      hash.update(chunk);
      size += chunk.length;
      yield chunk;
    }
    if (size === 0) throw new Problem('invalid', 'emptyFile', 'The body is empty. Send the bytes of the file.');
  }
  await files.put(key, measured());
  return { key, size, sha256: hash.digest('hex') };
}

export async function* bodyOf(request: Request, maxBytes: number): AsyncGenerator<Buffer> {
  if ((request.get('Content-Encoding') ?? 'identity') !== 'identity') throw unsupported('Send the body uncompressed.');
  if (Number(request.get('Content-Length')) > maxBytes) throw tooLarge(maxBytes);
  let size = 0;
  // The connection must outlive a refusal, or the answer could not be sent.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > maxBytes) throw tooLarge(maxBytes);
    yield chunk;
  }
}
