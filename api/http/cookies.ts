import { parse } from 'cookie';
import type { Request, Response } from 'express';
import { Problem } from '../../domain/engine/problem.js';
import type { ApiSettings } from './dependencies.js';

export const ACCESS_COOKIE = 'callboard_access';
export const REFRESH_COOKIE = 'callboard_refresh';

export function cookieOf(request: Request, name: string): string | undefined {
  return parse(request.get('Cookie') ?? '')[name] || undefined;
}

/** Browsers set both headers themselves, and no page can forge them. */
export function isSameOrigin(request: Request, { publicUrl, corsOrigins }: ApiSettings): boolean {
  const origin = request.get('Origin') ?? '';
  const isTrusted = origin === new URL(publicUrl).origin || (origin !== '*' && corsOrigins.includes(origin));
  return isTrusted || request.get('Sec-Fetch-Site') === 'same-origin';
}

/** The protection against cross-site request forgery, for whatever a browser may send by itself. */
export function requireSameOrigin(request: Request, settings: ApiSettings): void {
  if (isSameOrigin(request, settings)) return;
  const message =
    'A form, or a change made with cookies, needs an Origin header that names PUBLIC_URL or one of CORS_ORIGINS.';
  throw new Problem('forbidden', 'crossSiteRequest', message);
}

/** An operation's view of cookies. What it sets is sent only if it succeeds. */
export class CookieJar {
  readonly #toSet = new Map<string, { value: string; maxAgeSeconds: number }>();

  constructor(
    private readonly request: Request,
    private readonly settings: ApiSettings,
  ) {}

  get(name: string): string | undefined {
    return cookieOf(this.request, name);
  }

  /** For a cookie that proves who is calling. Another site may not use it. */
  credential(name: string): string | undefined {
    const value = this.get(name);
    if (value && this.request.method !== 'GET') requireSameOrigin(this.request, this.settings);
    return value;
  }

  set(name: string, value: string, maxAgeSeconds: number): void {
    this.#toSet.set(name, { value, maxAgeSeconds });
  }

  clear(name: string): void {
    this.set(name, '', 0);
  }

  sendWith(response: Response): void {
    const secure = this.settings.publicUrl.startsWith('https:');
    for (const [name, { value, maxAgeSeconds }] of this.#toSet) {
      response.cookie(name, value, { httpOnly: true, sameSite: 'lax', secure, maxAge: maxAgeSeconds * 1000 });
    }
  }
}
