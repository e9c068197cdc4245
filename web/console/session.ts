// The console's session is the cookie of the sign-in pages.
import { apiClient, ApiError, type ApiClient, type Output } from '../../api/client.js';

export type Me = Output<'GET /auth/me'>;
export type Permission = Exclude<Me['permissions'][number], '*'>;

export const connection = { url: location.origin };
const client = apiClient(connection);

export const problemOf = (error: unknown) => (error instanceof ApiError ? error.problem : undefined);

export function goToSignIn(): Promise<never> {
  const query = new URLSearchParams(location.search);
  query.set('returnTo', `/${location.search}${location.hash}`);
  location.assign(`/login?${query.toString()}`);
  return new Promise(() => {});
}

let renewal: Promise<void> | undefined;

/** A refresh token works once, so all requests and tabs share one renewal. */
export function renewSession(): Promise<void> {
  async function renew(): Promise<void> {
    await client('GET /auth/me', {})
      .catch(() => client('POST /auth/refresh', { body: {} }))
      .catch((error: unknown) =>
        [400, 401].includes(problemOf(error)?.status ?? 0) ? goToSignIn() : Promise.reject(error),
      );
  }
  renewal ??= ('locks' in navigator ? navigator.locks.request('callboard.renewal', renew) : renew()).finally(
    () => (renewal = undefined),
  );
  return renewal;
}

/** It renews the cookie and asks for the second factor when a request needs that, and then sends the request again. */
export function signedInClient(proveSecondFactor: () => Promise<boolean>): ApiClient {
  const call: ApiClient = async (route, input) => {
    try {
      return await client(route, input);
    } catch (error) {
      const { code = '' } = problemOf(error) ?? {};
      if (code === 'SECOND_FACTOR_REQUIRED' && (await proveSecondFactor())) return client(route, input);
      if (!['TOKEN_EXPIRED', 'INVALID_TOKEN', 'AUTHENTICATION_REQUIRED'].includes(code)) throw error;
      await renewSession();
      return client(route, input);
    }
  };
  return call;
}

/** With `conferenceId`, a role for that conference counts too. */
export function may({ permissions, targetPermissions }: Me, permission: Permission, conferenceId?: string): boolean {
  const there = targetPermissions.filter(({ target }) => target.type === 'conference' && target.id === conferenceId);
  return [...permissions, ...there.flatMap((grant) => grant.permissions)].some((it) => it === '*' || it === permission);
}
