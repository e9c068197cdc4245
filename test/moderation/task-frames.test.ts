import { readFileSync } from 'node:fs';
import { ContentReviewer } from '../../adapters/moderation/content-reviewer.js';
import { Problem } from '../../domain/engine/problem.js';
import { keepHistory } from '../support/histories.js';
import { addModerator, finished, mailTo, profileWith, reasonsIn, submit } from '../support/moderation-tasks.js';
import { usePlatform } from '../support/platform.js';
import { awsError, startRekognition } from '../support/rekognition-server.js';
import { colourOf, findingsOf, videoWithInsert } from '../support/reviewing.js';

const aws = await startRekognition();
// The SDK reads its credentials from the process, and the worker runs in this one.
Object.assign(process.env, aws.settings);
const platform = usePlatform({ settings: aws.settings });
beforeEach(() => aws.reset());
afterEach(() => jest.restoreAllMocks());
afterAll(() => aws.close());

const STRICT_VIDEO = { policyIds: [4] };
const submitInsert = (terms = {}) =>
  submit(platform, { video: readFileSync(videoWithInsert()) }, { ...STRICT_VIDEO, ...terms });

test('Rekognition finds a two-second insert after a throttled try, and the category entry is rejected', async () => {
  aws.server.failNext(awsError('ThrottlingException'));
  aws.sees = (picture) => (colourOf(picture) === 'red' ? [[97, 'Violence > Graphic Violence > Blood & Gore']] : []);
  const { task, category } = await submitInsert();
  const { report } = await finished(platform.api, task);
  expect([findingsOf(report), await category.status()]).toEqual([[[21, 'Blood & Gore', [13]]], 'rejected']);
  expect([aws.server.requests.length, aws.pictures.length]).toEqual([3, 2]);
});

test('a video in which it sees nothing is activated, and one that it may not look at is not', async () => {
  const seen = await submitInsert();
  expect([(await finished(platform.api, seen.task)).outcome, await seen.category.status()]).toEqual(['pass', 'active']);
  aws.server.failNext(awsError('AccessDeniedException'));
  const unseen = await submitInsert();
  const reasons = reasonsIn(await finished(platform.api, unseen.task));
  expect([reasons, await unseen.category.status()]).toEqual([['badCredentials'], 'pending']);
});

test('a step that fails for good ends the task in error, and a bridge hands the entry to the moderators', async () => {
  const { api } = platform;
  // What a file or a service can cause leaves rules not checked, so the fault has to be put in.
  const error = { code: 'detectorBroke', message: 'The detector cannot go on.' };
  const reviewFrames = jest
    .spyOn(ContentReviewer.prototype, 'reviewFrames')
    .mockRejectedValue(new Problem('unprocessable', error.code, error.message));
  const moderator = await addModerator(api);
  const { id: profileId } = await profileWith(api, { bridge: true });
  const { entry, task, category } = await submitInsert({ profileId });
  expect(await api.until(task.path, { status: 'error' })).toMatchObject({
    report: null,
    error,
    actions: [{ effect: 'flagged' }],
  });
  expect([(await api.get('/moderation/queue')).items, await category.status()]).toMatchObject([
    [{ id: entry.id }],
    'pending',
  ]);
  expect((await mailTo(platform.relay, moderator, /attention/)).text).toContain(`Analysis ${task.id} failed.`);
  expect(reviewFrames).toHaveBeenCalledTimes(1);
  await keepHistory('step-failed', platform.runOf(task));
  expect((await platform.runOf(task).describe()).status.name).toBe('FAILED');
});
