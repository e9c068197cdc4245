import { eq } from 'drizzle-orm';
import { theRow, type Queryable, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { accounts } from './tables.js';

export async function createAccount({ db, actor }: Omit<Scope, 'accountId'>, name: string) {
  const account = theRow(await db.insert(accounts).values({ name }).returning());
  await recordEvent({ db, actor, accountId: account.id }, 'account.created', account.id);
  return account;
}

/** The default account serves public routes, and is the only one that may create others. */
export async function ensureDefaultAccount(db: Queryable): Promise<number> {
  const existing = await findAccountId(db);
  if (existing !== undefined) return existing;
  await db.insert(accounts).values({ name: 'Default', isDefault: true }).onConflictDoNothing();
  return ensureDefaultAccount(db);
}

/** Confirms that an account exists. Without an id, finds the default one. */
export async function findAccountId(db: Queryable, id?: number): Promise<number | undefined> {
  const where = id === undefined ? eq(accounts.isDefault, true) : eq(accounts.id, id);
  const [account] = await db.select({ id: accounts.id }).from(accounts).where(where);
  return account?.id;
}

export async function getAccount({ db, accountId }: Scope) {
  return theRow(await db.select().from(accounts).where(eq(accounts.id, accountId)));
}

export async function updateAccount(scope: Scope, changes: { name?: string }) {
  const account = theRow(
    await scope.db
      .update(accounts)
      .set({ ...changes, updatedAt: new Date() })
      .where(eq(accounts.id, scope.accountId))
      .returning(),
  );
  await recordUpdate(scope, 'account.updated', account.id, changes);
  return account;
}
