import { z } from 'zod';
import { ASSET_KINDS } from '../../media/asset.js';
import { MODERATION_STATUSES } from '../../moderation/moderation-status.js';
import { fields, id, integerId, kind, lifeOf, readWith, word } from './event-kind.js';

const moderationStatus = z.enum(MODERATION_STATUSES);
const asset = {
  assetId: id,
  kind: z.enum(ASSET_KINDS),
  isDerived: z.boolean().optional().describe('Whether Callboard made it from the source.'),
};
const ending = { ingestId: id, code: word };
const membership = { categoryId: integerId, taskId: integerId.nullish() };

export const mediaEvents = readWith('media:read', {
  'entry.created': kind('An entry was created.', { moderationStatus }),
  'entry.updated': kind('An entry was changed.', { fields }),
  'entry.deleted': kind('An entry was deleted.', { from: moderationStatus.optional(), taskId: integerId.nullish() }),
  'entry.ingestStarted': kind('An entry was given a file.', { ingestId: id }),
  'entry.ingestCanceled': kind("The ingest of an entry's file was canceled.", ending),
  'entry.ready': kind('An entry can be played.', { ingestId: id, isReplacement: z.boolean() }),
  'entry.failed': kind("An entry's file could not be used.", ending),
  'entry.replacementFailed': kind('A new file could not be used, and the entry keeps its old one.', ending),
  'entry.assetReady': kind('An entry has a new flavor, thumbnail or caption.', asset),
  'entry.assetFailed': kind('A flavor or thumbnail could not be made.', asset),
  'entry.assetUpdated': kind('An asset of an entry was changed.', asset),
  'entry.assetRemoved': kind('An asset of an entry was removed.', asset),
  'entry.pendingInCategory': kind('An entry waits for approval in a category.', membership),
  'entry.activatedInCategory': kind('An entry is published in a category.', membership),
  'entry.rejectedInCategory': kind('An entry was refused for a category.', membership),
  'entry.removedFromCategory': kind('An entry left a category.', membership),
  ...lifeOf('category', 'A category'),
});
