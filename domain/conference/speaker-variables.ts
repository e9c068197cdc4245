// What a template can say about a speaker and their talk. `{{talk_title}}` and `{{talkTitle}}` are the same.
import { wallClockOf } from '../engine/zoned-time.js';
import type { RecipientField } from '../messaging/recipient-field.js';

const OF_THE_SPEAKER = ['speakerName', 'speakerEmail', 'conferenceName', 'conferenceDates'] as const;
const OF_THE_TALK = [
  'talkTitle',
  'talkSummary',
  'acceptanceDeadline',
  'responseLink',
  'talkDate',
  'talkTime',
  'trackName',
] as const;
const SPEAKER_VARIABLES = [...OF_THE_SPEAKER, ...OF_THE_TALK] as const;
export type SpeakerVariable = (typeof SPEAKER_VARIABLES)[number];

export const WRITTEN_VARIABLES = SPEAKER_VARIABLES.map((name) => name.replace(/[A-Z]/g, '_$&').toLowerCase());

export function variableOf(field: RecipientField): SpeakerVariable | undefined {
  return 'attributes' in field ? SPEAKER_VARIABLES.find((name) => field.attributes.includes(name)) : undefined;
}

export const isAboutTheTalk = (field: RecipientField) => OF_THE_TALK.some((name) => name === variableOf(field));

export interface SpeakerFacts {
  conference: { name: string; startDate: string; endDate: string; timeZone: string };
  speaker: { fullName: string | null; email: string };
  talk?: {
    title: string;
    shortSummary: string;
    acceptanceDeadline: Date | null;
    slot: { startsAt: Date; trackName: string } | null;
  };
  responseLink?: string | undefined;
}

const DATES = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
const dateInWords = (date: string) => DATES.format(new Date(date));

function inWords(instant: Date, timeZone: string) {
  const { date, time } = wallClockOf(instant, timeZone);
  return { date: dateInWords(date), time: `${time.slice(0, 5)} (${timeZone})` };
}

export const deadlineInWords = (deadline: Date, timeZone: string) =>
  Object.values(inWords(deadline, timeZone)).join(', ');

export function speakerValues(facts: SpeakerFacts): Partial<Record<SpeakerVariable, string>> {
  const { conference, speaker, talk, responseLink } = facts;
  const { startDate, endDate, timeZone } = conference;
  const start = talk?.slot ? inWords(talk.slot.startsAt, timeZone) : undefined;
  return {
    speakerName: speaker.fullName ?? speaker.email,
    speakerEmail: speaker.email,
    conferenceName: conference.name,
    conferenceDates: [...new Set([startDate, endDate])].map(dateInWords).join(' to '),
    talkTitle: talk?.title,
    talkSummary: talk?.shortSummary,
    acceptanceDeadline: talk?.acceptanceDeadline ? deadlineInWords(talk.acceptanceDeadline, timeZone) : undefined,
    responseLink,
    talkDate: start?.date,
    talkTime: start?.time,
    trackName: talk?.slot?.trackName,
  };
}
