import { z } from 'zod';
import { FLAG_TYPES } from '../../moderation/flag.js';
import { MODERATION_STATUSES } from '../../moderation/moderation-status.js';
import { TASK_STATUSES } from '../../moderation/task.js';
import { code, count, fields, id, integerId, kind, lifeOf, readWith, word } from './event-kind.js';

const decision = {
  from: z.enum(MODERATION_STATUSES).optional(),
  taskId: integerId.nullish().describe('The analysis that decided it, if one did.'),
};
const step = { entryId: id, from: z.enum(TASK_STATUSES).optional(), outcome: word.optional(), code };

export const moderationEvents = {
  ...readWith('media:read', {
    'entry.pendingModeration': kind('An entry is hidden until a moderator decides.', decision),
    'entry.approved': kind('An entry was approved.', decision),
    'entry.rejected': kind('An entry was rejected.', decision),
  }),
  ...readWith('moderation:read', {
    'entry.flagged': kind('Flags have put an entry before the moderators.', decision),
    'entry.appealed': kind("An entry's owner appealed against its rejection.", decision),
    'flag.created': kind('Somebody reported an entry.', { entryId: id, flagType: z.enum(FLAG_TYPES) }),
    'user.toldOfBan': kind('A person is being told that they were banned.'),
    'moderationTask.created': kind('An analysis was ordered.', {
      entryId: id,
      profileId: integerId.optional(),
      trigger: word.nullish(),
    }),
    'moderationTask.updated': kind('A task was changed.', { fields }),
    'moderationTask.pendingModeration': kind("A task waits for a person's approval to run.", step),
    'moderationTask.approved': kind('A task was allowed to run.', { entryId: id }),
    'moderationTask.rejected': kind('A task was not allowed to run.', step),
    'moderationTask.scheduled': kind('A task waits for its time.', step),
    'moderationTask.pendingEntryReady': kind('A task waits for its entry to be ready.', step),
    'moderationTask.pending': kind('A task waits for its turn.', step),
    'moderationTask.processing': kind('An analysis began.', step),
    'moderationTask.ready': kind('An analysis has its report and outcome.', step),
    'moderationTask.aborted': kind('A task was stopped.', step),
    'moderationTask.error': kind('An analysis failed.', step),
    ...lifeOf('moderationRule', 'A moderation rule'),
    ...lifeOf('moderationPolicy', 'A moderation policy'),
    ...lifeOf('moderationCatalogItem', 'An item of the moderation catalog'),
    ...lifeOf('moderationProfile', 'A moderation profile'),
    'moderationAllowList.updated': kind('The list of allowed words was replaced.', { count }),
  }),
};
