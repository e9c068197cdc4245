import { sql } from 'drizzle-orm';
import {
  boolean,
  foreignKey,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';
import type { Reason } from '../../domain/engine/problem.js';
import { OUTSIDE_CHANNELS, SEND_STATUSES, type Channel } from '../../domain/inbox/channels.js';
import {
  COMMUNICATION_STATUSES,
  COMMUNICATION_TYPES,
  PRIORITIES,
  type Attachment,
  type Audience,
} from '../../domain/inbox/communication.js';
import { EMAIL_TIMINGS, type ChannelChoices } from '../../domain/inbox/preferences.js';
import type { ScheduleChange } from '../../domain/inbox/schedule-change.js';
import { createdAtColumn, idColumn, instant, timestampColumns } from '../columns.js';
import { tsvector } from '../full-text.js';
import { sessions } from '../identity/sign-in-tables.js';
import { accountIdColumn, userIdColumn, users } from '../identity/tables.js';

/** Something that is said once, to one person or to many: a message, an announcement or a program's notification. */
export const communications = pgTable(
  'communications',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    type: text({ enum: COMMUNICATION_TYPES }).notNull(),
    priority: text({ enum: PRIORITIES }).notNull().default('normal'),
    /** Null for a program. */
    senderId: uuid().references(() => users.id, { onDelete: 'set null' }),
    audience: jsonb().$type<Audience>().notNull(),
    channels: text().array().$type<Channel[]>().notNull(),
    subject: text().notNull(),
    content: text().notNull(),
    /** Searched among one person's messages, so it needs no index. */
    words: tsvector().notNull(),
    attachments: jsonb().$type<Attachment[]>().notNull().default([]),
    scheduleChange: jsonb().$type<ScheduleChange>(),
    /** The id of the thread's first message. */
    threadId: uuid().notNull(),
    parentMessageId: uuid(),
    conferenceId: text(),
    sessionId: text(),
    actionRequired: boolean().notNull().default(false),
    actionType: text(),
    actionUrl: text(),
    expiresAt: instant(),
    status: text({ enum: COMMUNICATION_STATUSES }).notNull(),
    error: jsonb().$type<Reason>(),
    scheduledSendTime: instant(),
    actualSendTime: instant(),
    recipientCount: integer().notNull().default(0),
    /** Inboxes are filled in the order of users' ids, and this is where that carries on. */
    lastRecipientId: uuid(),
    /** When its run had nothing left to do. */
    finishedAt: instant(),
    ...timestampColumns(),
  },
  (table) => [
    index('communications_account').on(table.accountId, table.type, table.createdAt),
    index('communications_sender').on(table.senderId),
    index('communications_open')
      .on(table.id)
      .where(sql`finished_at is null`),
  ],
);

/** Its lock makes a person's items commit in the order of their numbers, so a reader that follows them misses none. */
export const inboxes = pgTable('inboxes', {
  userId: userIdColumn().primaryKey(),
  lastNumber: integer().notNull(),
});

/** One person's copy of a communication: their notification, and their state of reading the message. */
export const inboxItems = pgTable(
  'inbox_items',
  {
    communicationId: uuid()
      .notNull()
      .references(() => communications.id, { onDelete: 'cascade' }),
    userId: userIdColumn(),
    id: uuid().notNull().defaultRandom(),
    accountId: integer().notNull(),
    number: integer().notNull(),
    /** Whether it is among the person's notifications. A message is in their inbox either way. */
    inApp: boolean().notNull(),
    notificationReadAt: instant(),
    messageReadAt: instant(),
    createdAt: createdAtColumn(),
  },
  (table) => [
    primaryKey({ columns: [table.communicationId, table.userId] }),
    uniqueIndex('inbox_items_user').on(table.userId, table.number),
  ],
);

/** An item's way over one channel outside the app. */
export const channelSends = pgTable(
  'channel_sends',
  {
    communicationId: uuid().notNull(),
    userId: uuid().notNull(),
    channel: text({ enum: OUTSIDE_CHANNELS }).notNull(),
    accountId: integer().notNull(),
    /** The person's place in the audience. With `bulkMessageId`, it is the key of their delivery. */
    position: integer().notNull(),
    timing: text({ enum: EMAIL_TIMINGS }).notNull(),
    status: text({ enum: SEND_STATUSES }).notNull().default('pending'),
    reason: jsonb().$type<Reason>(),
    plannedAt: instant().notNull(),
    /** Set for as long as it waits to be tried. */
    dueAt: instant(),
    attempts: integer().notNull().default(0),
    /** Set once a bulk message has taken the mail over. Its delivery then has the status. */
    bulkMessageId: uuid(),
    /** Twilio's SID. */
    providerReference: text(),
    /** The push subscriptions that a retry leaves out. */
    reachedSubscriptions: uuid().array(),
    sentAt: instant(),
    deliveredAt: instant(),
  },
  (table) => [
    primaryKey({ columns: [table.communicationId, table.userId, table.channel] }),
    foreignKey({
      name: 'channel_sends_item',
      columns: [table.communicationId, table.userId],
      foreignColumns: [inboxItems.communicationId, inboxItems.userId],
    }).onDelete('cascade'),
    index('channel_sends_due')
      .on(table.communicationId, table.channel, table.dueAt, table.userId)
      .where(sql`due_at is not null and timing <> 'digest'`),
    index('channel_sends_digest')
      .on(table.accountId, table.dueAt, table.userId)
      .where(sql`due_at is not null and timing = 'digest'`),
  ],
);

/** Only of those who have changed something. */
export const notificationPreferences = pgTable('notification_preferences', {
  userId: userIdColumn().primaryKey(),
  channels: jsonb().$type<ChannelChoices>().notNull(),
  emailTiming: text({ enum: EMAIL_TIMINGS }).notNull(),
  unreadMinutes: integer().notNull(),
  digestTime: text().notNull(),
  timeZone: text().notNull(),
  urgentAtOnce: boolean().notNull(),
});

export const pushSubscriptions = pgTable(
  'push_subscriptions',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    userId: userIdColumn(),
    /** It ends with the session, so a browser that was signed out is told nothing more. */
    sessionId: uuid()
      .notNull()
      .references(() => sessions.id, { onDelete: 'cascade' }),
    endpoint: text().notNull(),
    sealedKeys: text().notNull(),
    userAgent: text(),
    createdAt: createdAtColumn(),
  },
  (table) => [
    uniqueIndex('push_subscriptions_endpoint').on(table.accountId, table.endpoint),
    index('push_subscriptions_user').on(table.userId),
    index('push_subscriptions_session').on(table.sessionId),
  ],
);

/** One row, shared by all accounts. Browsers bind their subscriptions to it, so it is never replaced. */
export const vapidKeys = pgTable('vapid_keys', {
  id: integer().primaryKey().default(1),
  publicKey: text().notNull(),
  sealedPrivateKey: text().notNull(),
  createdAt: createdAtColumn(),
});

/** One that has no message after a day is removed. */
export const attachmentUploads = pgTable(
  'attachment_uploads',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    uploaderId: uuid().references(() => users.id, { onDelete: 'set null' }),
    communicationId: uuid().references(() => communications.id, { onDelete: 'set null' }),
    fileKey: text().notNull(),
    filename: text().notNull(),
    fileType: text().notNull(),
    fileSize: integer().notNull(),
    createdAt: createdAtColumn(),
  },
  (table) => [
    index('attachment_uploads_uploader').on(table.uploaderId),
    index('attachment_uploads_message').on(table.communicationId),
  ],
);
