import { sql } from 'drizzle-orm';
import {
  boolean,
  date,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';
import { NOTICE_KINDS, type NoticeKind } from '../../domain/conference/offer.js';
import { DECISIONS, TALK_STATES, type TalkLink } from '../../domain/conference/talk.js';
import { createdAtColumn, idColumn, instant, timestampColumns } from '../columns.js';
import { accountIdColumn, users } from '../identity/tables.js';

export const conferences = pgTable(
  'conferences',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    name: text().notNull(),
    shortName: text(),
    description: text(),
    location: text(),
    startDate: date().notNull(),
    endDate: date().notNull(),
    timeZone: text().notNull().default('UTC'),
    isActive: boolean().notNull().default(false),
    submissionsOpenAt: instant(),
    submissionsCloseAt: instant(),
    anonymousReview: boolean().notNull().default(false),
    holdDecisions: boolean().notNull().default(false),
    acceptanceDeadline: instant(),
    acceptanceDays: integer().notNull().default(7),
    reminderDays: integer().array().notNull().default([3, 1]),
    offerWaitingList: boolean().notNull().default(false),
    noticeTemplates: jsonb().$type<Partial<Record<NoticeKind, string>>>().notNull().default({}),
    schedulePublished: boolean().notNull().default(true),
    scheduleQuietSeconds: integer().notNull().default(300),
    ...timestampColumns(),
  },
  (table) => [
    index('conferences_account').on(table.accountId),
    uniqueIndex('conferences_one_active')
      .on(table.accountId)
      .where(sql`is_active`),
  ],
);

export const conferenceIdColumn = () =>
  uuid()
    .notNull()
    .references(() => conferences.id, { onDelete: 'cascade' });

export interface Slides {
  key: string;
  size: number;
  sha256: string;
  extension: string;
  contentType: string;
}

export const talks = pgTable(
  'talks',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    conferenceId: conferenceIdColumn(),
    /** These two name it in frab's formats. An import keeps those of its file. */
    guid: uuid().notNull(),
    number: integer().notNull(),
    /** Finds it again when its schedule is imported once more. */
    importKey: text(),
    title: text().notNull(),
    subtitle: text(),
    shortSummary: text().notNull(),
    longDescription: text(),
    topic: text(),
    format: text(),
    language: text(),
    url: text(),
    links: jsonb().$type<TalkLink[]>().notNull().default([]),
    slides: jsonb().$type<Slides>(),
    state: text({ enum: TALK_STATES }).notNull(),
    heldState: text({ enum: DECISIONS }),
    waitingListRank: integer(),
    acceptanceDeadline: instant(),
    /** These two are work for the talk's run. */
    owedNotice: text({ enum: NOTICE_KINDS }),
    owesPlace: boolean().notNull().default(false),
    lastToldAt: instant(),
    respondedAt: instant(),
    invitationHash: text(),
    invitationExpiresAt: instant(),
    createdAt: createdAtColumn(),
    /** Set by hand, since it must not give a held decision away. */
    updatedAt: createdAtColumn(),
  },
  (table) => [
    index('talks_account').on(table.accountId, table.createdAt),
    uniqueIndex('talks_guid').on(table.conferenceId, table.guid),
    uniqueIndex('talks_number').on(table.conferenceId, table.number),
    index('talks_invitation')
      .on(table.invitationHash)
      .where(sql`invitation_hash is not null`),
  ],
);

export const talkIdColumn = () =>
  uuid()
    .notNull()
    .references(() => talks.id, { onDelete: 'cascade' });

/** The constraint `talk_speakers_one_room` keeps the times of one person apart. */
export const talkSpeakers = pgTable(
  'talk_speakers',
  {
    talkId: talkIdColumn(),
    accountId: accountIdColumn(),
    /** The user's id, where there is one. */
    personId: uuid().notNull(),
    userId: uuid().references(() => users.id, { onDelete: 'cascade' }),
    /** These two are of somebody who is no user. */
    name: text(),
    bio: text(),
    position: integer().notNull(),
    /** Those of the talk's slot. */
    startsAt: instant(),
    endsAt: instant(),
  },
  (table) => [
    primaryKey({ columns: [table.talkId, table.personId] }),
    index('talk_speakers_person').on(table.personId),
    index('talk_speakers_user').on(table.userId),
  ],
);

export const ratings = pgTable(
  'talk_ratings',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    talkId: talkIdColumn(),
    /** A user or a key. */
    reviewerId: uuid().notNull(),
    rating: integer().notNull(),
    notes: text(),
    ...timestampColumns(),
  },
  (table) => [uniqueIndex('talk_ratings_one_each').on(table.talkId, table.reviewerId)],
);

export type ConferenceRow = typeof conferences.$inferSelect;
export type TalkRow = typeof talks.$inferSelect;
