import { storeEntry } from '../stored-entries.js';

const ofEntry = async ({ platform, api }) => ({ params: (await storeEntry(platform, api)).id });

export const viewingExamples = {
  searchCaptions: () => ({ query: '?q=timer' }),
  answerFromCaptions: () => ({}),
  getAnalyticsSubject: async (context) => ({ query: `?entryId=${(await ofEntry(context)).params}` }),
  addLiveReaction: ofEntry,
  streamLiveReactions: async (context) => ({ ...(await ofEntry(context)), query: '?follow=false' }),
};
