import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Request, Response } from 'express';
import { z } from 'zod';
import type { ByteSource } from '../../adapters/file-storage.js';
import { codeOf, Problem } from '../../domain/engine/problem.js';

export interface FileAnswer {
  content: ByteSource | string;
  contentType: string;
  /** Changes whenever the content does. */
  version: string;
  /** Has a browser save it under this name, and not show it. */
  filename?: string;
}

const typesByOutput = new WeakMap<z.ZodType, string[]>();

/** The `output` of a GET that answers with a file of these types. HEAD, Range and conditional requests are handled. */
export function fileAnswer(...mediaTypes: string[]) {
  const output = z.custom<FileAnswer>(
    (file) => mediaTypes.some((type) => type === '*/*' || type === (file as FileAnswer).contentType.split(';')[0]),
    'The operation does not declare the type of this file.',
  );
  typesByOutput.set(output, mediaTypes);
  return output;
}

export const fileTypesOf = (output: z.ZodType | undefined) => output && typesByOutput.get(output);

export async function sendFile(request: Request, response: Response, file: FileAnswer, isPublic: boolean) {
  const source = typeof file.content === 'string' ? inMemory(file.content) : file.content;
  const etag = `"${file.version}"`;
  response.set({
    'Accept-Ranges': 'bytes',
    // A cache must ask every time, so that what is taken down is gone at once.
    'Cache-Control': isPublic ? 'public, no-cache' : 'private, no-cache',
    // It is users' content on our origin, so nothing in it may run.
    'Content-Security-Policy': "default-src 'none'; media-src 'self'; img-src 'self'; sandbox",
    ETag: etag,
    ...(isPublic && { 'Access-Control-Allow-Origin': '*', 'Cross-Origin-Resource-Policy': 'cross-origin' }),
  });
  if (isUnchanged(request, etag)) return void response.status(304).end();

  const range = rangeOf(request, response, source.size, etag);
  if (range) response.status(206).set('Content-Range', `bytes ${range.start}-${range.end - 1}/${source.size}`);
  if (file.filename !== undefined) response.attachment(file.filename);
  response.setHeader('Content-Type', file.contentType);
  response.setHeader('Content-Length', range ? range.end - range.start : source.size);
  if (request.method === 'HEAD') return void response.end();
  await pipeline(source.read(range), response).catch((error: unknown) => {
    // Players hang up whenever they seek.
    if (codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}

/** Express's own `fresh` gives up on `Cache-Control: no-cache`, which fetch adds to every conditional request. */
function isUnchanged(request: Request, etag: string): boolean {
  const known = request.get('If-None-Match')?.split(',') ?? [];
  return known.some((tag) => [etag, `W/${etag}`, '*'].includes(tag.trim()));
}

/** A header that is malformed, asks for several ranges or is about another version gets the whole file. */
function rangeOf(request: Request, response: Response, size: number, etag: string) {
  if ((request.get('If-Range') ?? etag) !== etag || !request.get('Range')?.startsWith('bytes=')) return undefined;
  // The parser takes a suffix that is longer than the file for unsatisfiable, where RFC 9110 asks for all of it.
  if (Number(/^bytes=-(\d+)$/.exec(request.get('Range') ?? '')?.[1]) >= size) return undefined;
  const ranges = request.range(size, { combine: true });
  if (ranges === -1) {
    response.set('Content-Range', `bytes */${size}`);
    throw new Problem('rangeNotSatisfiable', 'rangeNotSatisfiable', `The file has ${size} bytes. Ask within them.`);
  }
  const [only, ...more] = Array.isArray(ranges) ? ranges : [];
  return only && more.length === 0 ? { start: only.start, end: only.end + 1 } : undefined;
}

function inMemory(text: string): ByteSource {
  const bytes = Buffer.from(text);
  return { size: bytes.length, read: (range) => Readable.from([bytes.subarray(range?.start, range?.end)]) };
}
