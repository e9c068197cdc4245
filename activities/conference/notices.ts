// Hands a notice to a bulk message and to the speakers' inboxes, in the transaction that finds it due.
import { speakerRecipients } from '../../adapters/mail/speaker-recipients.js';
import { addressedSpeakers, startSpeakerMail } from '../../db/conference/speaker-mail.js';
import type { ConferenceRow } from '../../db/conference/tables.js';
import { getDetailedTalk } from '../../db/conference/talk-search.js';
import { setOnTalk, type LockedTalk } from '../../db/conference/talks.js';
import type { Scope } from '../../db/database.js';
import { recordEvent } from '../../db/events/event-log.js';
import { notifyUsers } from '../../db/inbox/sending.js';
import { findDefaultSender } from '../../db/messaging/email-providers.js';
import { findTemplate } from '../../db/messaging/email-templates.js';
import { builtInNotice, noticeInWords, unfitForNotice, withResponseLink } from '../../domain/conference/notices.js';
import type { NoticeKind } from '../../domain/conference/offer.js';
import { speakerValues } from '../../domain/conference/speaker-variables.js';
import { CHANNELS } from '../../domain/inbox/channels.js';
import { contentOf } from '../../domain/messaging/email-template.js';
import { planMail } from '../../domain/messaging/mail-plan.js';
import { asHtml } from '../../domain/messaging/plain-body.js';
import type { ActivityDependencies } from '../engine/dependencies.js';

export async function sendNotice(
  dependencies: ActivityDependencies,
  scope: Scope,
  { talk: { id, state }, conference }: LockedTalk,
  kind: NoticeKind,
  now: Date,
): Promise<void> {
  await setOnTalk(scope, id, { lastToldAt: now });
  const people = addressedSpeakers(await getDetailedTalk(scope, id));
  if (!people[0]) return;

  const awaitsAnswer = state === 'pending';
  const mail = await mailOf(scope, conference, { kind, awaitsAnswer }, dependencies.mailFrom);
  const recipients = speakerRecipients(dependencies, conference, planMail(mail.content, {}).slots, people);
  const untracked = { trackOpens: false, trackClicks: false };
  const fixed = { purpose: 'notice', sharedValues: {}, onMissingValue: 'blank', session: `talk/${id}` } as const;
  const message = await startSpeakerMail(scope, { ...mail, ...untracked, ...fixed }, recipients);
  await recordEvent(scope, 'talk.speakersTold', id, {
    conferenceId: conference.id,
    notice: kind,
    bulkMessageId: message.id,
  });

  if (kind === 'reminder') return;
  await notifyUsers(
    scope,
    people.flatMap(({ userId }) => userId ?? []),
    {
      ...noticeInWords(kind, speakerValues({ conference, ...people[0] })),
      channels: CHANNELS.filter((channel) => channel !== 'email'),
      conferenceId: conference.id,
      sessionId: id,
      actionRequired: awaitsAnswer,
    },
  );
}

/** A template that has since been disabled, or has come to need values, gives way to the built-in words. */
async function mailOf(
  scope: Scope,
  { noticeTemplates }: ConferenceRow,
  { kind, awaitsAnswer }: { kind: NoticeKind; awaitsAnswer: boolean },
  mailFrom: string | undefined,
) {
  const named = noticeTemplates[kind] === undefined ? undefined : await findTemplate(scope, noticeTemplates[kind]);
  const template = named && !unfitForNotice(named) ? named : undefined;
  const words = template
    ? { ...contentOf(template), body: asHtml(template.body) }
    : builtInNotice(kind, { awaitsAnswer });
  const content = awaitsAnswer ? withResponseLink(words) : words;
  const appGuid = template?.appGuid ?? null;
  const from = content.from ?? (await findDefaultSender(scope, appGuid)) ?? mailFrom;
  // No `Problem`, so that the step is tried again until somebody has set one.
  if (!from) throw new Error('The account has no default sender, and MAIL_FROM is not set on the worker.');
  return { content: { ...content, from }, appGuid, templateId: template?.id, templateVersion: template?.version };
}
