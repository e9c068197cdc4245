// The mails about a decision, where the conference names no template of its own.
import { CONTENT_DEFAULTS, tokensOf, type EmailContent } from '../messaging/email-template.js';
import { fill, fillLine, planMail } from '../messaging/mail-plan.js';
import type { NoticeKind } from './offer.js';
import { variableOf, type SpeakerVariable } from './speaker-variables.js';

const TALK = '“{{talk_title}}”';
const ANSWER = [
  'Please answer by {{acceptance_deadline}}. After that the offer lapses.',
  '<a href="{{response_link}}">Confirm or decline</a>',
];

const WORDING: Record<NoticeKind, [subject: string, ...paragraphs: string[]]> = {
  offer: [
    'Your talk is accepted: {{talk_title}}',
    `We would like to have ${TALK} at {{conference_name}}, on {{conference_dates}}.`,
    ...ANSWER,
  ],
  reminder: [
    'Please confirm your talk: {{talk_title}}',
    `{{conference_name}} still holds a place for ${TALK}.`,
    ...ANSWER,
  ],
  waitingList: [
    'Your talk is on the waiting list: {{talk_title}}',
    `The programme of {{conference_name}} is full for now. We will write again if a place opens for ${TALK}.`,
  ],
  rejection: [
    'Your talk was not selected: {{talk_title}}',
    `Thank you for offering ${TALK} to {{conference_name}}. We are sorry that we have no place for it this time.`,
  ],
  cancellation: [
    'Your talk is canceled: {{talk_title}}',
    `We are sorry: ${TALK} is no longer part of {{conference_name}}.`,
  ],
  lapse: [
    'The offer has lapsed: {{talk_title}}',
    `We had no answer about ${TALK}, so {{conference_name}} no longer holds its place. If you still wish to speak, tell the organizers.`,
  ],
};

/** An offer that the organizers have confirmed before it goes out asks for no answer. */
export function builtInNotice(kind: NoticeKind, { awaitsAnswer }: { awaitsAnswer: boolean }): EmailContent {
  const [subject, ...all] = WORDING[kind];
  const paragraphs = all.filter((it) => awaitsAnswer || !ANSWER.includes(it));
  const body = ['Hello {{speaker_name}},', ...paragraphs].map((it) => `<p>${it}</p>`).join('\n');
  return { ...CONTENT_DEFAULTS, subject, body };
}

/** Nobody is there to give values when a notice goes out. */
export function unfitForNotice(template: EmailContent & { status: string }): string | undefined {
  if (template.status !== 'enabled') return `The template is ${template.status}.`;
  const needy = tokensOf(template).find(({ meaning }) => !meaning.field);
  return needy && `${needy.token.source} needs a value. Use only the speaker variables and the recipient's fields.`;
}

/** An offer always has its link, though the template may not have thought of it. */
export function withResponseLink(content: EmailContent): EmailContent {
  const hasLink = tokensOf(content).some(({ meaning: { field } }) => field && variableOf(field) === 'responseLink');
  if (hasLink) return content;
  return { ...content, body: content.body.replace(/(?=<\/body>)|$/i, `<p>${ANSWER[1]}</p>`) };
}

/** For the inbox, which has neither markup nor the link. */
export function noticeInWords(kind: NoticeKind, values: Partial<Record<SpeakerVariable, string>>) {
  const [subject, first = ''] = WORDING[kind];
  const { slots, subject: title, html: message } = planMail({ ...CONTENT_DEFAULTS, subject, body: first }, {});
  const filling = slots.map(({ field }) => values[variableOf(field) as SpeakerVariable] ?? null);
  return { title: fillLine(title, filling), message: fill(message, filling) };
}
