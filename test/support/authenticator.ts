import { URI } from 'otpauth';

/** An authenticator app that has scanned the URI. Gives the code of so many 30-second steps from now. */
export function authenticatorFor(otpauthUri) {
  return (steps = 0) => URI.parse(otpauthUri).generate({ timestamp: Date.now() + steps * 30_000 });
}

/** Enables a second factor. That spends the present code, so `nextCode` is the one that works. */
export async function enrol(session) {
  const { otpauthUri, secret } = await session.post('/auth/2fa/setup');
  const codeAt = authenticatorFor(otpauthUri);
  const firstCode = codeAt();
  const { recoveryCodes } = await session.post('/auth/2fa/enable', { code: firstCode });
  const near = [-1, 0, 1, 2, 3].map(codeAt);
  const wrongCode = ['000000', '111111', '222222'].find((code) => !near.includes(code));
  return { secret, recoveryCodes, firstCode, nextCode: codeAt(1), wrongCode };
}
