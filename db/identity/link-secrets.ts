import { createHmac, randomInt, timingSafeEqual } from 'node:crypto';
import { CODE_DIGITS } from '../../domain/identity/one-time-link.js';
import { hashOf, randomToken } from '../opaque-tokens.js';

export interface Sealer {
  seal(plain: string): string;
}

export interface Opener {
  open(sealed: string): string;
}

export interface LinkSecrets {
  token: string;
  code: string;
}

const hashCode = (key: string, code: string) => createHmac('sha256', key).update(code).digest();

/** A new token and code, in the form in which they are stored. */
export function mintSecrets(secrets: Sealer, { withCode }: { withCode: boolean }) {
  const token = randomToken();
  const code = withCode ? String(randomInt(10 ** CODE_DIGITS)).padStart(CODE_DIGITS, '0') : '';
  // A million codes are tried in a second, so their hash needs a key that a copy of the database does not give away.
  const codeKey = randomToken();
  return {
    tokenHash: hashOf(token),
    sealedSecrets: secrets.seal(JSON.stringify({ token, code } satisfies LinkSecrets)),
    ...(withCode && { codeHash: hashCode(codeKey, code).toString('base64url'), sealedCodeKey: secrets.seal(codeKey) }),
  };
}

export function openSecrets(secrets: Opener, sealedSecrets: string): LinkSecrets {
  return JSON.parse(secrets.open(sealedSecrets)) as LinkSecrets;
}

export function codeMatches(
  secrets: Opener,
  { codeHash, sealedCodeKey }: { codeHash: string | null; sealedCodeKey: string | null },
  code: string,
): boolean {
  if (codeHash === null || sealedCodeKey === null) return false;
  return timingSafeEqual(hashCode(secrets.open(sealedCodeKey), code), Buffer.from(codeHash, 'base64url'));
}
