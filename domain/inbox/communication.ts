import { Problem } from '../engine/problem.js';

/** These are messages too: they stay in the inbox, have a thread, and can be answered. */
export const MESSAGE_TYPES = ['message', 'announcement', 'scheduleChange'] as const;
export const ANNOUNCEMENT_TYPES = ['announcement', 'scheduleChange'] as const;
/** What programs send. It is a notification and nothing more. */
export const NOTICE_TYPES = ['system', 'community'] as const;
export const COMMUNICATION_TYPES = [...MESSAGE_TYPES, ...NOTICE_TYPES] as const;
export type CommunicationType = (typeof COMMUNICATION_TYPES)[number];
export type MessageType = (typeof MESSAGE_TYPES)[number];

export const isMessage = (type: CommunicationType): type is MessageType => MESSAGE_TYPES.some((it) => it === type);
export const isAnnouncement = (type: CommunicationType) => ANNOUNCEMENT_TYPES.some((it) => it === type);

/** From lowest to highest. */
export const PRIORITIES = ['low', 'normal', 'high', 'urgent'] as const;
export type Priority = (typeof PRIORITIES)[number];

export const AUDIENCE_KINDS = ['all', 'students', 'academics', 'specificRoles', 'specificUsers'] as const;

export type Audience =
  | { kind: 'all' | 'students' | 'academics' }
  | { kind: 'specificRoles'; roles: string[] }
  | { kind: 'specificUsers'; userIds: string[] };

export const namedIn = (audience: Audience): string[] => (audience.kind === 'specificUsers' ? audience.userIds : []);

/** Up to this many named people are reached within the request, and mailed one by one. */
const FEW_PEOPLE = 100;

export const isToFew = (audience: Audience) =>
  audience.kind === 'specificUsers' && audience.userIds.length <= FEW_PEOPLE;

/** A file elsewhere has a `url`, and one that was uploaded has an `uploadId`. */
export type Attachment = { filename: string; fileType: string | null; fileSize: number | null } & (
  { url: string } | { uploadId: string }
);

export function addressOf(attachment: Attachment, publicUrl: string): string {
  return 'url' in attachment ? attachment.url : `${publicUrl}/api/v1/communications/attachments/${attachment.uploadId}`;
}

/** `sending` lasts while the inboxes are filled. The other channels follow once it is `sent`. */
export const COMMUNICATION_STATUSES = ['scheduled', 'sending', 'sent', 'canceled', 'failed'] as const;
export type CommunicationStatus = (typeof COMMUNICATION_STATUSES)[number];
export type CommunicationChange = 'start' | 'complete' | 'cancel' | 'fail';

const TRANSITIONS: Record<CommunicationStatus, Partial<Record<CommunicationChange, CommunicationStatus>>> = {
  scheduled: { start: 'sending', cancel: 'canceled', fail: 'failed' },
  sending: { complete: 'sent', cancel: 'canceled', fail: 'failed' },
  sent: { cancel: 'canceled' },
  canceled: { cancel: 'canceled' },
  failed: {},
};

/** Gives nothing if the change is not allowed. A direct message that has arrived cannot be taken back. */
export function statusAfter(
  change: CommunicationChange,
  { type, status }: { type: CommunicationType; status: CommunicationStatus },
): CommunicationStatus | undefined {
  return type === 'message' && status === 'sent' ? undefined : TRANSITIONS[status][change];
}

export function tooLateToCancel(status: CommunicationStatus): Problem {
  const message = `It ${status === 'sent' ? 'has been sent' : 'has failed'}, so it can no longer be canceled.`;
  return new Problem('conflict', 'wrongState', message, { allowed: [] });
}

/** A reply to an announcement goes to its sender alone. One to your own message goes to those who got it. */
export function recipientsOfReply(
  parent: { type: CommunicationType; senderId: string | null; audience: Audience },
  authorId: string,
  replyToAll: boolean,
): string[] {
  const toAll = parent.type === 'message' && (replyToAll || parent.senderId === authorId);
  const people = [parent.senderId, ...(toAll ? namedIn(parent.audience) : [])];
  return [...new Set(people)].filter((id) => id !== null).filter((id) => id !== authorId);
}

export const subjectOfReply = (subject: string) => (/^re:/i.test(subject) ? subject : `Re: ${subject}`);
