import {
  accept,
  assign,
  createConference,
  createSlot,
  createTrack,
  decide,
  SAMPLE_PDF,
  submitTalk,
} from '../conference.js';
import { sampleSchedule } from '../frab-samples.js';
import { createTemplate } from '../sending.js';
import { uniqueName } from '../shared-services.js';

const createLabel = (api) => api.post('/labels', { name: uniqueName('label') });

async function newTalk(api, speakerId = 'speaker@x.test') {
  await createConference(api);
  return submitTalk(api, { speakerId });
}

async function newSlot(api) {
  await createConference(api);
  return createSlot(api, await createTrack(api));
}

async function newJob(api) {
  await newTalk(api);
  return api.post('/ai/create-labels');
}

async function publishedTalk(api) {
  const talk = await accept(api, await newTalk(api, `${uniqueName()}@x.test`));
  await assign(api, await createSlot(api, await createTrack(api)), talk);
  return talk;
}

const idOf =
  (make) =>
  async ({ api }) => ({ params: (await make(api)).id });
const inConference = async ({ api }) => (await createConference(api), {});
const [ofConference, ofTalk, ofSlot, ofJob, ofLabel] = [createConference, newTalk, newSlot, newJob, createLabel].map(
  idOf,
);
const ofTrack = idOf(async (api) => (await createConference(api), createTrack(api)));
const ofOffer = idOf(async (api) => decide(api, await newTalk(api), 'pending'));

async function ofRatedTalk({ api }) {
  const { id } = await newTalk(api);
  await api.post(`/talks/${id}/rate`, { rating: 3 });
  return { params: id };
}

async function ofSlides({ api }) {
  const { id } = await newTalk(api);
  await api.upload(`/talks/${id}/upload-slides`, SAMPLE_PDF);
  return { params: id };
}

const invitationToken = async (api) => (await api.post(`/talks/${(await newTalk(api)).id}/invitation`)).token;

export const conferenceExamples = {
  createConference: () => ({}),
  listConferences: inConference,
  getActiveConference: inConference,
  getConference: ofConference,
  updateConference: ofConference,
  deleteConference: ofConference,
  releaseDecisions: ofConference,
  importSchedule: () => ({ raw: sampleSchedule() }),

  submitTalk: async ({ api }) => (await createConference(api), { body: { speakerId: 'speaker@x.test' } }),
  listTalks: ofTalk,
  getTalk: ofTalk,
  updateTalk: ofTalk,
  deleteTalk: ofTalk,
  changeTalkState: ofTalk,
  withdrawTalk: ofTalk,
  moveAcceptanceDeadline: ofOffer,
  respondToOffer: ofOffer,
  getOfferByLink: () => ({ query: '?token=none' }),
  respondByLink: () => ({}),

  addSpeaker: ofTalk,
  async removeSpeaker({ api }) {
    const { id, speakers } = await api.post(`/talks/${(await newTalk(api)).id}/speakers`, { fullName: 'Ben' });
    return { params: [id, speakers[1].id] };
  },
  inviteCoSpeakers: ofTalk,
  getTalkInvitation: async ({ api }) => ({ query: `?token=${await invitationToken(api)}` }),
  joinTalk: async ({ api }) => ({ body: { token: await invitationToken(api) } }),

  uploadSlides: async (context) => ({ ...(await ofTalk(context)), raw: SAMPLE_PDF }),
  downloadSlides: ofSlides,
  deleteSlides: ofSlides,

  rateTalk: ofTalk,
  getOwnRating: ofRatedTalk,
  deleteOwnRating: ofRatedTalk,
  listRatings: ofRatedTalk,

  createLabel: () => ({}),
  listLabels: ofLabel,
  getLabel: ofLabel,
  updateLabel: ofLabel,
  deleteLabel: ofLabel,
  listTalkLabels: ofTalk,
  addTalkLabels: async (context) => ({
    ...(await ofTalk(context)),
    body: { labelIds: [(await createLabel(context.api)).id] },
  }),
  async removeTalkLabel({ api }) {
    const [talk, label] = [await newTalk(api), await createLabel(api)];
    await api.post(`/talks/${talk.id}/labels`, { labelIds: [label.id] });
    return { params: [talk.id, label.id] };
  },

  autoTag: inConference,
  proposeLabels: inConference,
  listLabellingJobs: ofJob,
  getLabellingJob: ofJob,
  listLabelSuggestions: ofJob,
  cancelLabellingJob: ofJob,
  async applyLabellingJob({ platform, api }) {
    const { id } = await newJob(api);
    await platform.sql`update labelling_jobs set status = 'completed', suggested_labels = '[]' where id = ${id}`;
    return { params: id };
  },

  createTrack: inConference,
  listTracks: ofTrack,
  getTrack: ofTrack,
  updateTrack: ofTrack,
  deleteTrack: ofTrack,
  createSlot: async (context) => ({ body: { trackId: (await ofTrack(context)).params } }),
  listSlots: ofSlot,
  getSlot: ofSlot,
  moveSlot: ofSlot,
  deleteSlot: ofSlot,
  async assignTalk({ api }) {
    const talk = await accept(api, await newTalk(api));
    return { params: (await createSlot(api, await createTrack(api))).id, body: { talkId: talk.id } };
  },
  unassignTalk: ofSlot,
  getSchedule: inConference,
  getScheduleFile: async ({ api }) => ({
    params: [api.accountId, (await publishedTalk(api)).conferenceId, 'schedule.xml'],
  }),
  followTalk: idOf(publishedTalk),
  unfollowTalk: idOf(publishedTalk),

  async sendToSpeakers({ api }) {
    await accept(api, await newTalk(api));
    return { body: { templateId: (await createTemplate(api, { subject: 'Hello', body: '{{talk_title}}' })).id } };
  },
};
