import { z } from 'zod';
import { PROFILE_FIELDS, PROFILE_LIMITS, USER_STATUSES, type ProfileField } from '../../domain/identity/profile.js';
import { boundedRecord, emailAddress, EXAMPLE_ROW, phone, resource, row, text, time } from '../http/fields.js';

const eachProfileField = <Value>(value: Value) =>
  Object.fromEntries(PROFILE_FIELDS.map((field) => [field, value])) as Record<ProfileField, Value>;

export const status = z.enum(USER_STATUSES).describe('A blocked user gets no mail and cannot sign in.');
const optedOut = z.boolean().describe('Whether the address has opted out of bulk mail. No import undoes it.');
const attribute = z.union(
  [text(PROFILE_LIMITS.valueLength), z.number(), z.boolean()],
  'Give a text, a number, true or false.',
);

export const editable = {
  email: emailAddress,
  ...eachProfileField(text(PROFILE_LIMITS.valueLength).trim().nullish()),
  dateOfBirth: z.iso.date().regex(/^[12]/, 'Give a year from 1000 to 2999.').nullish(),
  attributes: boundedRecord(
    text(PROFILE_LIMITS.attributeNameLength).min(1),
    attribute.nullable(),
    PROFILE_LIMITS.attributes,
  )
    .optional()
    .describe('Merged into those that the user has. null removes one.'),
  phone: phone.nullish().describe('Sign-in links can be sent to it.'),
  magicLinkEnabled: z.boolean().optional(),
  status: status.optional(),
  optedOut: optedOut.optional(),
};
export const example = {
  email: 'ana@example.com',
  firstName: 'Ana',
  lastName: 'Berg',
  attributes: { ticketType: 'Speaker' },
};

const userFields = {
  ...row,
  email: z.string(),
  ...eachProfileField(z.string().nullable()),
  attributes: z.record(z.string(), attribute),
  phone: z.string().nullable(),
  magicLinkEnabled: z.boolean(),
  status,
  optedOut,
  emailVerifiedAt: time.nullable(),
  lastLoginAt: time.nullable(),
};

export const EXAMPLE_USER: z.output<z.ZodObject<typeof userFields>> = {
  ...EXAMPLE_ROW,
  ...eachProfileField(null),
  ...example,
  fullName: 'Ana Berg',
  phone: null,
  magicLinkEnabled: true,
  status: 'active',
  optedOut: false,
  emailVerifiedAt: null,
  lastLoginAt: null,
};

export const user = resource('User', userFields, EXAMPLE_USER);
