export const MAX_WRONG_CODES = 5;
const LOCK_MINUTES = 15;
export const CHALLENGE_MINUTES = 5;
export const RECOVERY_CODE_COUNT = 10;

/** People type codes with the spaces and hyphens that they were shown, and in either case. */
export function normaliseCode(typed: string): string {
  return typed.normalize('NFKC').replace(/[\s-]/g, '').toLowerCase();
}

export function isAuthenticatorCode(code: string): boolean {
  return /^\d{6}$/.test(code);
}

/** The count starts again with a lock, so that a full set of tries follows it. */
export function afterWrongCode(earlierWrongCodes: number, now: Date): { wrongCodes: number; lockedUntil: Date | null } {
  const wrongCodes = earlierWrongCodes + 1;
  if (wrongCodes < MAX_WRONG_CODES) return { wrongCodes, lockedUntil: null };
  return { wrongCodes: 0, lockedUntil: new Date(now.getTime() + LOCK_MINUTES * 60_000) };
}
