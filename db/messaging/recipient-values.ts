import { and, eq, sql, type SQL } from 'drizzle-orm';
import { LAST_LOGIN, type AudienceFilter, type Condition } from '../../domain/messaging/audience-filter.js';
import { recipientField, type RecipientField } from '../../domain/messaging/recipient-field.js';
import type { Scope } from '../database.js';
import { users } from '../identity/tables.js';

/** The value of a field for the `users` row in scope, as text, and null where it is empty. */
export function recipientValue(field: RecipientField): SQL<string | null> {
  if ('column' in field) return sql`${users[field.column]}::text`;
  const candidates = field.attributes.map((name) => sql`nullif(${users.attributes} ->> ${name}::text, '')`);
  return sql`coalesce(${sql.join(candidates, sql`, `)})`;
}

/** Whether it is a field of the profile, or an attribute that somebody has. */
export async function isKnownField(scope: Scope, field: RecipientField): Promise<boolean> {
  if ('column' in field) return true;
  const holders = await scope.db
    .select({ id: users.id })
    .from(users)
    .where(and(eq(users.accountId, scope.accountId), sql`${recipientValue(field)} is not null`))
    .limit(1);
  return holders.length > 0;
}

export function matchesFilter(filter: AudienceFilter | null): SQL | undefined {
  const conditions = Object.entries(filter ?? {});
  return and(
    ...conditions.map(([name, condition]) =>
      name === LAST_LOGIN ? signedIn(condition) : meets(recipientValue(recipientField(name)), condition),
    ),
  );
}

const BOUNDS = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

/** Never counts as before any time, so that `lt` finds all who have not signed in since. */
function signedIn(condition: Condition): SQL | undefined {
  const bounds = Object.entries(BOUNDS).map(([name, sign]) => {
    const time = condition[name as keyof typeof BOUNDS];
    if (time === undefined) return undefined;
    return sql`coalesce(${users.lastLoginAt}, '-infinity') ${sql.raw(sign)} ${new Date(time).toISOString()}::timestamptz`;
  });
  const { exists } = condition;
  return and(exists === undefined ? undefined : sql`(${users.lastLoginAt} is not null) = ${exists}`, ...bounds);
}

function meets(stored: SQL, condition: Condition): SQL | undefined {
  const text = sql`lower(trim(${stored}))`;
  const number = sql`case when ${text} ~ '^[+-]?[0-9]{1,100}([.][0-9]{1,100})?$' then ${text}::numeric end`;
  const lowered = (value: string | number | boolean) => sql`lower(trim(${String(value)}::text))`;
  const isAmong = (values: NonNullable<Condition['in']>) => sql`${text} in (${sql.join(values.map(lowered), sql`, `)})`;
  const bounds = Object.entries(BOUNDS).map(([name, sign]) => {
    const bound = condition[name as keyof typeof BOUNDS];
    if (typeof bound === 'number') return sql`${number} ${sql.raw(sign)} ${String(bound)}::numeric`;
    return bound === undefined ? undefined : sql`${text} collate "C" ${sql.raw(sign)} ${lowered(bound)}`;
  });
  return and(
    condition.in && isAmong(condition.in),
    condition.notIn && sql`(${isAmong(condition.notIn)}) is not true`,
    condition.contains === undefined ? undefined : sql`strpos(${text}, ${lowered(condition.contains)}) > 0`,
    condition.exists === undefined ? undefined : sql`(${stored} is not null) = ${condition.exists}`,
    ...bounds,
  );
}
