// What the services of flavors, thumbnails and captions share.
import { notFound } from '../../../domain/engine/problem.js';
import type { AssetKind } from '../../../domain/media/asset.js';
import type { OutputOf } from '../../http/operation-runner.js';
import { createAsset, importAssetContent, uploadAssetContent } from '../../media/asset-uploads.js';
import * as ours from '../../media/assets.js';
import { getUploadContent } from '../../media/uploads.js';
import { action, Served, type Context } from '../protocol/action.js';
import { checked, fieldsOf, taken, type Fields } from '../protocol/fields.js';
import { BY_CREATION, BY_UPDATE, filterOf, listResponse, orderBy, pager } from '../protocol/lists.js';
import { optional, parameters } from '../protocol/parameters.js';
import { OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { enumOf, flag, integer, text, type Given, type Reader, type Wire } from '../protocol/values.js';
import { readEntry } from './entry.js';
import { ids } from './ids.js';
import { assetResource, type Content } from './resource.js';
import { without } from './unused-values.js';
import { UPLOAD_ERRORS } from './upload-token.js';

export type Asset = OutputOf<typeof ours.getAsset>;

const status = enumOf<Asset['status']>({ failed: -1, noContent: 0, queued: 1, ready: 2 });
const UNUSED_STATUSES = ['3', '4', '5', '6', '7', '8', '9'];

const { shown, derived } = fieldsOf<Asset>();

export const ASSET_FIELDS: Fields<Asset> = {
  id: shown('id', text),
  entryId: shown('entryId', text),
  ...OWNER_AND_TIMES,
  status: shown('status', status),
  size: shown('size', integer),
  sizeInBytes: shown('size', integer),
  // What a file is, is told by its content.
  fileExt: { ...checked(text), ...shown('extension', text) },
  description: derived(({ error }) => error?.message),
};

export const PICTURE_FIELDS: Fields<Asset> = { width: shown('width', integer), height: shown('height', integer) };

/** `bytes` is the size of the unit that the sizes are in. */
export const assetFilter = (own: Fields<never> = {}, bytes = 1) =>
  filterOf({
    idEqual: taken('id', ids),
    idIn: taken('id', ids),
    entryIdEqual: taken('entryId', ids),
    entryIdIn: taken('entryId', ids),
    statusEqual: taken('status', without(UNUSED_STATUSES, status.anyOf)),
    statusIn: taken('status', without(UNUSED_STATUSES, status.anyOf)),
    statusNotIn: taken('status', without(UNUSED_STATUSES, status.noneOf)),
    sizeGreaterThanOrEqual: taken('sizeFrom', { read: (given, name) => integer.read(given, name) * bytes }),
    sizeLessThanOrEqual: taken('sizeTo', { read: (given, name) => (integer.read(given, name) + 1) * bytes - 1 }),
    ...BY_CREATION,
    ...BY_UPDATE,
    orderBy: orderBy({ createdAt: 'createdAt', updatedAt: 'updatedAt', size: 'size' }),
    ...own,
  });

/** For an action that names an entry, and no asset. */
export const OF_AN_ENTRY = { errors: { notFound: 'ENTRY_ID_NOT_FOUND' } };

export const assetErrors = (code: string) => ({
  ...UPLOAD_ERRORS,
  'missing file': 'FILE_DOESNT_EXIST',
  entryNotReady: 'ORIGINAL_FLAVOR_ASSET_IS_MISSING',
  notFound: code,
});

export async function giveAssetContent({ call }: Context, id: string, content: Content): Promise<Asset> {
  const params = { id };
  if ('file' in content) return call(uploadAssetContent, { params, file: content.file });
  if (content.uploadId === undefined) return call(importAssetContent, { params, body: content });
  const upload = await call(getUploadContent, { params: { id: content.uploadId } });
  return call(uploadAssetContent, { params, file: upload.content as Exclude<typeof upload.content, string> });
}

interface Dialect {
  kind: AssetKind;
  /** Of the parameter that holds the object, as `thumbAsset`. */
  name: string;
  /** Of the parameter that holds the id, in those actions that do not call it `id`. */
  idName: string;
  listType: string;
  table: Reader<Given> & { write(asset: Asset): Wire };
  filter: Reader<Given>;
}

/** The actions for one kind of asset. Each service offers those that Kaltura's does. */
export function assetActions({ kind, name, idName, listType, table, filter }: Dialect) {
  async function read({ call }: Context, id: string): Promise<Asset> {
    const found = await call(ours.getAsset, { params: { id } });
    return found.kind === kind ? found : notFound(kind);
  }

  const byId = (run: (found: Asset, context: Context) => Promise<Wire | Served | void>) =>
    action({
      takes: parameters({ [idName]: text }),
      run: async (given, context) => run(await read(context, given[idName] ?? ''), context),
    });

  const usual = {
    add: action({
      ...OF_AN_ENTRY,
      takes: parameters<Record<string, Reader<unknown>>>({ entryId: text, [name]: table }),
      async run(given, { call }) {
        const body = { ...(given[name] as Given), kind };
        return table.write(await call(createAsset, { params: { id: given.entryId as string }, body }));
      },
    }),
    setContent: action({
      takes: parameters({ id: text, contentResource: assetResource }),
      run: async ({ id, contentResource }, context) =>
        table.write(await giveAssetContent(context, (await read(context, id)).id, contentResource)),
    }),
    get: byId(async (found) => table.write(found)),
    list: action({
      takes: parameters({ filter: optional(filter), pager }),
      run: async (given, { list }) =>
        listResponse(listType, await list(ours.listAssets, { query: { ...given.filter, kind } }, given.pager), table),
    }),
    update: action({
      takes: parameters<Record<string, Reader<unknown>>>({ id: text, [name]: table }),
      async run(given, context) {
        const found = await read(context, given.id as string);
        // An asset that was read comes back whole, with fields that cannot be set to what they are.
        const changes = Object.entries(given[name] as Given).filter(([key, it]) => it !== found[key as keyof Asset]);
        if (changes.length === 0) return table.write(found);
        const input = { params: { id: found.id }, body: Object.fromEntries(changes) };
        return table.write(await context.call(ours.updateAsset, input));
      },
    }),
    delete: byId(({ id }, { call }) => call(ours.deleteAsset, { params: { id } })),
    getUrl: action({
      takes: parameters({ id: text, forceProxy: optional(flag), useCdn: optional(flag) }),
      run: async ({ id }, context) => (await read(context, id)).url ?? notFound('file'),
    }),
  };

  return {
    usual,
    setAsDefault: byId(async ({ id }, { call }) => {
      await call(ours.updateAsset, { params: { id }, body: { isDefault: true } });
    }),
    serve: byId(async ({ id }, { call }) => new Served(await call(ours.getAssetContent, { params: { id } }))),
    byEntry: (isWanted = (_asset: Asset) => true) =>
      action({
        ...OF_AN_ENTRY,
        takes: parameters({ entryId: text }),
        run: async ({ entryId }, context) =>
          (await readEntry(context, entryId))[`${kind}s`].filter(isWanted).map((it) => table.write(it)),
      }),
  };
}
