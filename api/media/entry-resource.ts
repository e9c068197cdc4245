import { z } from 'zod';
import { readAssetsOf } from '../../db/media/assets.js';
import type { EntryRow } from '../../db/media/entries.js';
import { readActiveCategories } from '../../db/media/entry-descriptions.js';
import { readOwnerNames } from '../../db/media/entry-owners.js';
import { readIngests } from '../../db/media/ingests.js';
import type { Page, PageRequest } from '../../db/pagination.js';
import { theRow } from '../../db/database.js';
import type { AssetKind } from '../../domain/media/asset.js';
import { ENTRY_STATUSES, MEDIA_TYPES } from '../../domain/media/entry.js';
import { INGEST_STATUSES } from '../../domain/media/ingest.js';
import { isPlayable } from '../../domain/media/playable.js';
import { MODERATION_STATUSES } from '../../domain/moderation/moderation-status.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { mediaIngestContract } from '../../workflows/media/media-ingest.contract.js';
import {
  boundedRecord,
  EXAMPLE_ID,
  EXAMPLE_ROW,
  id,
  integerIdText,
  reason,
  resource,
  row,
  text,
  time,
  workflowLink,
} from '../http/fields.js';
import { by, listed } from '../http/lists.js';
import type { Call } from '../http/operation.js';
import { asset, EXAMPLE_ASSET, presentAsset } from './asset-resource.js';
import { isInsider } from './entry-access.js';

export const metadata = boundedRecord(
  z.string().min(1).max(100),
  z.union([text(10_000), z.number(), z.boolean(), z.array(text(1000)).max(200)]),
  200,
).describe('Your own fields.');

export const entry = resource(
  'Entry',
  {
    ...row,
    name: z.string(),
    description: z.string(),
    tags: z.array(z.string()),
    ownerId: z.uuid().nullable(),
    ownerName: z
      .string()
      .nullable()
      .describe(
        "A user's externalId or address, or the name of an owner who is no user. Shown to staff and the owner.",
      ),
    categories: z.array(z.object({ id: z.int(), fullName: z.string() })).describe('Those in which it is active.'),
    referenceId: z.string().nullable(),
    metadata,
    mediaType: z.enum(MEDIA_TYPES).nullable(),
    status: z.enum(ENTRY_STATUSES),
    duration: z.number().nullable().describe('In seconds.'),
    startsAt: time.nullable(),
    endsAt: time.nullable(),
    moderationStatus: z.enum(MODERATION_STATUSES),
    moderationCount: z.int().describe('Of pending flags.'),
    appealedAt: time.nullable().describe('Set while an appeal is open.'),
    isPlayable: z.boolean(),
    flavors: z.array(asset),
    thumbnails: z.array(asset),
    captions: z.array(asset),
    ingestStatus: z
      .enum(INGEST_STATUSES)
      .nullable()
      .describe('Of the latest file. A ready entry stays so while that is processed.'),
    error: reason(z.string()).nullable().describe('Why the latest file was not taken.'),
    workflow: workflowLink.nullable().describe('Of the latest ingest.'),
  },
  {
    ...EXAMPLE_ROW,
    name: 'Opening keynote',
    description: 'What changed this year.',
    tags: ['keynote'],
    ownerId: EXAMPLE_ID,
    ownerName: 'ana@example.com',
    categories: [{ id: 12, fullName: 'Talks>2027' }],
    referenceId: 'talk-1',
    metadata: { track: 'Main' },
    mediaType: 'video',
    status: 'ready',
    duration: 1802.4,
    startsAt: null,
    endsAt: null,
    moderationStatus: 'approved',
    moderationCount: 0,
    appealedAt: null,
    isPlayable: true,
    flavors: [EXAMPLE_ASSET],
    thumbnails: [],
    captions: [],
    ingestStatus: 'ready',
    error: null,
    workflow: { id: `ingest/${EXAMPLE_ID}`, url: null },
  },
);

const seconds = z.coerce.number<number>().min(0).max(1e9).optional();

export const entryFilters = {
  id: by.anyOf(id),
  idNot: by.anyOf(id),
  name: by.text,
  nameContains: by.text,
  search: by.text.describe('Words that must all occur in the name, description, tags or reference id.'),
  tag: by.anyOf(text(100)).describe('Any of these.'),
  allTags: by.anyOf(text(100)),
  metadata: z
    .preprocess(
      (given: string | string[]) => [given].flat(),
      z.array(text(1100).includes(':', 'Give field:value.')).max(20),
    )
    .optional()
    .describe('As field:value. Repeat it for several, which must all hold.'),
  ownerId: id.optional(),
  ownerName: by.eachOf(text(500)),
  referenceId: by.eachOf(text(1000)),
  categoryId: by.anyOf(integerIdText).describe('Active in any of these.'),
  allCategoryIds: by.anyOf(integerIdText),
  categoryName: by.eachOf(text(4000)).describe('Active in a category with any of these full names.'),
  withinCategoryId: by.anyOf(integerIdText).describe('Active in any of these, or below one.'),
  mediaType: by.anyOf(z.enum(MEDIA_TYPES)),
  moderationStatus: by.anyOf(z.enum(MODERATION_STATUSES)),
  hasCaptions: by.flag,
  durationFrom: seconds,
  durationTo: seconds,
  ...by.creation,
  ...by.update,
};

async function presentEntries(call: Call, rows: EntryRow[]) {
  const { scope, caller, dependencies } = call;
  const ids = rows.map((found) => found.id);
  const assets = await readAssetsOf(scope, ids);
  const places = await readActiveCategories(scope, ids);
  const ownerNameOf = await readOwnerNames(scope, rows);
  const ingests = await readIngests(
    scope,
    rows.flatMap(({ ingestId }) => ingestId ?? []),
  );
  return rows.map((found) => {
    const seesWork = isInsider(caller, found);
    const ingest = seesWork ? ingests.find((it) => it.id === found.ingestId) : undefined;
    const assetsOf = (kind: AssetKind) =>
      assets
        .filter((it) => it.entryId === found.id && it.kind === kind && (seesWork || it.status === 'ready'))
        .map((it) => presentAsset(call, it));
    return {
      ...found,
      ownerName: seesWork ? ownerNameOf(found) : null,
      categories: places.filter(({ entryId }) => entryId === found.id).map(({ category }) => category),
      isPlayable: isPlayable(found),
      flavors: assetsOf('flavor'),
      thumbnails: assetsOf('thumbnail'),
      captions: assetsOf('caption'),
      ingestStatus: ingest?.status ?? null,
      error: ingest?.error ?? null,
      workflow: ingest ? dependencies.temporal.linkTo(workflowIdOf(mediaIngestContract, ingest.id)) : null,
    };
  });
}

export async function presentEntry(call: Call, found: EntryRow) {
  return theRow(await presentEntries(call, [found]));
}

export async function listedEntries(call: Call<unknown, PageRequest<string>>, page: Page<EntryRow>) {
  return listed(call, { ...page, items: await presentEntries(call, page.items) });
}
