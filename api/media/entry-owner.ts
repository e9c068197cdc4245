// An entry's owner is a user, or a person whom only the account's own system knows, by a name.
import { findUser, findUserKnownAs } from '../../db/identity/users.js';
import type { EntryRow } from '../../db/media/entries.js';
import { readOwnerNames } from '../../db/media/entry-owners.js';
import { invalidField } from '../../domain/engine/problem.js';
import { may } from '../http/caller.js';
import type { Call } from '../http/operation.js';
import { lacking, userIdOf, userNameOf } from './entry-access.js';

type Owner = Pick<EntryRow, 'ownerId' | 'ownerName'>;

export function callerAsOwner({ caller }: Call): Owner {
  const ownerId = userIdOf(caller) ?? null;
  return { ownerId, ownerName: ownerId ? null : (userNameOf(caller) ?? null) };
}

/** Anyone may name the owner that it has already, as a client does that sends back what it has read. */
export async function ownerChange({ scope, caller }: Call, now: Owner, given: Partial<Owner>): Promise<Partial<Owner>> {
  const { ownerId, ownerName } = given;
  if (ownerId === undefined && ownerName === undefined) return {};
  if (ownerId !== undefined && ownerName !== undefined)
    throw invalidField('ownerName', 'oneOwner', 'Give either ownerId or ownerName.');
  if (ownerName && ownerName === (await readOwnerNames(scope, [now]))(now)) return {};
  const user = ownerId ? await findUser(scope, ownerId) : ownerName && (await findUserKnownAs(scope, ownerName));
  if (user && user.id === now.ownerId) return {};
  if (!may(caller, 'media:write')) throw lacking(ownerId === undefined ? 'ownerName' : 'ownerId', 'media:write');
  if (user) return { ownerId: user.id, ownerName: null };
  if (ownerId) throw invalidField('ownerId', 'unknownUser', 'There is no such user. Create them first.');
  return { ownerId: null, ownerName: ownerName ?? null };
}
