import { Readable } from 'node:stream';
import { recordServed } from '../../db/analytics/recording.js';
import { driverError } from '../../db/database.js';
import type { FileAnswer } from '../http/file-answer.js';
import type { Call } from '../http/operation.js';

/** Counts the bytes of a stored file as they leave, so a viewer who hangs up counts for no more than they got. */
export function metered(call: Call, entryId: string, file: FileAnswer): FileAnswer {
  const { scope, dependencies } = call;
  const { content } = file;
  if (typeof content === 'string') return file;
  const place = dependencies.locate(scope.actor.ip, (name) => call.header(name));

  async function* counting(open: () => AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let bytes = 0;
    try {
      for await (const chunk of open()) {
        bytes += chunk.length;
        yield chunk;
      }
    } finally {
      // The viewer does not wait for it.
      recordServed(scope, entryId, place, bytes).catch((error: unknown) =>
        dependencies.log.warn({ err: driverError(error), bytes }, 'Served bytes could not be counted'),
      );
    }
  }
  return {
    ...file,
    content: { size: content.size, read: (range) => Readable.from(counting(() => content.read(range))) },
  };
}
