import { z } from 'zod';
import type { Scope } from '../../db/database.js';
import { hasPassword } from '../../db/identity/passwords.js';
import { readGrantsOf } from '../../db/identity/role-grants.js';
import { getUser } from '../../db/identity/users.js';
import { KEY_SCOPES } from '../../domain/identity/permissions.js';
import { permissionsFor, roleNames } from '../../domain/identity/roles.js';
import { EXAMPLE_ID, EXAMPLE_TIME, phone, resource, text, time } from '../http/fields.js';

const shortText = text(200).trim().nullable();
const name = z.strictObject({ firstName: shortText, lastName: shortText, prefix: shortText, pronouns: shortText });
const affiliation = z.strictObject({ organization: shortText, department: shortText, jobTitle: shortText });

/** What people may say about themselves. The two parts of the name are taken inside `name` or beside it. */
export const ownProfile = {
  name: name.partial(),
  firstName: shortText,
  lastName: shortText,
  fullName: shortText.describe('In place of its two parts.'),
  username: z
    .string()
    .regex(/^\w{1,100}$/, 'Use letters, digits and _.')
    .nullable()
    .describe('A name to show. Nobody signs in by it, and two may have the same.'),
  userType: shortText.describe('Such as student, academic or industry.'),
  affiliation: affiliation.partial(),
  bio: text(10_000).trim().nullable(),
  phone: phone.nullable(),
  magicLinkEnabled: z.boolean().describe('Whether sign-in links are sent to this person.'),
};

type OwnProfile = Partial<z.output<z.ZodObject<typeof ownProfile>>>;

/** The same changes, by the names that users are stored under. */
export function toUserChanges({ name: names, affiliation: at = {}, bio, username, ...rest }: OwnProfile) {
  const changes = {
    ...rest,
    ...names,
    company: at.organization,
    department: at.department,
    title: at.jobTitle,
    description: bio,
    screenName: username,
  };
  return Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)) as Partial<
    typeof changes
  >;
}

const anyText = z.string().nullable();
const meFields = {
  id: z.uuid(),
  accountId: z.int(),
  email: z.string(),
  isEmailVerified: z.boolean(),
  fullName: anyText,
  username: anyText,
  name: z.object({ firstName: anyText, lastName: anyText, prefix: anyText, pronouns: anyText }),
  userType: anyText,
  affiliation: z.object({ organization: anyText, department: anyText, jobTitle: anyText }),
  bio: anyText,
  phone: anyText,
  magicLinkEnabled: z.boolean(),
  hasPassword: z.boolean(),
  roles: z.array(z.string()).describe('Those that hold for the whole account, highest first.'),
  primaryRole: z.string(),
  permissions: z.array(z.enum(KEY_SCOPES)).describe('None until the address is verified.'),
  targetPermissions: z
    .array(
      z.object({ target: z.object({ type: z.string(), id: z.string() }), permissions: z.array(z.enum(KEY_SCOPES)) }),
    )
    .describe('From roles that hold for one conference, category or group.'),
  lastLogin: time.nullable(),
};

export const EXAMPLE_ME: z.output<z.ZodObject<typeof meFields>> = {
  id: EXAMPLE_ID,
  accountId: 101,
  email: 'ana@example.com',
  isEmailVerified: true,
  fullName: 'Dr. Ana Berg',
  username: null,
  name: { firstName: 'Ana', lastName: 'Berg', prefix: 'Dr.', pronouns: 'she/her' },
  userType: 'academic',
  affiliation: { organization: 'Example University', department: 'Physics', jobTitle: 'Lecturer' },
  bio: null,
  phone: null,
  magicLinkEnabled: true,
  hasPassword: true,
  roles: ['reviewer', 'user'],
  primaryRole: 'reviewer',
  permissions: ['apps:read'],
  targetPermissions: [],
  lastLogin: EXAMPLE_TIME,
};

export const me = resource('Me', meFields, EXAMPLE_ME);

export async function presentMe(scope: Scope, userId: string): Promise<z.input<typeof me>> {
  const [user, grants, withPassword] = await Promise.all([
    getUser(scope, userId),
    readGrantsOf(scope, userId),
    hasPassword(scope, userId),
  ]);
  const roles = roleNames(grants);
  return {
    ...user,
    isEmailVerified: user.emailVerifiedAt !== null,
    fullName: user.fullName && [user.prefix, user.fullName].filter(Boolean).join(' '),
    username: user.screenName,
    name: user,
    affiliation: { organization: user.company, department: user.department, jobTitle: user.title },
    bio: user.description,
    hasPassword: withPassword,
    roles,
    primaryRole: roles[0] ?? 'user',
    permissions: user.emailVerifiedAt ? permissionsFor(grants) : [],
    targetPermissions: grants.flatMap(({ target, permissions }) =>
      target && user.emailVerifiedAt ? { target, permissions: [...permissions] } : [],
    ),
    lastLogin: user.lastLoginAt,
  };
}
