import { z } from 'zod';
import { placeInCategories } from '../../db/media/category-entries.js';
import * as stored from '../../db/media/entries.js';
import * as deletion from '../../db/media/entry-deletion.js';
import * as search from '../../db/media/entry-search.js';
import { lockUpload, promiseUpload, takeUpload } from '../../db/media/uploads.js';
import { invalidField } from '../../domain/engine/problem.js';
import type { Permission } from '../../domain/identity/permissions.js';
import { ENTRY_STATUSES, MAX_MEDIA_BYTES, MEDIA_TYPES } from '../../domain/media/entry.js';
import { statusOf } from '../../domain/media/upload.js';
import { MODERATION_STATUSES } from '../../domain/moderation/moderation-status.js';
import { may } from '../http/caller.js';
import {
  changesBody,
  id,
  idParams,
  integerId,
  integerIdText,
  requestBody,
  text,
  timeInput,
  uploadedFile,
  userReference,
} from '../http/fields.js';
import { by, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { fileUrl, flavorParamsId } from './asset-resource.js';
import {
  FOR_UPLOADERS,
  FOR_VIEWERS,
  getSeenEntry,
  lacking,
  lockChangeableEntry,
  lockSeenEntry,
  mayChange,
  onlookerOf,
  reviewUnlessTrusted,
} from './entry-access.js';
import { ingest } from './entry-ingest.js';
import { callerAsOwner, ownerChange } from './entry-owner.js';
import { entry, entryFilters, listedEntries, metadata, presentEntry } from './entry-resource.js';

const fields = {
  name: z.string().trim().min(1).max(500),
  description: text(50_000),
  tags: z
    .array(z.string().trim().min(1).max(100))
    .max(500)
    .overwrite((tags) => [...new Set(tags)]),
  referenceId: text(500).nullable().describe('Its id in another system of yours.'),
  metadata,
  ownerId: userReference.nullable(),
  ownerName: text(500)
    .min(1)
    .nullable()
    .describe("In place of ownerId: a user's id, address or externalId, or any name from your own system."),
  categoryIds: z.array(integerId).max(100),
  startsAt: timeInput.nullable().describe('Before this it is not playable.'),
  endsAt: timeInput.nullable(),
};

/** Lets a moderator change a field of someone else's entry. */
const MODERATORS_NEED: Record<string, Permission> = {
  name: 'moderation:editMetadata',
  description: 'moderation:editMetadata',
  tags: 'moderation:editMetadata',
  metadata: 'moderation:editCustomData',
};

export const createEntry = operation({
  method: 'POST',
  path: '/entries',
  ...FOR_UPLOADERS,
  embeddable: true,
  summary: 'Create an entry',
  description: 'Give it its file next, at /entries/{id}/content or /entries/{id}/import.',
  body: requestBody(
    {
      ...z.object(fields).partial().shape,
      name: fields.name,
      mediaType: z.enum(MEDIA_TYPES).optional().describe('Holds until its file says what it is.'),
    },
    { name: 'Opening keynote', tags: ['keynote'], metadata: { track: 'Main' } },
  ),
  status: 201,
  output: entry,
  async handle(call) {
    const { categoryIds = [], ownerId, ownerName, ...given } = call.body;
    const owner = callerAsOwner(call);
    const created = await stored.createEntry(call.scope, {
      ...given,
      ...owner,
      ...(await ownerChange(call, owner, { ownerId, ownerName })),
    });
    await placeInCategories(call.scope, created.id, categoryIds);
    return presentEntry(call, created);
  },
});

export const listEntries = operation({
  method: 'GET',
  path: '/entries',
  ...FOR_VIEWERS,
  embeddable: true,
  summary: 'List and search entries',
  description:
    'Pending, rejected and deleted entries are left out unless a filter asks for them. Without media:read or moderation:read you see playable entries and your own.',
  query: listQuery(search.entryListing, '-createdAt', {
    ...entryFilters,
    status: by.anyOf(z.enum(ENTRY_STATUSES)),
    moderationStatusNot: by.anyOf(z.enum(MODERATION_STATUSES)),
  }),
  output: listOf(entry),
  handle: async (call) =>
    listedEntries(call, await search.listEntries(call.scope, call.query, onlookerOf(call.caller))),
});

export const getEntry = operation({
  method: 'GET',
  path: '/entries/{id}',
  ...FOR_VIEWERS,
  embeddable: true,
  summary: 'Get an entry, with its flavors, thumbnails and captions',
  params: idParams,
  output: entry,
  handle: async (call) => presentEntry(call, await getSeenEntry(call, call.params.id)),
});

export const updateEntry = operation({
  method: 'PATCH',
  path: '/entries/{id}',
  permission: 'media:write',
  embeddable: true,
  orPermissions: ['media:upload', 'moderation:editMetadata', 'moderation:editCustomData'],
  summary: 'Change an entry',
  description: 'Tags, metadata and the categories in which it is active are replaced whole.',
  params: idParams,
  body: changesBody(fields, { description: 'What changed this year.' }),
  output: entry,
  async handle(call) {
    const { scope, caller, params, body } = call;
    const before = await lockSeenEntry(call, params.id);
    for (const field of mayChange(caller, before) ? [] : Object.keys(body)) {
      const needed = MODERATORS_NEED[field] ?? 'media:write';
      if (!may(caller, needed)) throw lacking(field, needed);
    }
    const { ownerId, ownerName, categoryIds, ...changes } = body;
    if (categoryIds) await placeInCategories(scope, before.id, categoryIds);
    const after = await stored.updateEntry(scope, before, {
      ...changes,
      ...(await ownerChange(call, before, { ownerId, ownerName })),
    });
    const isSeen = after.revision !== before.revision;
    return presentEntry(
      call,
      isSeen ? await reviewUnlessTrusted(call, after, 'Its name, description or tags were changed.') : after,
    );
  },
});

export const deleteEntry = operation({
  method: 'DELETE',
  path: '/entries/{id}',
  ...FOR_UPLOADERS,
  embeddable: true,
  summary: 'Delete an entry and its files',
  params: idParams,
  handle: async (call) => deletion.deleteEntry(call.scope, await lockChangeableEntry(call, call.params.id)),
});

const FLAVORS_WANTED = "In place of the account's flavorParamsIds.";

export const uploadEntryContent = operation({
  method: 'POST',
  path: '/entries/{id}/content',
  ...FOR_UPLOADERS,
  embeddable: true,
  summary: "Upload an entry's file in one request",
  description: 'An entry that has a file keeps it until the new one is ready.',
  params: idParams,
  query: z.strictObject({ flavorParamsIds: by.anyOf(integerIdText.pipe(flavorParamsId)).describe(FLAVORS_WANTED) }),
  body: uploadedFile,
  maxUploadBytes: MAX_MEDIA_BYTES,
  status: 202,
  output: entry,
  beforeUpload: (call) => lockChangeableEntry(call, call.params.id),
  async handle(call) {
    const { params, query, body } = call;
    const found = await lockChangeableEntry(call, params.id);
    return presentEntry(call, await ingest(call, found, { sourceKey: body.key }, query.flavorParamsIds));
  },
});

export const importEntryContent = operation({
  method: 'POST',
  path: '/entries/{id}/import',
  ...FOR_UPLOADERS,
  summary: "Take an entry's file from a URL, or from an upload in parts",
  params: idParams,
  body: requestBody(
    {
      url: fileUrl.optional(),
      uploadId: id.optional(),
      whenWhole: z.boolean().optional().describe('Waits for the rest of the upload, where it would be refused.'),
      flavorParamsIds: z.array(flavorParamsId).max(20).optional().describe(FLAVORS_WANTED),
    },
    { url: 'https://files.example.com/keynote.mp4' },
  ),
  status: 202,
  output: entry,
  refusals: [409],
  async handle(call) {
    const { scope, params, dependencies } = call;
    const { url, uploadId, whenWhole, flavorParamsIds } = call.body;
    // In this order, as when the last part arrives.
    const upload = uploadId && !url ? await lockUpload(scope, uploadId) : undefined;
    const found = await lockChangeableEntry(call, params.id);
    if (upload && whenWhole && ['empty', 'partial'].includes(statusOf(upload))) {
      await promiseUpload(scope, upload, { entryId: found.id, flavorParamsIds });
      return presentEntry(call, found);
    }
    const fromUrl = url && !uploadId && { sealedUrl: dependencies.secrets.seal(url) };
    const source = fromUrl || (upload && { partKeys: await takeUpload(scope, upload) });
    if (!source) throw invalidField('url', 'oneSource', 'Give either url or uploadId.');
    return presentEntry(call, await ingest(call, found, source, flavorParamsIds));
  },
});
