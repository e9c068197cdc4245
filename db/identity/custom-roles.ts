import { and, eq } from 'drizzle-orm';
import { notFound, Problem } from '../../domain/engine/problem.js';
import type { KeyScope } from '../../domain/identity/permissions.js';
import { BUILT_IN_ROLES } from '../../domain/identity/roles.js';
import type { Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { customRoles, roleGrants } from './sign-in-tables.js';

export interface Role {
  name: string;
  description: string;
  permissions: KeyScope[];
  builtIn: boolean;
}

const MAX_CUSTOM_ROLES = 500;

const isNamed = (scope: Scope, name: string) =>
  and(eq(customRoles.accountId, scope.accountId), eq(customRoles.name, name));
const builtInRoles = () => [...BUILT_IN_ROLES].map(([name, role]): Role => ({ name, ...role, builtIn: true }));

export async function listRoles({ db, accountId }: Scope): Promise<Role[]> {
  const custom = await db
    .select()
    .from(customRoles)
    .where(eq(customRoles.accountId, accountId))
    .orderBy(customRoles.name);
  return [...builtInRoles(), ...custom.map((role) => ({ ...role, builtIn: false }))];
}

/** With `lock`, the role cannot change or go until the transaction ends. */
export async function findRole(scope: Scope, name: string, { lock = false } = {}): Promise<Role | undefined> {
  if (BUILT_IN_ROLES.has(name)) return builtInRoles().find((role) => role.name === name);
  const query = scope.db.select().from(customRoles).where(isNamed(scope, name));
  const [role] = await (lock ? query.for('update') : query);
  return role && { ...role, builtIn: false };
}

export async function createRole(scope: Scope, role: Omit<Role, 'builtIn'>): Promise<Role> {
  const { db, accountId } = scope;
  if ((await db.$count(customRoles, eq(customRoles.accountId, accountId))) >= MAX_CUSTOM_ROLES) {
    throw new Problem(
      'conflict',
      'tooManyRoles',
      `An account has at most ${MAX_CUSTOM_ROLES} custom roles. Delete one first.`,
    );
  }
  if (
    BUILT_IN_ROLES.has(role.name) ||
    (
      await db
        .insert(customRoles)
        .values({ ...role, accountId })
        .onConflictDoNothing()
    ).count === 0
  ) {
    throw new Problem('conflict', 'alreadyExists', 'A role with this name exists. Choose another name.');
  }
  await recordEvent(scope, 'role.created', role.name, { permissions: role.permissions });
  return { ...role, builtIn: false };
}

export async function lockCustomRole(scope: Scope, name: string): Promise<Role> {
  const role = (await findRole(scope, name, { lock: true })) ?? notFound('role');
  if (role.builtIn)
    throw new Problem('conflict', 'builtInRole', 'A built-in role cannot be changed. Create a role of your own.');
  return role;
}

export async function saveRole(scope: Scope, role: Role): Promise<Role> {
  const { name, description, permissions } = role;
  await scope.db.update(customRoles).set({ description, permissions }).where(isNamed(scope, name));
  await recordEvent(scope, 'role.updated', name, { permissions });
  return role;
}

export async function deleteRole(scope: Scope, name: string): Promise<void> {
  const grants = await scope.db
    .delete(roleGrants)
    .where(and(eq(roleGrants.accountId, scope.accountId), eq(roleGrants.role, name)));
  await scope.db.delete(customRoles).where(isNamed(scope, name));
  await recordEvent(scope, 'role.deleted', name, { grantsRemoved: grants.count });
}
