// The services `media` and `baseEntry`, which differ in little but the names of their parameters.
import { listCategories } from '../../media/categories.js';
import * as ours from '../../media/entries.js';
import { moderationActions } from '../moderation/entry-moderation.js';
import { action, type Context, type Service } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';
import { listResponse, pager } from '../protocol/lists.js';
import { file, optional, parameters } from '../protocol/parameters.js';
import { byIdAction, listAction } from '../protocol/usual-actions.js';
import { only, text, type Given, type Reader } from '../protocol/values.js';
import { entryFilter } from './entry-filter.js';
import { entry, entryType, readEntry } from './entry.js';
import { ids } from './ids.js';
import { entryResource, type Content, type Source } from './resource.js';
import { addThumbnailFrom } from './thumb-asset.js';
import { UPLOAD_ERRORS } from './upload-token.js';

const LATEST_VERSION = -1;

/** An entry that is read and sent back has both `categories` and `categoriesIds`. The ids hold. */
async function withCategoryIds({ list }: Context, { categoryNames, ...fields }: Given): Promise<Given> {
  if (!Array.isArray(categoryNames) || fields.categoryIds) return fields;
  const categoryIds: number[] = [];
  for (const fullName of categoryNames as string[]) {
    const [found] = (await list(listCategories, { query: { fullName } })).items;
    categoryIds.push(
      found?.id ?? refuse('CATEGORY_NOT_FOUND', 'categories', `There is no "${fullName}". Add it first.`),
    );
  }
  return { ...fields, categoryIds };
}

const giveContent = ({ call }: Context, id: string, source: Source) =>
  call(ours.importEntryContent, { params: { id }, body: { ...source, whenWhole: true } });

/** An entry whose file is refused is not left behind. */
async function add(context: Context, fields: Given, source?: Source) {
  const body = { name: 'Untitled', ...(await withCategoryIds(context, fields)) };
  const added = await context.call(ours.createEntry, { body });
  try {
    return entry.write(source ? await giveContent(context, added.id, source) : added);
  } catch (error) {
    await context.call(ours.deleteEntry, { params: { id: added.id } });
    throw error;
  }
}

const setContent = action({
  takes: parameters({ entryId: text, resource: entryResource }),
  run: async ({ entryId, resource }, context) => entry.write(await giveContent(context, entryId, resource)),
});

function updateAction(name: string) {
  return action({
    takes: parameters<Record<string, Reader<unknown>>>({ entryId: text, [name]: entry }),
    async run(given, context) {
      // It comes back with an entry that was read, and only the file can change it.
      const changes = { ...(given[name] as Given), mediaType: undefined };
      const body = await withCategoryIds(context, changes);
      return entry.write(await context.call(ours.updateEntry, { params: { id: given.entryId as string }, body }));
    },
  });
}

async function setThumbnail(context: Context, entryId: string, content: Content) {
  await addThumbnailFrom(context, entryId, content, { isDefault: true });
  return entry.write(await readEntry(context, entryId));
}

const sharedActions = {
  get: action({
    takes: parameters({ entryId: text, version: optional(only(LATEST_VERSION)) }),
    run: async ({ entryId }, context) => entry.write(await readEntry(context, entryId)),
  }),
  count: action({
    takes: parameters({ filter: optional(entryFilter) }),
    run: async ({ filter }, { list }) =>
      (await list(ours.listEntries, { query: filter }, { offset: 0, limit: 1 })).total,
  }),
  addContent: setContent,
  updateContent: setContent,
  updateThumbnailJpeg: action({
    takes: parameters({ entryId: text, fileData: file }),
    run: ({ entryId, fileData }, context) => setThumbnail(context, entryId, { file: fileData.content }),
  }),
  updateThumbnailFromUrl: action({
    takes: parameters({ entryId: text, url: text }),
    run: ({ entryId, url }, context) => setThumbnail(context, entryId, { url }),
  }),
  delete: byIdAction(ours.deleteEntry, undefined, 'entryId'),
  ...moderationActions,
};

const errors = { ...UPLOAD_ERRORS, notFound: 'ENTRY_ID_NOT_FOUND', unknownCategory: 'CATEGORY_NOT_FOUND' };

export const media: Service = {
  errors,
  actions: {
    add: action({ takes: parameters({ entry }), run: (given, context) => add(context, given.entry) }),
    addFromUploadedFile: action({
      takes: parameters({ mediaEntry: entry, uploadTokenId: text }),
      run: ({ mediaEntry, uploadTokenId }, context) => add(context, mediaEntry, { uploadId: uploadTokenId }),
    }),
    addFromUrl: action({
      takes: parameters({ mediaEntry: entry, url: text }),
      run: ({ mediaEntry, url }, context) => add(context, mediaEntry, { url }),
    }),
    list: listAction(ours.listEntries, 'KalturaMediaListResponse', entry, entryFilter),
    update: updateAction('mediaEntry'),
    ...sharedActions,
  },
};

const BASE_LIST = 'KalturaBaseEntryListResponse';

export const baseEntry: Service = {
  errors,
  actions: {
    add: action({
      takes: parameters({ entry, type: optional(entryType) }),
      run: (given, context) => add(context, given.entry),
    }),
    addFromUploadedFile: action({
      takes: parameters({ entry, uploadTokenId: text, type: optional(entryType) }),
      run: (given, context) => add(context, given.entry, { uploadId: given.uploadTokenId }),
    }),
    list: listAction(ours.listEntries, BASE_LIST, entry, entryFilter),
    listByReferenceId: action({
      takes: parameters({ refId: text, pager }),
      run: async (given, { list }) =>
        listResponse(
          BASE_LIST,
          await list(ours.listEntries, { query: { referenceId: given.refId } }, given.pager),
          entry,
        ),
    }),
    getByIds: action({
      takes: parameters({ entryIds: ids }),
      async run({ entryIds: id }, { list }) {
        const query = { id, moderationStatusNot: 'deleted' };
        const { items } = await list(ours.listEntries, { query }, { offset: 0, limit: Math.max(id.length, 1) });
        return items.map((it) => entry.write(it));
      },
    }),
    update: updateAction('baseEntry'),
    ...sharedActions,
  },
};
