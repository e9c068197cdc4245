// Who may see and change an entry. One that a caller may not see does not exist for them.
import { getAsset } from '../../db/media/assets.js';
import { getEntry, lockEntry, type EntryRow } from '../../db/media/entries.js';
import type { Onlooker } from '../../db/media/entry-search.js';
import { reviewAgain } from '../../db/moderation/review-again.js';
import { notFound, Problem } from '../../domain/engine/problem.js';
import type { Permission } from '../../domain/identity/permissions.js';
import type { Target } from '../../domain/identity/roles.js';
import { isPlayable } from '../../domain/media/playable.js';
import { may, type Caller } from '../http/caller.js';
import type { Call } from '../http/operation.js';

type Asking = Pick<Call, 'scope' | 'caller'>;

/** Who may send files: anyone's with `media:write`, and their own with `media:upload`. */
export const FOR_UPLOADERS = { permission: 'media:write', orPermissions: ['media:upload'] } as const;

/** Anyone with credentials may look. The handler says at what. */
export const FOR_VIEWERS = {
  permission: 'authenticated',
  oauthScopes: ['media:read', 'media:upload', 'media:write', 'moderation:read'],
} as const;

export const userIdOf = (caller: Caller | undefined) => (caller?.type === 'apiKey' ? undefined : caller?.userId);

export const userNameOf = (caller: Caller | undefined) =>
  (caller?.type === 'kalturaSession' && caller.userName) || undefined;

export function onlookerOf(caller: Caller | undefined, target?: Target): Onlooker {
  const isStaff = (['media:read', 'media:write', 'moderation:read'] as const).some((it) => may(caller, it, target));
  if (isStaff) return 'staff';
  const [userId, userName] = [userIdOf(caller), userNameOf(caller)];
  return !userId && !userName && may(caller, 'media:upload') ? { keyId: caller?.id } : { userId, userName };
}

/** A key, which stands for nobody, owns what it has made with `media:upload` alone. */
export function owns(caller: Caller | undefined, entry: EntryRow): boolean {
  const [userId, userName] = [userIdOf(caller), userNameOf(caller)];
  if (userId || userName) return entry.ownerId === userId || entry.ownerName === userName;
  return entry.createdByKeyId === caller?.id && may(caller, 'media:upload');
}

export const isInsider = (caller: Caller | undefined, entry: EntryRow) =>
  onlookerOf(caller) === 'staff' || owns(caller, entry);

function requireSeen(caller: Caller | undefined, entry: EntryRow): EntryRow {
  return isInsider(caller, entry) || isPlayable(entry) ? entry : notFound('entry');
}

export async function getSeenEntry({ scope, caller }: Asking, id: string): Promise<EntryRow> {
  return requireSeen(caller, await getEntry(scope, id));
}

export async function lockSeenEntry({ scope, caller }: Asking, id: string): Promise<EntryRow> {
  return requireSeen(caller, await lockEntry(scope, id));
}

export function mayChange(caller: Caller | undefined, entry: EntryRow): boolean {
  return may(caller, 'media:write') || (may(caller, 'media:upload') && owns(caller, entry));
}

export const lacking = (field: string, permission: Permission) =>
  new Problem('forbidden', 'forbidden', `Setting ${field} of this entry needs the permission ${permission}.`);

export const notYourEntry = () =>
  new Problem(
    'forbidden',
    'notOwner',
    "This is not your entry. Changing someone else's needs the permission media:write.",
  );

export async function lockChangeableEntry(call: Asking, id: string): Promise<EntryRow> {
  const entry = await lockSeenEntry(call, id);
  if (!mayChange(call.caller, entry)) throw notYourEntry();
  return entry;
}

export async function getSeenAsset(call: Asking, id: string) {
  const found = await getAsset(call.scope, id);
  await getSeenEntry(call, found.entryId);
  return found;
}

export async function lockChangeableAsset(call: Asking, id: string) {
  const entry = await lockChangeableEntry(call, (await getAsset(call.scope, id)).entryId);
  return { entry, found: await getAsset(call.scope, id) };
}

/** What a contributor changes after an approval has not been approved. */
export async function reviewUnlessTrusted(
  { scope, caller }: Asking,
  entry: EntryRow,
  reason: string,
): Promise<EntryRow> {
  return may(caller, 'media:write') || may(caller, 'moderation:editMetadata')
    ? entry
    : reviewAgain(scope, entry, reason);
}
