import { attributeName, fieldNamed } from '../identity/field-names.js';
import type { Profile, ProfileField } from '../identity/profile.js';

type UserColumn = ProfileField | 'id' | 'accountId' | 'email';

/** Where a `User` token finds its value: a column, or the first of some attributes that the person has. */
export type RecipientField = { name: string } & ({ column: UserColumn } | { attributes: string[] });

export type Recipient = Profile & { id?: string; accountId?: number; email: string };

/** Names are read as the importer reads headers, so a token can be spelt like the column that it came from. */
export function recipientField(written: string, { isShortForm = false } = {}): RecipientField {
  // A bare {{id}} is the column of that name in somebody's list, and not our own id.
  if (!isShortForm && written === 'id') return { name: 'userId', column: 'id' };
  if (!isShortForm && (written === 'partnerId' || written === 'accountId'))
    return { name: 'partnerId', column: 'accountId' };
  const field = fieldNamed(written);
  if (field && field !== 'optedOut') return { name: field, column: field };
  return { name: written, attributes: [...new Set([written, attributeName(written)])] };
}

export function valueOf(field: RecipientField, recipient: Recipient): string | null {
  const values =
    'column' in field
      ? [recipient[field.column]]
      : field.attributes
          .filter((name) => Object.hasOwn(recipient.attributes, name))
          .map((name) => recipient.attributes[name]);
  return values.map((value) => String(value ?? '')).find(Boolean) ?? null;
}
