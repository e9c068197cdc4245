import { and, eq, inArray, or } from 'drizzle-orm';
import { eraseViewingsOf, readViewingsOf } from '../analytics/personal-data.js';
import { eraseConferenceData, readConferenceData } from '../conference/personal-data.js';
import type { Scope } from '../database.js';
import { events } from '../events/tables.js';
import { eraseInboxData, readInboxData } from '../inbox/personal-data.js';
import { listEntriesOwnedBy } from '../media/entries.js';
import { deliveries } from '../messaging/delivery-tables.js';
import { listFlagsBy } from '../moderation/flags.js';
import { eraseLoginsOf, listLoginsOf } from '../sso/logins.js';
import { listAuthorizedApps } from '../sso/oauth-grants.js';
import { readIdentitiesOf } from '../sso/identities.js';
import { links } from './link-tables.js';
import { sessions } from './sign-in-tables.js';
import { groupMembers, groups } from './tables.js';
import { deleteUser } from './users.js';

const deliveriesTo = ({ accountId }: Scope, userId: string) =>
  and(eq(deliveries.accountId, accountId), eq(deliveries.userId, userId));
const eventsBy = ({ accountId }: Scope, userId: string) =>
  and(eq(events.accountId, accountId), eq(events.actorId, userId));

/** What other tables hold about a person. */
export async function readPersonalData(scope: Scope, userId: string) {
  const { db, accountId } = scope;
  const { bulkMessageId, email, status, openedAt, clickedAt, spamReportedAt, unsubscribedAt, updatedAt } = deliveries;
  const { type, entityId, createdAt } = events;
  const about = await db
    .select({ type, entityId, createdAt, ip: events.ip, actorId: events.actorId })
    .from(events)
    .where(or(eventsBy(scope, userId), and(eq(events.accountId, accountId), eq(entityId, userId))))
    .orderBy(events.id);
  return {
    groups: await db
      .select({ id: groups.id, name: groups.name })
      .from(groupMembers)
      .innerJoin(groups, eq(groups.id, groupMembers.groupId))
      .where(eq(groupMembers.userId, userId)),
    links: await db.select().from(links).where(eq(links.userId, userId)),
    sessions: await db.select().from(sessions).where(eq(sessions.userId, userId)),
    identities: await readIdentitiesOf(scope, userId),
    deliveries: await db
      .select({ bulkMessageId, email, status, openedAt, clickedAt, spamReportedAt, unsubscribedAt, updatedAt })
      .from(deliveries)
      .where(deliveriesTo(scope, userId)),
    ssoLogins: await listLoginsOf(scope, userId),
    authorizedApps: await listAuthorizedApps(scope, userId),
    inbox: await readInboxData(scope, userId),
    conference: await readConferenceData(scope, userId),
    entries: await listEntriesOwnedBy(scope, userId),
    viewings: await readViewingsOf(scope, userId),
    flags: await listFlagsBy(scope, userId),
    // Where an admin acted, the IP address is the admin's.
    events: about.map((event) => ({ ...event, ip: event.actorId === userId ? event.ip : null })),
  };
}

/** Deletes a person, and takes their mail and IP addresses out of the records that stay. */
export async function erasePerson(scope: Scope, userId: string): Promise<void> {
  const theirLinks = await scope.db.select({ id: links.id }).from(links).where(eq(links.userId, userId));
  const beforeSigningIn = and(
    eq(events.actorType, 'anonymous'),
    inArray(events.entityId, [userId, ...theirLinks.map(({ id }) => id)]),
  );
  await eraseInboxData(scope, userId);
  await eraseConferenceData(scope, userId);
  await eraseViewingsOf(scope, userId);
  await eraseLoginsOf(scope, userId);
  await deleteUser(scope, userId);
  await scope.db
    .update(deliveries)
    .set({ email: null, detail: null, sealedValues: null })
    .where(deliveriesTo(scope, userId));
  await scope.db
    .update(events)
    .set({ ip: null })
    .where(or(eventsBy(scope, userId), beforeSigningIn));
}
