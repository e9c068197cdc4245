// Ties a login to the browser that began it, so that nobody can be made to finish somebody else's.
import { hashOf, newToken } from '../../db/opaque-tokens.js';
import { postTo } from '../http/browser-answer.js';
import type { Call } from '../http/operation.js';
import type { Outcome, View } from '../http/pages/page.js';

const COOKIE = 'callboard_browser';
const COOKIE_SECONDS = 24 * 3600;
const MOVED = 'callboardMoved';
const POSTED_AGAIN = 'callboardPostedAgain';

/** Returns what to store with the login. Logins in several tabs share one cookie. */
export function bindBrowser({ cookies }: Pick<Call, 'cookies'>): string {
  const secret = cookies.get(COOKIE) ?? newToken('cbb');
  cookies.set(COOKIE, secret, COOKIE_SECONDS);
  return hashOf(secret);
}

/**
 * Providers send the browser back to PUBLIC_URL, where a cookie of another host name, such as localhost, is missing.
 * A login is moved once only, since a proxy may rewrite Host.
 */
export function mustMoveForCookie({ header, url, dependencies }: Pick<Call, 'header' | 'url' | 'dependencies'>) {
  const home = new URL(dependencies.settings.publicUrl);
  const askedAt = URL.parse(`http://${header('X-Forwarded-Host') ?? header('Host')}`);
  return askedAt?.hostname !== home.hostname && !new URL(url, home).searchParams.has(MOVED);
}

/** Sends the browser to this path and query under PUBLIC_URL. */
export function moveForCookie({ dependencies: { settings } }: Pick<Call, 'dependencies'>, path: string): Outcome {
  const address = new URL(path, settings.publicUrl);
  address.searchParams.set(MOVED, 'true');
  return { redirectTo: `${settings.publicUrl}${address.pathname}${address.search}` };
}

export function browserOf({ cookies }: Pick<Call, 'cookies'>): string | undefined {
  const secret = cookies.get(COOKIE);
  return secret && hashOf(secret);
}

/** A provider's POST comes from another site, so without our cookies. Posted once more from our own page, it has them. */
export function postAgainForCookies(
  call: Pick<Call, 'cookies' | 'url'>,
  form: Record<string, string | undefined>,
): View | undefined {
  if (browserOf(call) || form[POSTED_AGAIN]) return undefined;
  return postTo(call.url, { ...form, [POSTED_AGAIN]: 'true' });
}
