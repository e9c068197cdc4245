import type { Output } from '../../../api/client.js';
import { State } from '../parts/labels.js';

export type Conference = Output<'GET /conferences/{id}'>;
export type Talk = Output<'GET /talks/{id}'>;

export const STATE_WORDS: Record<Talk['state'], string> = {
  submitted: 'Submitted',
  waitingList: 'Waiting list',
  pending: 'Offered',
  accepted: 'Confirmed',
  rejected: 'Not selected',
  declined: 'Declined',
  withdrawn: 'Withdrawn',
  lapsed: 'Lapsed',
};

export const TalkState = ({ state }: { state: Talk['state'] }) => <State state={state} words={STATE_WORDS[state]} />;

export const speakersOf = ({ speakers }: Pick<Talk, 'speakers'>) =>
  speakers.map(({ fullName, email }) => fullName ?? email ?? 'No name').join(', ') || 'Anonymous';
