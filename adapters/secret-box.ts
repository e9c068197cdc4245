import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  randomBytes,
  timingSafeEqual,
  type KeyObject,
} from 'node:crypto';

/** Encrypts what must be read back. A sealed value is `<key id>.<base64url of nonce, tag and ciphertext>`. */
export interface SecretBox {
  seal(plain: string): string;
  open(sealed: string): string;
  /** A signature of `SIGNATURE_BYTES`, which holds for this purpose alone. */
  sign(purpose: string, content: Buffer): Buffer;
  verify(purpose: string, content: Buffer, signature: Buffer): boolean;
}

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
export const SIGNATURE_BYTES = 16;

/** The first secret seals and signs. The others only open and verify, which lets a key be rotated. */
export function secretBox([current, ...older]: readonly [string, ...string[]]): SecretBox {
  const sealing = keyOf(current);
  const keys = [sealing, ...older.map(keyOf)];
  return {
    seal(plain) {
      const nonce = randomBytes(NONCE_BYTES);
      const cipher = createCipheriv(CIPHER, sealing.key, nonce);
      const encrypted = Buffer.concat([cipher.update(plain), cipher.final()]);
      return `${sealing.id}.${Buffer.concat([nonce, cipher.getAuthTag(), encrypted]).toString('base64url')}`;
    },
    open(sealed) {
      const [id, payload = ''] = sealed.split('.');
      const key = keys.find((candidate) => candidate.id === id)?.key;
      if (!key) throw new Error(`This value was sealed with key ${id}, which SECRET_KEY no longer lists.`);
      const bytes = Buffer.from(payload, 'base64url');
      const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
      decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
      return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
    },
    sign: (purpose, content) => signatureOf(sealing.signingKey, purpose, content),
    verify: (purpose, content, signature) =>
      signature.length === SIGNATURE_BYTES &&
      keys.some(({ signingKey }) => timingSafeEqual(signatureOf(signingKey, purpose, content), signature)),
  };
}

export const keyIdOf = (secret: string): string => keyOf(secret).id;

function signatureOf(key: KeyObject, purpose: string, content: Buffer): Buffer {
  return createHmac('sha256', key).update(`${purpose}\0`).update(content).digest().subarray(0, SIGNATURE_BYTES);
}

function keyOf(secret: string) {
  const derive = (purpose: string, bytes: number) =>
    Buffer.from(hkdfSync('sha256', secret, 'callboard', purpose, bytes));
  return {
    id: derive('key id', 4).toString('hex'),
    key: derive('secret box', 32),
    signingKey: createSecretKey(derive('signature', 32)),
  };
}
