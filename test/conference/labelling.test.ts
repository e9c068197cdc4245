import { parseConfig } from '../../runtime/config.js';
import { isInstalled } from '../../runtime/optional-installs.js';
import { startLanguageModel } from '../support/language-model-server.js';
import { conferenceSteps, createConference } from '../support/conference.js';
import { eventually } from '../support/eventually.js';
import { keepHistory } from '../support/histories.js';
import { usePlatform } from '../support/platform.js';

const model = await startLanguageModel();
const platform = usePlatform({ timeSkipping: true, settings: model.settings.anthropic });
const { talkBy } = conferenceSteps(platform);
const hasEmbeddings = isInstalled('embeddings', parseConfig({})) || process.env.CI;
afterAll(() => model.close());

const TALKS = {
  'Postgres indexes explained': 'Which index makes a Postgres query fast, and how the planner of the database chooses.',
  'Scaling Postgres replicas': 'Streaming replication, failover and lag in a large Postgres database, with numbers.',
  'Kubernetes operators at home': 'Writing a controller that keeps containers running in a small Kubernetes cluster.',
  'Debugging Kubernetes networks':
    'Where packets go between the containers of a Kubernetes cluster, and why they stop.',
};

beforeEach(async () => {
  model.reset();
  await createConference(platform.api);
  for (const [title, shortSummary] of Object.entries(TALKS)) await talkBy('Ana', { title, shortSummary });
});

const createLabels = (...names) => Promise.all(names.map((name) => platform.api.post('/labels', { name })));
const labelsByTalk = async () =>
  (await platform.api.get('/talks?sort=submittedAt')).items.map(({ labels }) => labels.map(({ name }) => name).join());
const ended = (job, status = 'completed') => platform.api.until(`/ai/jobs/${job.id}`, { status });
const run = async (path, body?, status?) => ended(await platform.api.post(path, body), status);
const untilHeld = (job) =>
  eventually(async () => expect((await platform.runOf(job).query('standing')).details).toMatch('busy or away'));
const givesAll =
  (...labels) =>
  ({ input }) => ({ talks: JSON.parse(input).talks.map(({ number }) => ({ number, labels })) });

describe('with no key', () => {
  test('keywords give each talk the label that it speaks of, once', async () => {
    await createLabels('Postgres', 'Kubernetes', 'Gardening');
    const job = await run('/ai/auto-tag', { method: 'keywords' });
    expect(job).toMatchObject({ talksTotal: 4, talksAnalyzed: 4, labelsApplied: 4, labelsCreated: 0 });
    expect(await labelsByTalk()).toEqual(['Postgres', 'Postgres', 'Kubernetes', 'Kubernetes']);
    expect([(await run('/ai/auto-tag', { method: 'keywords' })).labelsApplied, model.asked]).toEqual([0, []]);
    await keepHistory('labelled', platform.runOf(job));
  });

  test('an account with no labels gets them from its talks', async () => {
    const job = await run('/ai/auto-tag', { method: 'keywords' });
    expect(await labelsByTalk()).toEqual(['Postgres', 'Postgres', 'Kubernetes', 'Kubernetes']);
    expect((await platform.api.get('/labels?isAiGenerated=true')).total).toBe(2);
    await keepHistory('created-and-labelled', platform.runOf(job));
  });

  test('suggestions change nothing until they are applied, to all talks or to some', async () => {
    const { api } = platform;
    const proposal = await run('/ai/create-labels', { method: 'keywords' });
    expect(
      proposal.suggestedLabels.map(({ name, relatedTalkIds }) => `${name} ${relatedTalkIds.length}`).toSorted(),
    ).toEqual(['Kubernetes 2', 'Postgres 2']);
    expect((await api.get('/labels')).total).toBe(0);
    await createLabels('Postgres');
    const job = await run('/ai/auto-tag', { method: 'keywords', apply: false });
    const [first] = (await api.get(`/ai/jobs/${job.id}/suggestions`)).items;
    expect([first, await labelsByTalk()]).toMatchObject([
      { suggestedLabels: ['Postgres'], applied: false },
      ['', '', '', ''],
    ]);
    await api.post(`/ai/jobs/${job.id}/apply`, { talkIds: [first.talkId] });
    expect(await labelsByTalk()).toEqual(['Postgres', '', '', '']);
    expect((await api.post(`/ai/jobs/${proposal.id}/apply`)).labelsCreated).toBe(1);
  });
});

(hasEmbeddings ? describe : describe.skip)('with the embeddings installed', () => {
  test('the embedding model finds a label whose words no talk uses', async () => {
    await createLabels('SQL', 'Docker', 'Gardening');
    await run('/ai/auto-tag', { method: 'embeddings' });
    expect(await labelsByTalk()).toEqual(['SQL', expect.stringContaining('SQL'), 'Docker', 'Docker']);
  });
});

describe('with a language model', () => {
  test('it is the default, sees no speaker, and can give only labels that exist', async () => {
    await createLabels('Postgres');
    model.reply = givesAll('postgres ', 'Made up');
    expect(await run('/ai/auto-tag')).toMatchObject({ method: 'languageModel', labelsApplied: 4 });
    expect(await labelsByTalk()).toEqual(Array(4).fill('Postgres'));
    expect(model.asked).toHaveLength(1);
    expect(model.asked[0].input).not.toMatch(/ana@/);
  });

  test('its proposals are created without repeats', async () => {
    await createLabels('Postgres');
    model.reply = () => ({
      labels: ['POSTGRES', 'Clusters', 'clusters'].map((name) => ({
        name,
        description: 'Of many machines.',
        talks: [3, 4, 99],
      })),
    });
    const job = await run('/ai/create-labels', { createLabels: true });
    expect(job).toMatchObject({
      labelsCreated: 1,
      suggestedLabels: [{ name: 'Clusters', relatedTalkIds: [expect.any(String), expect.any(String)] }],
    });
    await keepHistory('proposed', platform.runOf(job));
  });

  test('progress shows, a busy model is left alone as long as it asks, and no talk is read twice', async () => {
    const { api, clock } = platform;
    await createLabels('Postgres');
    await Promise.all(Array.from({ length: 21 }, () => talkBy('Ana')));
    model.reply = givesAll('Postgres');
    model.server.failNext({ status: 429, headers: { 'retry-after': '600' } }, { when: () => model.asked.length === 1 });
    const job = await api.post('/ai/auto-tag');
    await untilHeld(job);
    await clock.sleep(540_000);
    expect(await api.get(`/ai/jobs/${job.id}`)).toMatchObject({
      status: 'processing',
      talksTotal: 25,
      talksAnalyzed: 20,
    });
    await clock.sleep(60_000);
    expect((await ended(job)).labelsApplied).toBe(25);
    expect(model.asked.map(({ input }) => JSON.parse(input).talks.length)).toEqual([20, 5]);
    await keepHistory('model-busy', platform.runOf(job));
  });

  test('a wrong key fails the job and its run', async () => {
    await createLabels('Postgres');
    model.server.failNext({
      status: 401,
      body: { type: 'error', error: { type: 'authentication_error', message: 'invalid x-api-key' } },
    });
    const job = await run('/ai/auto-tag', {}, 'failed');
    expect(job.error.message).toMatch('refused the credentials');
    await keepHistory('failed', platform.runOf(job));
    expect((await platform.runOf(job).describe()).status.name).toBe('FAILED');
  });

  test('a job that waits for its model can be canceled', async () => {
    await createLabels('Postgres');
    model.server.failNext({ status: 429, headers: { 'retry-after': '600' } });
    const job = await platform.api.post('/ai/auto-tag');
    await untilHeld(job);
    expect((await platform.api.post(`/ai/jobs/${job.id}/cancel`)).status).toBe('canceled');
    await eventually(async () => expect((await platform.runOf(job).describe()).status.name).toBe('COMPLETED'));
    await keepHistory('canceled', platform.runOf(job));
  });
});
