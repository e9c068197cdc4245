import type { Scope } from '../../db/database.js';
import { hasSecondFactor } from '../../db/identity/second-factors.js';
import { Problem } from '../../domain/engine/problem.js';
import { SECOND_FACTOR_SECONDS } from '../../domain/identity/session-rules.js';
import type { Caller, UserCaller } from './caller.js';
import { refuseApps } from './delegation.js';

export function hasProvedLately({ secondFactorAt }: UserCaller): boolean {
  return Date.now() - (secondFactorAt?.getTime() ?? 0) < SECOND_FACTOR_SECONDS * 1000;
}

export async function owesSecondFactor(scope: Scope, caller: Caller): Promise<boolean> {
  return caller.type === 'user' && !hasProvedLately(caller) && hasSecondFactor(scope, caller.userId);
}

/** Refuses a user who has a second factor and has not proved it lately in this session, and any app. */
export async function demandSecondFactor(scope: Scope, caller: Caller): Promise<void> {
  refuseApps(caller, 'Changing how someone signs in');
  if (!(await owesSecondFactor(scope, caller))) return;
  throw new Problem(
    'forbidden',
    'secondFactorRequired',
    'Confirm with a code of your second factor first, then try again.',
  );
}
