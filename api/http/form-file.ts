import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Busboy, type BusboyHeaders } from '@fastify/busboy';
import type { Request } from 'express';
import { invalidField, messageOf, Problem } from '../../domain/engine/problem.js';
import { bodyOf, tooLarge } from './request-body.js';

/** For the form's own headers and boundaries. */
const FORM_BYTES = 2 ** 16;

/** The bytes of one field of a multipart form, or else those of the body, whatever its type. */
export async function* formFileOrBody(request: Request, field: string, maxBytes: number): AsyncGenerator<Buffer> {
  if (!request.is('multipart')) {
    yield* bodyOf(request, maxBytes);
    return;
  }
  try {
    const parser = new Busboy({ headers: request.headers as BusboyHeaders, isPartAFile: () => true });
    const wanted = new Promise<Readable>((resolve) => {
      let isFound = false;
      parser.on('file', (name, file) => {
        // The parser leaves an open file waiting when it is itself cut off.
        parser.on('error', (error: Error) => file.destroy(error));
        file.on('error', () => {});
        if (name !== field) file.resume();
        else if (isFound) parser.destroy(invalidField(field, 'tooManyFiles', 'Send one file.'));
        else resolve(file);
        isFound ||= name === field;
      });
    });
    const parsed = pipeline(bodyOf(request, maxBytes + FORM_BYTES), parser.setMaxListeners(0));
    const file = await Promise.race([wanted, parsed]);
    if (!file)
      throw invalidField(field, 'required', `Send the file as this field, as \`curl -F ${field}=@path\` does.`);
    let size = 0;
    for await (const chunk of file as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) throw tooLarge(maxBytes);
      yield chunk;
    }
    await parsed;
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem('invalid', 'malformedForm', `The multipart body cannot be read: ${messageOf(error)}.`);
  }
}
