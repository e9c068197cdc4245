// SHA-1, six digits and 30 s are the library's defaults, and the only settings that every authenticator app follows.
import { Secret, TOTP } from 'otpauth';
import { toDataURL } from 'qrcode';

/** In base32, as an app asks for it. */
export function newTotpSecret(): string {
  return new Secret({ size: 20 }).base32;
}

/** A colon parts the issuer from the label, and a QR code holds only so much. */
const fitted = (name: string, length: number) => Array.from(name.replaceAll(':', ' ')).slice(0, length).join('');

export async function enrolmentOf(secret: string, names: { issuer: string; label: string }) {
  const otpauthUri = new TOTP({ secret, issuer: fitted(names.issuer, 40), label: fitted(names.label, 80) }).toString();
  return { secret, otpauthUri, qrCode: await toDataURL(otpauthUri) };
}

/** The 30-second step that a code belongs to, if that is the present one or a neighbour. */
export function stepOfCode(secret: string, code: string, timestamp = Date.now()): number | undefined {
  const totp = new TOTP({ secret });
  const drift = totp.validate({ token: code, timestamp, window: 1 });
  return drift === null ? undefined : totp.counter({ timestamp }) + drift;
}
