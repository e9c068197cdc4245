import { invalidField, Problem } from '../engine/problem.js';
import type { AccountSettings } from './account-settings.js';

export const MAX_PASSWORD_LENGTH = 256;
export const LOCKOUT = { failures: 5, minutes: 15 } as const;

export function checkPasswordStrength(password: string, settings: AccountSettings, field = 'password'): void {
  if (Array.from(password).length < settings.passwordMinLength) {
    throw invalidField(field, 'weakPassword', `Use at least ${settings.passwordMinLength} characters.`);
  }
  if (settings.passwordMixed && ![/\p{Lu}/u, /\p{N}/u, /[^\p{L}\p{N}]/u].every((kind) => kind.test(password))) {
    throw invalidField(field, 'weakPassword', 'Use a capital letter, a digit and a special character.');
  }
}

export function lockedOut(lockUntil: Date): Problem {
  const message = 'There were too many wrong passwords. Wait, reset the password, or sign in with a link.';
  return new Problem('locked', 'accountLocked', message, { lockUntil, commit: true });
}
