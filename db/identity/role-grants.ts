import { and, eq } from 'drizzle-orm';
import { notFound, Problem } from '../../domain/engine/problem.js';
import type { KeyScope } from '../../domain/identity/permissions.js';
import { BUILT_IN_ROLES, type Grant, type Target } from '../../domain/identity/roles.js';
import { ownRow } from '../columns.js';
import type { Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { filter, readPage, type PageRequest } from '../pagination.js';
import { customRoles, roleGrants } from './sign-in-tables.js';

export type GrantRow = typeof roleGrants.$inferSelect;
export type StoredGrant = Pick<GrantRow, 'role' | 'targetType' | 'targetId'> & { customPermissions: KeyScope[] | null };

export function targetOf({ targetType, targetId }: Pick<GrantRow, 'targetType' | 'targetId'>): Target | null {
  return targetType && targetId ? { type: targetType, id: targetId } : null;
}

export function toGrant(stored: StoredGrant): Grant {
  const permissions = stored.customPermissions ?? BUILT_IN_ROLES.get(stored.role)?.permissions ?? [];
  return { role: stored.role, permissions, target: targetOf(stored) };
}

export async function readGrantsOf({ db, accountId }: Scope, userId: string): Promise<Grant[]> {
  const { role, targetType, targetId } = roleGrants;
  const stored = await db
    .select({ role, targetType, targetId, customPermissions: customRoles.permissions })
    .from(roleGrants)
    .leftJoin(customRoles, and(eq(customRoles.accountId, accountId), eq(customRoles.name, role)))
    .where(and(eq(roleGrants.accountId, accountId), eq(roleGrants.userId, userId)));
  return stored.map(toGrant);
}

export async function grantRole(scope: Scope, userId: string, role: string, target: Target | null): Promise<GrantRow> {
  const values = { accountId: scope.accountId, userId, role, targetType: target?.type, targetId: target?.id };
  const [grant] = await scope.db.insert(roleGrants).values(values).onConflictDoNothing().returning();
  if (!grant) throw new Problem('conflict', 'alreadyExists', 'The user has this role there already.');
  await recordEvent(scope, 'user.roleGranted', userId, { role, target });
  return grant;
}

export async function getGrant(scope: Scope, id: string): Promise<GrantRow> {
  const [grant] = await scope.db
    .select()
    .from(roleGrants)
    .where(ownRow(scope, roleGrants, id));
  return grant ?? notFound('role grant');
}

export async function revokeGrant(scope: Scope, grant: GrantRow): Promise<void> {
  await scope.db.delete(roleGrants).where(ownRow(scope, roleGrants, grant.id));
  await recordEvent(scope, 'user.roleRevoked', grant.userId, { role: grant.role, target: targetOf(grant) });
}

export async function forgetGrantsOn({ db, accountId }: Scope, { type, id }: Target): Promise<void> {
  await db
    .delete(roleGrants)
    .where(and(eq(roleGrants.accountId, accountId), eq(roleGrants.targetType, type), eq(roleGrants.targetId, id)));
}

export const grantListing = {
  table: roleGrants,
  key: roleGrants.id,
  sortable: { createdAt: roleGrants.createdAt, role: roleGrants.role },
};

export function listGrants(
  scope: Scope,
  query: PageRequest<'createdAt' | 'role'> & { userId?: string; role?: string[]; targetId?: string },
) {
  return readPage(scope, grantListing, query, [
    filter.equal(roleGrants.userId, query.userId),
    filter.oneOf(roleGrants.role, query.role),
    filter.equal(roleGrants.targetId, query.targetId),
  ]);
}
