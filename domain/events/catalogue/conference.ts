import { z } from 'zod';
import { TALK_STATES } from '../../conference/talk.js';
import { code, count, fields, id, kind, lifeOf, readWith, word, words } from './event-kind.js';

const within = { conferenceId: id };
const state = z.enum(TALK_STATES);
const labelling = { labelsApplied: count, code };

/** For organizers alone, since they tell of decisions and ratings that others are not to know yet. */
export const conferenceEvents = readWith('conferences:write', {
  'conference.created': kind('A conference was created.'),
  'conference.updated': kind('A conference was changed.', { fields }),
  'conference.deleted': kind('A conference was deleted, with its talks.', { talks: count }),
  'conference.decisionsReleased': kind('The decisions that were held back took effect.', {
    pending: count,
    waitingList: count,
    rejected: count,
  }),
  'conference.scheduleImported': kind('A schedule was imported.', {
    talks: count,
    created: count,
    updated: count,
    speakers: count,
    tracks: count,
  }),
  'talk.submitted': kind('A talk was submitted.', within),
  'talk.updated': kind('A talk was changed.', { fields }),
  'talk.deleted': kind('A talk was deleted.', within),
  'talk.slidesUploaded': kind('A talk got slides.', within),
  'talk.slidesRemoved': kind("A talk's slides were removed.", within),
  'talk.speakerAdded': kind('A talk got another speaker.', within),
  'talk.speakerRemoved': kind('A speaker left a talk.', within),
  'talk.stateChanged': kind('A talk moved to another state.', { ...within, from: state, to: state }),
  'talk.decisionHeld': kind('A decision on a talk waits for the release of all.', within),
  'talk.speakersTold': kind("A talk's speakers are being mailed.", { ...within, notice: word, bulkMessageId: id }),
  'talk.rated': kind('A reviewer rated a talk, or changed their rating.', { ratingId: id }),
  'talk.ratingRemoved': kind('A rating was taken back.', { ratingId: id }),
  'talk.assigned': kind('A talk was put into a slot.', { ...within, slotId: id }),
  'talk.unassigned': kind('A talk was taken out of its slot.', { ...within, slotId: id }),
  'talk.scheduleChanged': kind("A talk's published time or room changed, and its people are being told.", {
    ...within,
    changeType: word,
    recipients: count,
  }),
  'talk.labelsAdded': kind('A talk got labels.', { labelIds: words }),
  'talk.labelRemoved': kind('A talk lost a label.', { labelId: id }),
  'track.created': kind('A track was created.', within),
  'track.updated': kind('A track was changed.', { fields }),
  'track.deleted': kind('A track was deleted.', within),
  'slot.created': kind('A slot of the schedule was created.', within),
  'slot.updated': kind('A slot was changed.', { ...within, talkId: id.nullable() }),
  'slot.deleted': kind('A slot was deleted.', within),
  ...lifeOf('label', 'A label'),
  'labellingJob.created': kind('A model was asked to label talks.', { conferenceId: id.nullable(), kind: word }),
  'labellingJob.completed': kind('A labelling job was finished.', labelling),
  'labellingJob.failed': kind('A labelling job failed.', labelling),
  'labellingJob.canceled': kind('A labelling job was canceled.', labelling),
});
