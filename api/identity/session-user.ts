import { Problem } from '../../domain/engine/problem.js';
import type { Caller } from '../http/caller.js';
import type { Call, Operation } from '../http/operation.js';

/**
 * An operation on `/users/{id}`, turned on the user whom the caller's KS names. That needs no permission, as under
 * /auth/me, which a KS cannot call. The result has no route, since a KS counts under /kaltura alone.
 */
export function aboutSessionUser<Op extends Operation>(operation: Op): Op {
  return {
    ...operation,
    permission: 'authenticated',
    params: undefined,
    handle: (call: Call<never, never, never, Caller>) =>
      operation.handle({ ...call, params: { id: userOf(call.caller) } }),
  };
}

function userOf(caller: Caller): string {
  if (caller.type === 'kalturaSession' && caller.userId) return caller.userId;
  const message = 'This KS names no user of the account. Add the user, and start the session with their userId.';
  throw new Problem('notFound', 'notFound', message, { missing: 'user' });
}
