// The console's session is the cookie of the sign-in pages.
import { apiClient, ApiError, type ApiClient, type Output } from '../../api/client.js';
import { needsRenewal, renewCookie } from '../ui/cookie-session.js';

export type Me = Output<'GET /auth/me'>;
export type Permission = Exclude<Me['permissions'][number], '*'>;

export const connection = { url: location.origin };
const client = apiClient(connection);

const problemOf = (error: unknown) => (error instanceof ApiError ? error.problem : undefined);

export function goToSignIn(): Promise<never> {
  const query = new URLSearchParams(location.search);
  query.set('returnTo', `/${location.search}${location.hash}`);
  location.assign(`/login?${query.toString()}`);
  return new Promise(() => {});
}

export async function renewSession(): Promise<void> {
  if (!(await renewCookie(client))) await goToSignIn();
}

/** It renews the cookie and asks for the second factor when a request needs that, and then sends the request again. */
export function signedInClient(proveSecondFactor: () => Promise<boolean>): ApiClient {
  const call: ApiClient = async (route, input) => {
    try {
      return await client(route, input);
    } catch (error) {
      if (problemOf(error)?.code === 'SECOND_FACTOR_REQUIRED' && (await proveSecondFactor()))
        return client(route, input);
      if (!needsRenewal(error)) throw error;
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
