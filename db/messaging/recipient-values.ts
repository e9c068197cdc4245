import { sql, type SQL } from 'drizzle-orm';
import type { RecipientField } from '../../domain/messaging/recipient-field.js';
import { users } from '../identity/tables.js';

/** The value of a field for the `users` row in scope, as text, and null where it is empty. */
export function recipientValue(field: RecipientField): SQL<string | null> {
  if ('column' in field) return sql`${users[field.column]}::text`;
  const candidates = field.attributes.map((name) => sql`nullif(${users.attributes} ->> ${name}::text, '')`);
  return sql`coalesce(${sql.join(candidates, sql`, `)})`;
}
