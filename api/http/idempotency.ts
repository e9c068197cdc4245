import { createHash } from 'node:crypto';
import type { SecretBox } from '../../adapters/secret-box.js';
import type { Scope } from '../../db/database.js';
import { storeAnswer, takeIdempotencyKey } from '../../db/engine/idempotency-keys.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';

export const IDEMPOTENCY_HEADER = 'Idempotency-Key';

export interface Answer {
  body: unknown;
  replayed?: boolean;
}

export const IDEMPOTENCY_KEY = /^[ -~]{1,255}$/;

export function checkIdempotencyKey(key: string | undefined): string | undefined {
  if (key === undefined || IDEMPOTENCY_KEY.test(key)) return key;
  throw invalidField(
    IDEMPOTENCY_HEADER,
    'invalidIdempotencyKey',
    'Use 1 to 255 printable ASCII characters, such as a UUID.',
  );
}

/** Does the work once per key. The key is stored in the work's own transaction, so a failed request leaves it free. */
export async function once(
  { scope, secrets, key, request }: { scope: Scope; secrets: SecretBox; key: string; request: unknown },
  work: () => Promise<unknown>,
): Promise<Answer> {
  const fingerprint = createHash('sha256').update(JSON.stringify(request, withSortedKeys)).digest('hex');
  const stored = await takeIdempotencyKey(scope, key, fingerprint);
  if (stored.fingerprint !== fingerprint) {
    throw new Problem(
      'unprocessable',
      'idempotencyKeyReused',
      'This Idempotency-Key was used for another request. Use a new one.',
    );
  }
  if (stored.sealedAnswer !== null)
    return { ...(JSON.parse(secrets.open(stored.sealedAnswer)) as Answer), replayed: true };

  const answer = { body: await work() };
  await storeAnswer(scope, key, secrets.seal(JSON.stringify(answer)));
  return answer;
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).toSorted(([a], [b]) => (a < b ? -1 : 1)));
}
