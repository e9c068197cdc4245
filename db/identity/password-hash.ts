import { randomUUID } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';

// The library's defaults are argon2id with 19 MiB and 2 passes, which is OWASP's recommendation.
// Keyboards compose accents in different ways, so the text is normalised first.
export const hashPassword = (password: string): Promise<string> => hash(password.normalize('NFKC'));

let decoy: Promise<string> | undefined;

/** Takes as long when there is no hash, so that timing does not tell who has a password. */
export async function passwordMatches(stored: string | undefined, password: string): Promise<boolean> {
  const standIn = await (decoy ??= hashPassword(randomUUID()));
  return (await verify(stored ?? standIn, password.normalize('NFKC'))) && stored !== undefined;
}
