// On Callboard's own origin, the session is the cookie of the sign-in pages.
import { ApiError, type ApiClient } from '../../api/client.js';

export const needsRenewal = (error: unknown) =>
  error instanceof ApiError &&
  ['TOKEN_EXPIRED', 'INVALID_TOKEN', 'AUTHENTICATION_REQUIRED'].includes(error.problem.code);

let renewal: Promise<boolean> | undefined;

/** False if the person must sign in again. A refresh token works once, so all requests, frames and tabs take turns. */
export function renewCookie(client: ApiClient): Promise<boolean> {
  async function renew(): Promise<boolean> {
    try {
      await client('GET /auth/me', {}).catch(() => client('POST /auth/refresh', { body: {} }));
      return true;
    } catch (error) {
      if (error instanceof ApiError && [400, 401].includes(error.problem.status)) return false;
      throw error;
    }
  }
  renewal ??= ('locks' in navigator ? navigator.locks.request('callboard.renewal', renew) : renew()).finally(
    () => (renewal = undefined),
  );
  return renewal;
}
