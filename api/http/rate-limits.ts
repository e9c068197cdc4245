import type { Response } from 'express';
import { RateLimiterMemory, RateLimiterRes, type RateLimiterAbstract } from 'rate-limiter-flexible';
import { sharedRateLimiter } from '../../db/engine/rate-limits.js';
import { hashOf } from '../../db/opaque-tokens.js';
import { Problem } from '../../domain/engine/problem.js';
import type { ApiDependencies, RateLimitTier } from './dependencies.js';

export const RATE_LIMIT_HEADERS = ['X-RateLimit-Limit', 'X-RateLimit-Remaining', 'X-RateLimit-Reset'] as const;

interface Violation {
  problem: Problem;
  /** How many requests have been refused in this window, this one included. */
  hits: number;
}

/** One of the configured tiers, or a limit that an operation declares. */
export type Limit = RateLimitTier | 'probe' | { name: string; points: number; seconds: number };

export type CountRequest = (limit: Limit, key: string, response?: Response) => Promise<Violation | undefined>;

/** Counts a request against a limit, and tells the caller in headers where it stands. A key is stored as its hash. */
export function requestCounter({ db, settings: { rateLimits } }: ApiDependencies): CountRequest {
  if (!rateLimits) return async () => undefined;
  const limiters = new Map<string, RateLimiterAbstract>();

  return async (limit, key, response) => {
    const {
      name,
      points,
      seconds: duration,
    } = typeof limit === 'string'
      ? {
          name: limit,
          points: rateLimits[limit === 'probe' ? 'authenticated' : limit],
          seconds: rateLimits.windowSeconds,
        }
      : limit;
    // A health check must neither wait for Postgres nor be crowded out by other callers behind the same proxy.
    const limiter =
      limiters.get(name) ??
      (limit === 'probe'
        ? new RateLimiterMemory({ points, duration })
        : sharedRateLimiter(db, name, { points, duration }));
    limiters.set(name, limiter);
    const { consumedPoints, remainingPoints, msBeforeNext } = await limiter
      .consume(hashOf(key))
      .catch((refusal: unknown) => {
        if (refusal instanceof RateLimiterRes) return refusal;
        throw refusal;
      });
    const values = [points, remainingPoints, Math.ceil((Date.now() + msBeforeNext) / 1000)];
    for (const [index, header] of RATE_LIMIT_HEADERS.entries()) response?.set(header, String(values[index]));
    if (consumedPoints <= points) return undefined;

    const retryAfterSeconds = Math.max(Math.ceil(msBeforeNext / 1000), 1);
    const message = `The limit is ${points} requests in ${duration} s. Try again in ${retryAfterSeconds} s.`;
    return {
      problem: new Problem('rateLimited', 'rateLimited', message, { retryAfterSeconds }),
      hits: consumedPoints - points,
    };
  };
}
