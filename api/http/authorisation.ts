import { Problem } from '../../domain/engine/problem.js';
import { holds } from '../../domain/identity/permissions.js';
import { permissionsFor, permissionsOnAny } from '../../domain/identity/roles.js';
import { emailNotVerified, type Caller } from './caller.js';
import type { Operation } from './operation.js';

type Demands = Pick<Operation, 'permission' | 'orPermissions' | 'grantTarget' | 'anyGrantOn' | 'takesUnverified'>;

/** Refuses a caller who lacks what an operation declares, be it for a request or for an automation's step. */
export function requirePermitted(caller: Caller, operation: Demands, pathId: string | undefined): void {
  const { permission, grantTarget, anyGrantOn } = operation;
  const target = grantTarget && pathId ? { type: grantTarget, id: pathId.toLowerCase() } : undefined;
  const held = anyGrantOn ? permissionsOnAny(caller.grants, anyGrantOn) : permissionsFor(caller.grants, target);
  if (permission === 'self' || permission === 'public') {
    if (caller.type !== 'user')
      throw new Problem('forbidden', 'forbidden', "This needs a user's access token, and not an API key or a KS.");
  } else if (caller.type === 'user' && !caller.emailVerified && !operation.takesUnverified) {
    throw emailNotVerified();
  } else if (
    permission !== 'authenticated' &&
    ![permission, ...(operation.orPermissions ?? [])].some((it) => holds(held, it))
  ) {
    throw new Problem(
      'forbidden',
      'forbidden',
      `This needs the permission ${permission}. Use a key or a role that has it.`,
    );
  }
}
