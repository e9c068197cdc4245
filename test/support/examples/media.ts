import { SAMPLE_CAPTIONS, samplePicture, sampleVideo } from '../sample-media.js';
import { uniqueName } from '../shared-services.js';
import { storeAsset, storeEntry } from '../stored-entries.js';

/** The example of an operation whose path names an entry. */
export const ofEntry =
  (request = () => ({}), fields = {}) =>
  async ({ platform, api }) => ({ params: (await storeEntry(platform, api, fields)).id, ...request() });

const ofUpload =
  (request = {}) =>
  async ({ api }) => ({ params: (await api.post('/uploads', {})).id, ...request });
const ofCategory = async ({ api }) => ({
  params: (await api.post('/categories', { name: uniqueName(), moderation: true })).id,
});

async function ofFilledUpload(context) {
  const { params } = await ofUpload()(context);
  await context.api.upload(`/uploads/${params}/parts?offset=0`, 'bytes');
  return { params };
}

async function ofCaption({ platform, api }) {
  const caption = await storeAsset(platform, await storeEntry(platform, api), {
    kind: 'caption',
    content: SAMPLE_CAPTIONS,
  });
  return { params: caption.id };
}

const urlOfCaptions = async (context) => (await context.api.get(`/assets/${(await ofCaption(context)).params}`)).url;

async function addCategoryEntry(context) {
  return { ...(await ofCategory(context)), body: { entryId: (await ofEntry()(context)).params } };
}

async function ofCategoryEntry(context) {
  const { params, body } = await addCategoryEntry(context);
  await context.api.post(`/categories/${params}/entries`, body);
  return { params: [params, body.entryId] };
}

export const mediaExamples = {
  getEntry: ofEntry(),
  updateEntry: ofEntry(),
  deleteEntry: ofEntry(),
  uploadEntryContent: ofEntry(() => ({ raw: 'bytes' })),
  importEntryContent: ofEntry(),
  getUpload: ofUpload(),
  addUploadPart: ofUpload({ raw: 'bytes', query: '?offset=0' }),
  endUpload: ofUpload(),
  getUploadContent: ofFilledUpload,
  deleteUpload: ofUpload(),
  addCaption: ofEntry(() => ({ raw: SAMPLE_CAPTIONS })),
  addThumbnail: ofEntry(() => ({ raw: samplePicture().bytes })),
  addFlavor: ofEntry(() => ({ raw: sampleVideo().bytes, query: '?flavorParamsId=1' })),
  createAsset: ofEntry(),
  uploadAssetContent: async (context) => ({ ...(await ofCaption(context)), raw: SAMPLE_CAPTIONS }),
  importAssetContent: async (context) => ({
    ...(await ofCaption(context)),
    body: { url: await urlOfCaptions(context) },
  }),
  orderAsset: ofEntry(),
  getAsset: ofCaption,
  getAssetContent: ofCaption,
  getCaptionCues: ofCaption,
  updateAsset: ofCaption,
  deleteAsset: ofCaption,
  playFile: async (context) => ({ params: [context.api.accountId, `${(await ofCaption(context)).params}.vtt`] }),
  getPlayback: async (context) => ({ params: [context.api.accountId, (await ofEntry()(context)).params] }),
  getCategory: ofCategory,
  updateCategory: ofCategory,
  deleteCategory: ofCategory,
  addCategoryEntry,
  listCategoryEntries: ofCategory,
  listEntryCategories: ofEntry(),
  activateCategoryEntry: ofCategoryEntry,
  rejectCategoryEntry: ofCategoryEntry,
  removeCategoryEntry: ofCategoryEntry,
};
