import { z } from 'zod';
import type { Extras } from '../../db/inbox/sending.js';
import { invalidField } from '../../domain/engine/problem.js';
import { CHANNELS } from '../../domain/inbox/channels.js';
import { COMMUNICATION_STATUSES, COMMUNICATION_TYPES, PRIORITIES } from '../../domain/inbox/communication.js';
import { id, name, text, timeInput } from '../http/fields.js';

export const notificationType = z.enum(COMMUNICATION_TYPES);
export const priority = z.enum(PRIORITIES);
export const sendingStatus = z.enum(COMMUNICATION_STATUSES);
export const readStatus = z.enum(['unread', 'read']);

export const subject = name;
export const content = text(50_000).regex(/\S/, 'Write something.');
/** Of a conference or one of its sessions. It is stored as it is. */
export const outsideId = z.string().trim().min(1).max(100);

const webAddress = (maxLength: number) =>
  z
    .url({ protocol: /^https?$/, hostname: /./, normalize: true, error: 'Give an http or https URL.' })
    .max(maxLength)
    .refine((url) => !/^https?:\/\/[^/]*@/.test(url), 'Leave the login out of the URL.');

export const filename = z
  .string()
  .trim()
  .min(1)
  .max(255)
  .refine((given) => !/\p{Cc}/u.test(given), 'Leave out control characters.');
export const fileType = text(200).regex(/^[\w.+-]+\/[\w.+-]+$/, 'Give a media type, such as application/pdf.');

const attachment = z
  .strictObject({
    uploadId: id.optional().describe('Of a file that you have uploaded. It needs no other field.'),
    filename: filename.optional(),
    fileType: fileType.nullish(),
    fileSize: z.int().min(0).nullish(),
    url: webAddress(4000).optional(),
  })
  .refine(
    (given) => (given.uploadId ? Object.keys(given).length === 1 : given.filename && given.url),
    'Give a filename and a url, or an uploadId alone.',
  );

export const attachments = z.array(attachment).max(20).default([]);

export const scheduledSendTime = timeInput.nullish().describe('When to send. Now if it is left out or has passed.');

/** What announcements and programs' notifications may have. */
export const reachFields = {
  conferenceId: outsideId.nullish(),
  scheduledSendTime,
  expiresAt: timeInput.nullish().describe('From then on the notification is neither listed nor sent.'),
  channels: z.array(z.enum(CHANNELS)).min(1).max(4).optional().describe('Only these, of those that a person has on.'),
  actionRequired: z.boolean().default(false),
  actionType: name.nullish().describe('Your own word for what is to be done, such as confirmTalk.'),
  actionUrl: webAddress(1000).nullish(),
};

export function requireTimeToRead({ expiresAt, scheduledSendTime: sendAt }: Extras): void {
  if (!expiresAt || expiresAt.getTime() > Math.max(Date.now(), sendAt?.getTime() ?? 0)) return;
  throw invalidField('expiresAt', 'expiresBeforeSending', 'Give a time after it is sent, or leave it out.');
}
