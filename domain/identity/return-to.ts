import { invalidField } from '../engine/problem.js';
import type { AccountSettings } from './account-settings.js';

// Browsers read a backslash as a slash and drop tabs, which would let a path turn into another host.
const PLAIN_URL = /^(\/(?!\/)|https?:\/\/)[!-[\]-~]*$/;

/** Refuses a return address that is neither Callboard's own nor on the allow-list. It is never rewritten. */
export function checkReturnTo(
  returnTo: string | null | undefined,
  { returnToAllowList }: Pick<AccountSettings, 'returnToAllowList'>,
  publicUrl: string,
): void {
  if (returnTo === null || returnTo === undefined) return;
  if (PLAIN_URL.test(returnTo) && URL.canParse(returnTo, publicUrl)) {
    const target = new URL(returnTo, publicUrl);
    const allowed = [new URL(publicUrl).origin, ...returnToAllowList].map((entry) => new URL(entry));
    if (!target.username && !target.password && allowed.some((entry) => isWithin(target, entry))) return;
  }
  const message = "Give a percent-encoded path on this server, or a URL that the account's returnToAllowList covers.";
  throw invalidField('returnTo', 'returnToNotAllowed', message);
}

function isWithin(target: URL, entry: URL): boolean {
  return target.origin === entry.origin && `${target.pathname}/`.startsWith(entry.pathname.replace(/\/?$/, '/'));
}
