import { counted } from '../../domain/engine/wording.js';
import { startPortal } from './portal.js';
import { sampleCaptions, sampleVideo } from './sample-video.js';
import { until, type Chapter, type Tour } from './tour.js';

/** Policy 5, the one that the detectors can pass with no key. */
const CATALOG_ITEM = 3;

/** Makes every upload wait for an analysis, which approves it if it is clean. */
export async function moderateEveryUpload({ api }: Pick<Tour, 'api'>): Promise<void> {
  await api('PATCH /accounts/{id}', {
    params: { id: 'current' },
    body: { settings: { moderateContent: true, flavorParamsIds: [1] } },
  });
  await api('POST /moderation/profiles', {
    body: { name: 'Every upload', bridge: true, rules: [{ on: ['entryReady'], catalogItemIds: [CATALOG_ITEM] }] },
  });
}

/** Gives the id of the entry that has passed. */
export async function walkModeration({ api, instance }: Tour): Promise<{ chapter: Chapter; entryId: string }> {
  await moderateEveryUpload({ api });
  const file = await sampleVideo({ seconds: 3, size: '640x360' }, instance.ffmpegPath);

  async function moderate(name: string, isClean: boolean) {
    const description = 'A test pattern, made by the demo.';
    const params = { id: (await api('POST /entries', { body: { name, description } })).id };
    await api('POST /entries/{id}/captions', { params, query: { language: 'en' }, body: sampleCaptions(isClean) });
    await api('POST /entries/{id}/content', { params, body: file });
    const { outcome, report, workflow } = await until(
      `the analysis of "${name}"`,
      async () => (await api('GET /moderation/tasks', { query: { entryId: params.id } })).items[0],
      ({ status }) => status === 'ready',
    );
    const { moderationStatus } = await api('GET /entries/{id}', { params });
    const findings = report?.violations.map(({ text }) => text).join(', ') || 'nothing';
    const line = `In "${name}" the analysis found ${findings}. Its outcome is ${outcome}, and the video is ${moderationStatus}.`;
    return { entryId: params.id, line, workflow };
  }

  const [clean, leaky] = await Promise.all([moderate('Sample keynote', true), moderate('Sample payment talk', false)]);
  const lines = [clean.line, leaky.line, "That one waits for you in the console's Moderation."];
  return {
    entryId: clean.entryId,
    chapter: { title: 'Two moderated videos', lines, runs: [clean.workflow, leaky.workflow] },
  };
}

export async function walkDistribution({ api }: Tour, entryId: string): Promise<Chapter> {
  const portal = await startPortal();
  const name = 'Sample portal';
  const { id: genericProviderId } = await api('POST /distribution/generic-providers', { body: { name } });
  await api('POST /distribution/generic-actions', {
    body: {
      genericProviderId,
      action: 'submit',
      protocol: 'http',
      serverAddress: portal.url,
      remotePath: '/videos',
      resultsParser: 'xpath',
      resultsTransformer: '/id',
    },
  });
  const { id: distributionProfileId } = await api('POST /distribution/profiles', {
    body: {
      name,
      providerType: 'generic',
      status: 'enabled',
      settings: { genericProviderId },
      // So that the other video follows, if the user approves it.
      submitEnabled: 'automatic',
      distributeTrigger: 'moderationApproved',
    },
  });
  const find = async () => (await api('GET /entry-distributions', { query: { entryId: [entryId] } })).items[0];
  await api('POST /entry-distributions', { body: { entryId, distributionProfileId, submit: true } }).catch(
    async (error: unknown) => {
      // The approval is so fresh that the profile may have taken the entry up by itself.
      if (!(await find())) throw error;
    },
  );
  const { remoteId, workflow } = await until('the distribution', find, ({ status }) => status === 'ready');
  return {
    title: 'A distribution',
    lines: [
      `A pretend partner was busy at first. After ${counted(portal.posts(), 'attempt')} it has the keynote as ${remoteId}.`,
      `What it got: ${portal.url}`,
    ],
    runs: [workflow],
  };
}
