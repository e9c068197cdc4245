import { z } from 'zod';
import { DECISIONS, TALK_STATES } from '../../domain/conference/talk.js';
import { EXAMPLE_ID, id } from '../http/fields.js';
import { by } from '../http/lists.js';

export const talkState = z.enum(TALK_STATES);
export const decision = z.enum(DECISIONS);

export const calendarDate = z.iso
  .date('Give a date such as 2027-03-14.')
  .regex(/^(19[7-9]|2[01]\d)\d-/, 'Give a date from 1970 to 2199.');

export const conferenceChoice = id.optional().describe('The active conference by default.');

/** An empty list is refused, since it could be taken for no filter at all. */
export const someOf = <Item extends z.ZodType>(item: Item, max = 100) =>
  z.array(item).min(1, 'Give at least one, or leave the list out.').max(max);

export const talkFilters = {
  conferenceId: id.optional(),
  state: by.anyOf(talkState),
  labelId: by.anyOf(id),
  trackId: by.anyOf(id),
  title: by.text.describe('Part of the title.'),
  hasSlides: by.flag,
  ...by.creation,
  ...by.update,
};

export const person = z.object({ id: z.uuid(), fullName: z.string().nullable() });
export const labelOnTalk = z.object({ id: z.uuid(), name: z.string(), color: z.string().nullable() });

export const EXAMPLE_PERSON = { id: EXAMPLE_ID, fullName: 'Ana Berg' };
export const EXAMPLE_LABEL = { id: EXAMPLE_ID, name: 'Systems programming', color: '#1565c0' };
export const EXAMPLE_TALK = {
  title: 'Durable timers from first principles',
  shortSummary: 'How a timer outlives the process that set it, and what that costs in storage and in time.',
};
