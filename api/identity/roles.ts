import { z } from 'zod';
import * as roles from '../../db/identity/custom-roles.js';
import { findGroup } from '../../db/identity/groups.js';
import * as grants from '../../db/identity/role-grants.js';
import { findUser } from '../../db/identity/users.js';
import { findConference } from '../../db/conference/conferences.js';
import type { Scope } from '../../db/database.js';
import { findCategory } from '../../db/media/categories.js';
import { endSessionsBelowRank } from '../../db/sso/sso-sessions.js';
import { invalidField, notFound } from '../../domain/engine/problem.js';
import { KEY_SCOPES, type KeyScope } from '../../domain/identity/permissions.js';
import { requireHeld, TARGET_TYPES, type Target } from '../../domain/identity/roles.js';
import {
  changesBody,
  EXAMPLE_ID,
  EXAMPLE_TIME,
  id,
  idParams,
  integerIdText,
  name,
  requestBody,
  resource,
  text,
  time,
  userReference,
} from '../http/fields.js';
import { by, listed, listOf, listQuery, pageOf } from '../http/lists.js';
import { operation } from '../http/operation.js';

const roleName = z
  .string()
  .regex(/^[a-z][\w-]{0,59}$/, 'Start a role name with a small letter, and go on with letters, digits, _ or -.');
const roleParams = z.object({ name: roleName });
const editable = { description: text(500), permissions: z.array(z.enum(KEY_SCOPES)).max(200) };
const example = {
  name: 'mailer',
  description: 'Sends messages.',
  permissions: ['messages:read', 'messages:write'] satisfies KeyScope[],
};
const role = resource('Role', { name: z.string(), ...editable, builtIn: z.boolean() }, { ...example, builtIn: false });

export const listRoles = operation({
  method: 'GET',
  path: '/roles',
  permission: 'roles:read',
  summary: 'List built-in and custom roles',
  query: listQuery({ sortable: { name: true } }, 'name', { builtIn: by.flag }),
  output: listOf(role),
  async handle(call) {
    const wanted = (await roles.listRoles(call.scope)).filter(
      ({ builtIn }) => builtIn === (call.query.builtIn ?? builtIn),
    );
    return listed(
      call,
      pageOf(wanted, call.query, (item) => item.name),
    );
  },
});

export const createRole = operation({
  method: 'POST',
  path: '/roles',
  permission: 'roles:write',
  secondFactor: true,
  summary: 'Create a custom role',
  body: requestBody({ name: roleName, ...editable, description: editable.description.default('') }, example),
  status: 201,
  location: (created) => `/roles/${created.name}`,
  output: role,
  refusals: [409],
  async handle({ scope, caller, body }) {
    requireHeld(caller.grants, body.permissions);
    return roles.createRole(scope, body);
  },
});

export const getRole = operation({
  method: 'GET',
  path: '/roles/{name}',
  permission: 'roles:read',
  summary: 'Get a role',
  params: roleParams,
  output: role,
  handle: async ({ scope, params }) => (await roles.findRole(scope, params.name)) ?? notFound('role'),
});

export const updateRole = operation({
  method: 'PATCH',
  path: '/roles/{name}',
  permission: 'roles:write',
  secondFactor: true,
  summary: 'Change a custom role',
  params: roleParams,
  body: changesBody(editable, { permissions: ['messages:read'] }),
  output: role,
  refusals: [409],
  async handle({ scope, caller, params, body }) {
    const stored = await roles.lockCustomRole(scope, params.name);
    requireHeld(caller.grants, [...stored.permissions, ...(body.permissions ?? [])]);
    return roles.saveRole(scope, { ...stored, ...body });
  },
});

export const deleteRole = operation({
  method: 'DELETE',
  path: '/roles/{name}',
  permission: 'roles:write',
  secondFactor: true,
  summary: 'Delete a custom role, and take it from all who have it',
  params: roleParams,
  refusals: [409],
  async handle({ scope, caller, params }) {
    requireHeld(caller.grants, (await roles.lockCustomRole(scope, params.name)).permissions);
    await roles.deleteRole(scope, params.name);
  },
});

const target = z
  .strictObject({ type: z.enum(TARGET_TYPES), id: name })
  .nullable()
  .describe('The one object for which it holds. Null for the whole account.');
const grant = resource(
  'RoleGrant',
  { id: z.uuid(), accountId: z.int(), userId: z.uuid(), role: z.string(), target, createdAt: time },
  { id: EXAMPLE_ID, accountId: 101, userId: EXAMPLE_ID, role: 'editor', target: null, createdAt: EXAMPLE_TIME },
);

const present = (row: grants.GrantRow) => ({ ...row, target: grants.targetOf(row) });

async function resolveTarget(scope: Scope, given: Target | null): Promise<Target | null> {
  if (given?.type === 'category') {
    const category = await findCategory(scope, integerIdText.safeParse(given.id).data ?? 0);
    if (!category) throw invalidField('target.id', 'unknownCategory', 'No category has this id.');
    return { type: 'category', id: String(category.id) };
  }
  if (given?.type === 'conference') {
    const conference = id.safeParse(given.id).success && (await findConference(scope, given.id));
    if (!conference) throw invalidField('target.id', 'unknownConference', 'No conference has this id.');
    return { type: 'conference', id: conference.id };
  }
  if (!given) return null;
  const group = await findGroup(scope, given.id);
  if (!group) throw invalidField('target.id', 'unknownGroup', 'No group has this id or name.');
  return { type: 'group', id: group.id };
}

export const grantRole = operation({
  method: 'POST',
  path: '/role-grants',
  permission: 'roles:write',
  secondFactor: true,
  summary: 'Give a user a role',
  description: "You must hold all of the role's permissions yourself, wherever it is to hold.",
  body: requestBody(
    { userId: userReference, role: roleName, target: target.default(null) },
    { userId: 'ana@example.com', role: 'editor' },
  ),
  status: 201,
  output: grant,
  refusals: [409],
  async handle({ scope, caller, body }) {
    const [user, granted] = [
      await findUser(scope, body.userId),
      await roles.findRole(scope, body.role, { lock: true }),
    ];
    if (!user) throw invalidField('userId', 'unknownUser', 'There is no such user. Create them first.');
    if (!granted) throw invalidField('role', 'unknownRole', 'There is no such role. GET /roles lists them.');
    const where = await resolveTarget(scope, body.target);
    requireHeld(caller.grants, granted.permissions, where);
    const made = await grants.grantRole(scope, user.id, granted.name, where);
    await endSessionsBelowRank(scope, user.id);
    return present(made);
  },
});

export const listRoleGrants = operation({
  method: 'GET',
  path: '/role-grants',
  permission: 'roles:read',
  summary: 'List who has which role',
  query: listQuery(grants.grantListing, '-createdAt', {
    userId: id.optional(),
    role: by.anyOf(roleName),
    targetId: by.text,
  }),
  output: listOf(grant),
  async handle(call) {
    const page = await grants.listGrants(call.scope, call.query);
    return listed(call, { ...page, items: page.items.map(present) });
  },
});

export const getRoleGrant = operation({
  method: 'GET',
  path: '/role-grants/{id}',
  permission: 'roles:read',
  summary: 'Get a grant',
  params: idParams,
  output: grant,
  handle: async ({ scope, params }) => present(await grants.getGrant(scope, params.id)),
});

export const revokeRoleGrant = operation({
  method: 'DELETE',
  path: '/role-grants/{id}',
  permission: 'roles:write',
  secondFactor: true,
  summary: 'Take a role away',
  params: idParams,
  async handle({ scope, caller, params }) {
    const stored = await grants.getGrant(scope, params.id);
    requireHeld(caller.grants, (await roles.findRole(scope, stored.role))?.permissions ?? [], grants.targetOf(stored));
    await grants.revokeGrant(scope, stored);
  },
});
