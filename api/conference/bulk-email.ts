import { z } from 'zod';
import { speakerRecipients, type Addressed } from '../../adapters/mail/speaker-recipients.js';
import { getConference } from '../../db/conference/conferences.js';
import { requireLabels } from '../../db/conference/labels.js';
import { addressedSpeakers, addressedStrangers, startSpeakerMail } from '../../db/conference/speaker-mail.js';
import { matching, readAllTalks } from '../../db/conference/talk-search.js';
import { tracksOf } from '../../db/conference/tracks.js';
import type { Scope } from '../../db/database.js';
import { checkTokens } from '../../db/messaging/email-templates.js';
import { isAboutTheTalk, variableOf } from '../../domain/conference/speaker-variables.js';
import { invalidField } from '../../domain/engine/problem.js';
import { counted } from '../../domain/engine/wording.js';
import { CONTENT_DEFAULTS } from '../../domain/messaging/email-template.js';
import { planMail, type Slot } from '../../domain/messaging/mail-plan.js';
import { asHtml } from '../../domain/messaging/plain-body.js';
import { may } from '../http/caller.js';
import { EXAMPLE_ID, emailAddress, id, requestBody, text } from '../http/fields.js';
import { operation } from '../http/operation.js';
import { bulkMessage, onMissingValue, present } from '../messaging/bulk-message-resources.js';
import { msgParams } from '../messaging/fields.js';
import { prepareContent, usableTemplate } from '../messaging/prepare-send.js';
import { FOR_ORGANIZERS, forbidden, requireOrganizer } from './access.js';
import { conferenceChoice, someOf, talkState } from './fields.js';

const recipientFilter = z
  .strictObject({
    talkStates: someOf(talkState),
    labelIds: someOf(id),
    trackIds: someOf(id),
    customEmails: someOf(emailAddress, 1000).describe(
      'Besides those whom the other filters find. Alone, it means only these.',
    ),
  })
  .partial()
  .describe('A talk must meet every filter, by any one of its values. With none, all speakers get the mail.');

async function findPeople(
  scope: Scope,
  conferenceId: string,
  filter: z.output<typeof recipientFilter>,
): Promise<Addressed[]> {
  const { talkStates: state, labelIds: labelId, trackIds: trackId, customEmails } = filter;
  await requireLabels(scope, 'recipientFilter.labelIds', labelId ?? []);
  const tracks = await tracksOf(scope, conferenceId);
  if (trackId?.some((wanted) => !tracks.some((track) => track.id === wanted)))
    throw invalidField(
      'recipientFilter.trackIds',
      'unknownTrack',
      'The conference has no track with one of these ids.',
    );

  const speakersOf = async (which: Parameters<typeof matching>[0]) =>
    (await readAllTalks(scope, matching({ ...which, conferenceId }))).flatMap(addressedSpeakers);
  if (!customEmails) return speakersOf({ state, labelId, trackId });
  const found = (state ?? labelId ?? trackId) ? await speakersOf({ state, labelId, trackId }) : [];
  const others = new Set(customEmails.filter((email) => !found.some(({ speaker }) => speaker.email === email)));
  const speaking = (await speakersOf({})).filter(({ speaker }) => others.has(speaker.email));
  const strangers = [...others].filter((email) => !speaking.some(({ speaker }) => speaker.email === email));
  return [...found, ...speaking, ...(await addressedStrangers(scope, strangers))];
}

function refuseGaps(slots: Slot[], recipients: ReturnType<typeof speakerRecipients>): void {
  for (const { field } of slots.filter(({ required }) => required)) {
    const lacking = recipients.filter(({ values }) => values[field.name] === '');
    if (!lacking[0]) continue;
    const message =
      `{{${field.name}}} has no value in ${counted(lacking.length, 'mail')}, such as that to ${lacking[0].email}. ` +
      `Narrow the filter, write {{${field.name}|fallback}}, or set onMissingValue to skip or blank.`;
    throw invalidField('recipientFilter', 'missingValue', message);
  }
}

export const sendToSpeakers = operation({
  ...FOR_ORGANIZERS,
  method: 'POST',
  path: '/bulk-email',
  summary: 'Write to the speakers of a conference',
  description:
    'A speaker gets one mail, or one for each talk if the mail says something about the talk. It is a bulk message like any other.',
  body: requestBody(
    {
      conferenceId: conferenceChoice,
      templateId: id.optional().describe('Not needed with both overrides.'),
      subjectOverride: text(1000).trim().min(1).optional(),
      bodyOverride: text(500_000).min(1).optional().describe('HTML, or plain text.'),
      recipientFilter: recipientFilter.default({}),
      msgParams,
      onMissingValue: onMissingValue.default('refuse'),
    },
    { templateId: EXAMPLE_ID, recipientFilter: { talkStates: ['accepted'] } },
  ),
  status: 202,
  location: (message) => `/bulk-messages/${message.id}`,
  output: bulkMessage,
  refusals: [409, 410],
  async handle(call) {
    const { scope, body, caller } = call;
    const conference = await getConference(scope, body.conferenceId);
    requireOrganizer(call, conference.id);
    if (body.recipientFilter.customEmails && !may(caller, 'messages:write'))
      throw forbidden('Writing to customEmails needs the permission messages:write.');

    const template = body.templateId === undefined ? undefined : await usableTemplate(scope, body.templateId);
    const { subjectOverride: subject = template?.subject, bodyOverride: words = template?.body } = body;
    if (subject === undefined || words === undefined)
      throw invalidField('templateId', 'required', 'Give a templateId, or both subjectOverride and bodyOverride.');
    const content = { ...CONTENT_DEFAULTS, ...template, subject, body: asHtml(words) };
    await checkTokens(scope, content);
    const mail = await prepareContent(call, content, template?.appGuid ?? null, body);
    if (Object.values(mail.personalTokens).some(({ type }) => type === 'MagicLink'))
      throw invalidField(
        'templateId',
        'unfitTemplate',
        'This mail can hold no magic link. {{response_link}} answers an offer without one.',
      );

    const { slots } = planMail(mail.content, mail.sharedValues);
    const found = await findPeople(scope, conference.id, body.recipientFilter);
    const people = slots.some(({ field }) => isAboutTheTalk(field))
      ? found
      : [...new Map(found.map((it) => [it.speaker.email, it])).values()];
    if (people.length === 0)
      throw invalidField('recipientFilter', 'emptyAudience', 'No speaker with an address meets this filter.');
    const recipients = speakerRecipients(
      { ...call.dependencies, ...call.dependencies.settings },
      conference,
      slots,
      people,
    );
    if (body.onMissingValue === 'refuse') refuseGaps(slots, recipients);

    const ofTemplate = template && {
      templateId: template.id,
      templateVersion: template.version,
      unsubscribeGroups: template.unsubscribeGroups,
    };
    // A tracked click is stored with its target, and that link answers for the speaker.
    const trackClicks = !slots.some(({ field }) => variableOf(field) === 'responseLink');
    const settings = { onMissingValue: body.onMissingValue, session: `conference/${conference.id}`, trackClicks };
    return present(call, await startSpeakerMail(scope, { ...mail, ...ofTemplate, ...settings }, recipients));
  },
});
