import { eq, sql } from 'drizzle-orm';
import { Problem } from '../../domain/engine/problem.js';
import { DEFAULT_ACCOUNT_SETTINGS, type AccountSettings } from '../../domain/identity/account-settings.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { accounts } from './tables.js';

/** With `mayBeDefault`, it becomes the default account if there is none. */
export async function createAccount(
  { db, actor }: Omit<Scope, 'accountId'>,
  name: string,
  { mayBeDefault = false } = {},
) {
  const first = mayBeDefault
    ? await db.insert(accounts).values({ name, isDefault: true }).onConflictDoNothing().returning()
    : [];
  const account = first[0] ?? theRow(await db.insert(accounts).values({ name }).returning());
  await recordEvent({ db, actor, accountId: account.id }, 'account.created', account.id);
  return getAccount({ db, actor, accountId: account.id });
}

/** The default account serves public routes, and is the only one that may create others. */
export async function ensureDefaultAccount(db: Queryable, settings: Partial<AccountSettings> = {}): Promise<number> {
  const existing = await findAccountId(db);
  if (existing !== undefined) return existing;
  await db.insert(accounts).values({ name: 'Default', isDefault: true, settings }).onConflictDoNothing();
  return ensureDefaultAccount(db);
}

/** Confirms that an account exists. Without an id, finds the default one. */
export async function findAccountId(db: Queryable, id?: number): Promise<number | undefined> {
  const where = id === undefined ? eq(accounts.isDefault, true) : eq(accounts.id, id);
  const [account] = await db.select({ id: accounts.id }).from(accounts).where(where);
  return account?.id;
}

export async function getAccount({ db, accountId }: Scope) {
  const account = theRow(await db.select().from(accounts).where(eq(accounts.id, accountId)));
  return { ...account, settings: { ...DEFAULT_ACCOUNT_SETTINGS, ...account.settings } };
}

export async function getAccountSettings(scope: Scope): Promise<AccountSettings> {
  return (await getAccount(scope)).settings;
}

/** For what touches all accounts. */
export async function requireDefaultAccount(scope: Scope): Promise<void> {
  if (!(await getAccount(scope)).isDefault)
    throw new Problem('forbidden', 'notDefaultAccount', 'Only the default account may do this.');
}

export async function updateAccount(
  scope: Scope,
  { name, settings = {} }: { name?: string; settings?: Partial<AccountSettings> },
) {
  await scope.db
    .update(accounts)
    .set({ name, settings: sql`${accounts.settings} || ${JSON.stringify(settings)}::jsonb` })
    .where(eq(accounts.id, scope.accountId));
  await recordUpdate(scope, 'account.updated', scope.accountId, { ...(name && { name }), ...settings });
  return getAccount(scope);
}
