import { and, eq, lt, sql } from 'drizzle-orm';
import { Problem } from '../../domain/engine/problem.js';
import { TOKEN_REFUSALS } from '../../domain/identity/one-time-link.js';
import { holds } from '../../domain/identity/permissions.js';
import type { DeliveryRef } from '../../domain/messaging/delivery.js';
import type { Queryable, Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { readGrantsOf } from '../identity/role-grants.js';
import { findUser, lockUser } from '../identity/users.js';
import { findAddressee } from './addressees.js';
import { spentMailLinks as spent } from './tables.js';

/** The ticket of a magic link in a bulk mail. Its note holds when it was written, and the token's name. */
type LinkTicket = DeliveryRef & { note: string };

const REFUSALS = {
  ...TOKEN_REFUSALS,
  outranksSender: 'Your role is too high for a link in a mailing. Ask for a sign-in link of your own.',
};

/** Gives whom the link signs in and how, or why it does not. It changes nothing. */
export async function judgeMailLink(scope: Scope, ticket: LinkTicket) {
  const { bulkMessageId, position } = ticket;
  const [writtenAt, token = ''] = ticket.note.split(' ');
  const addressee = await findAddressee(scope, ticket);
  const link = addressee?.personalTokens[token];
  const user = addressee?.userId ? await findUser(scope, addressee.userId) : undefined;
  if (link?.type !== 'MagicLink' || !user || user.email !== addressee?.email) return 'withdrawn';

  const isThisLink = and(eq(spent.bulkMessageId, bulkMessageId), eq(spent.position, position), eq(spent.token, token));
  if ((await scope.db.$count(spent, isThisLink)) > 0) return 'used';
  const expiresAt = new Date(Number(writtenAt) + link.expiry * 3_600_000);
  if (expiresAt <= new Date()) return 'expired';
  const isVoid = user.linksVoidedAt !== null && user.linksVoidedAt.getTime() >= Number(writtenAt);
  if (isVoid || user.status !== 'active' || !user.magicLinkEnabled) return 'withdrawn';
  const permissions = (await readGrantsOf(scope, user.id)).flatMap((grant) => grant.permissions);
  if (!permissions.every((permission) => holds(link.senderHolds, permission))) return 'outranksSender';
  return {
    userId: user.id,
    returnTo: link.returnTo,
    privileges: link.privileges,
    row: { bulkMessageId, position, token, expiresAt },
  };
}

/** Call it in a transaction. */
export async function redeemMailLink(scope: Scope, ticket: LinkTicket) {
  const userId = (await findAddressee(scope, ticket))?.userId ?? null;
  if (userId) await lockUser(scope, userId);
  const verdict = await judgeMailLink(scope, ticket);
  const facts = { purpose: 'signIn', by: 'token', userId, bulkMessageId: ticket.bulkMessageId } as const;
  if (typeof verdict === 'string') {
    await recordEvent(scope, 'link.refused', null, { ...facts, code: verdict });
    throw new Problem('unauthenticated', 'invalidToken', REFUSALS[verdict], { commit: true });
  }
  const { row, ...signIn } = verdict;
  await scope.db.insert(spent).values({ ...row, accountId: scope.accountId });
  await recordEvent(scope, 'link.redeemed', null, facts);
  return signIn;
}

/** A repeat of a mail may have been written up to a day or so later, with a link that expires that much later. */
export async function forgetExpiredMailLinks(db: Queryable): Promise<number> {
  return (await db.delete(spent).where(lt(spent.expiresAt, sql`now() - interval '7 days'`))).count;
}
