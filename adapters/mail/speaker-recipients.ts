import { speakerValues, variableOf, type SpeakerFacts } from '../../domain/conference/speaker-variables.js';
import type { Slot } from '../../domain/messaging/mail-plan.js';
import type { SecretBox } from '../secret-box.js';
import { responseLink } from './response-token.js';

export interface Addressed {
  /** Null for an address that is no user's. */
  userId: string | null;
  speaker: SpeakerFacts['speaker'];
  talk?: SpeakerFacts['talk'] & { id: string; state: string };
}

/** Gives each the values of the speaker variables that a mail uses, by the names under which it uses them. */
export function speakerRecipients(
  { secrets, publicUrl }: { secrets: SecretBox; publicUrl: string },
  conference: SpeakerFacts['conference'] & { accountId: number },
  slots: Slot[],
  people: Addressed[],
) {
  return people.map(({ userId, speaker, talk }) => {
    const { email } = speaker;
    const respondent = userId &&
      talk &&
      ['pending', 'accepted'].includes(talk.state) && { talkId: talk.id, userId, email };
    const link = respondent ? responseLink(secrets, publicUrl, conference.accountId, respondent) : undefined;
    const all = speakerValues({ conference, speaker, talk, responseLink: link });
    const values = Object.fromEntries(
      slots.map(({ field }) => {
        const variable = variableOf(field);
        return [field.name, variable ? (all[variable] ?? '') : field.name === 'email' ? email : undefined];
      }),
    );
    return { userId, email, values, sealedValues: secrets.seal(JSON.stringify(values)) };
  });
}
