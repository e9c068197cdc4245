// Whom a mail about a conference goes to.
import { and, eq, inArray } from 'drizzle-orm';
import type { Scope } from '../database.js';
import { users } from '../identity/tables.js';
import { freezeListed, type ListedRecipient } from '../messaging/audience.js';
import { createBulkMessage, getBulkMessage, type BulkMessage } from '../messaging/bulk-messages.js';
import type { DetailedTalk } from './talk-search.js';

/** A speaker who came with an imported schedule has no address. */
export function addressedSpeakers(talk: DetailedTalk) {
  return talk.speakers.flatMap(({ userId, email, fullName }) =>
    email ? { userId, speaker: { email, fullName }, talk } : [],
  );
}

export async function addressedStrangers({ db, accountId }: Scope, addresses: string[]) {
  const known = await db
    .select({ id: users.id, email: users.email, fullName: users.fullName })
    .from(users)
    .where(and(eq(users.accountId, accountId), inArray(users.email, addresses)));
  const byAddress = new Map(known.map((user) => [user.email, user]));
  return addresses.map((email) => {
    const user = byAddress.get(email);
    return { userId: user?.id ?? null, speaker: { email, fullName: user?.fullName ?? null } };
  });
}

type SpeakerMail = Omit<Parameters<typeof createBulkMessage>[1], 'receiverType' | 'userIds' | 'groupIds'>;

export async function startSpeakerMail(
  scope: Scope,
  mail: SpeakerMail,
  recipients: ListedRecipient[],
): Promise<BulkMessage> {
  const message = await createBulkMessage(scope, { ...mail, receiverType: 'user', userIds: [], groupIds: [] });
  await freezeListed(scope, message, recipients);
  return getBulkMessage(scope, message.id);
}
