import { createProfile, genericProfile } from '../support/distributing.js';
import { startFacebook } from '../support/facebook-server.js';
import { eventually } from '../support/eventually.js';
import { startHttpPartner } from '../support/http-partner.js';
import { useDistributionServices } from '../support/kaltura-distribution.js';
import { expectException } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { ingested } from '../support/sample-media.js';
import { storeEntry } from '../support/stored-entries.js';
import { startYoutube } from '../support/youtube-server.js';

const platform = usePlatform();
const kaltura = useDistributionServices(platform);
let portal, youtube;
beforeAll(async () => void ([portal, youtube] = [await startHttpPartner(), await startYoutube()]));
beforeEach(() => void [portal.reset(), youtube.reset()]);
afterAll(() => Promise.all([portal.close(), youtube.close()]));

const TYPED = { objectType: 'KalturaEntryDistribution' };
const FILTER = { objectType: 'KalturaEntryDistributionFilter' };
const YOUTUBE = { objectType: 'KalturaYoutubeApiDistributionProfile' };

const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;
const portalProfile = (fields = {}) => genericProfile(platform.api, portal.actions(), fields);
const channel = () => createProfile(platform.api, 'youtube', youtube.settings());
const newEntry = (fields = {}) => storeEntry(platform, platform.api, fields);
const call = (action, given?) => kaltura.distributions.call(action, given);
const attempt = (action, given?) => kaltura.distributions.attempt(action, given);
const until = (id, expected) => kaltura.distributions.until(id, expected);
const submit = (id) => call('submitAdd', { id, submitWhenReady: true });
const served = async (action, id, actionType = 1) =>
  (await kaltura.distributions.send(action, { id, actionType })).text();

async function bind(profile?, fields = {}) {
  const ids = { entryId: (await newEntry()).id, distributionProfileId: (profile ?? (await portalProfile())).id };
  return attempt('add', { entryDistribution: { ...TYPED, ...ids, ...fields } });
}

async function distributed(profile?) {
  const { id } = await submit((await bind(profile)).id);
  return until(id, { status: 2 });
}

async function refused() {
  portal.failNext({ status: 422, body: '<error>Too dull</error>' });
  const { id } = await submit((await bind()).id);
  return until(id, { status: 7 });
}

test('ref §6.2 and §6.6: a new distribution is pending, and is read back', async () => {
  const [entry, profile] = [await newEntry(), await portalProfile()];
  const added = await bind(profile, { entryId: entry.id });
  expect(added).toMatchObject({
    ...TYPED,
    id: expect.any(Number),
    partnerId: kaltura.partner.partnerId,
    entryId: entry.id,
    distributionProfileId: profile.id,
    status: 0,
    dirtyStatus: 0,
    sunStatus: 2,
    validationErrors: [],
  });
  expect(await call('get', { id: added.id })).toEqual(added);
  expectException(await bind(profile, { entryId: entry.id }), 'ENTRY_DISTRIBUTION_ALREADY_EXISTS');
});

test('ref §6.3: validation names what is missing', async () => {
  const dimensions = { width: 100, height: 75 };
  const profile = await portalProfile({ requiredFlavorParamsIds: [0], requiredThumbDimensions: [dimensions] });
  const { id } = await bind(profile, { entryId: (await newEntry({ assets: [] })).id });
  expect(await call('validate', { id })).toMatchObject({
    id,
    status: 0,
    validationErrors: [
      {
        objectType: 'KalturaDistributionValidationErrorMissingFlavor',
        action: 1,
        errorType: 1,
        flavorParamsId: '0',
        description: expect.stringMatching(/flavor/),
      },
      { objectType: 'KalturaDistributionValidationErrorMissingThumbnail', errorType: 2, dimensions },
    ],
  });
});

test("an optional flavor of Kaltura's is passed over, unless the profile names no other", async () => {
  const errorsWith = async (optionalFlavorParamsIds) =>
    (await call('validate', { id: (await bind(await portalProfile({ optionalFlavorParamsIds }))).id }))
      .validationErrors;
  expect(await errorsWith([487_041, 0])).toEqual([]);
  expect(await errorsWith([487_041])).toMatchObject([{ errorType: 5, description: expect.stringMatching(/487041/) }]);
});

test('ref §6.4: a submit goes from submitting to ready, with the remote id', async () => {
  const { id } = await bind();
  expect(await submit(id)).toMatchObject({ id, status: 4 });
  await until(id, { status: 2, remoteId: 'v1', dirtyStatus: 0, submittedAt: expect.any(Number) });
  expect(portal.objects.size).toBe(1);
});

test('ref §6.4: only submitWhenReady queues an entry that is not ready', async () => {
  const entry = await platform.api.post('/entries', { name: 'No file yet' });
  const { id } = await bind(undefined, { entryId: entry.id });
  for (const submitWhenReady of [false, undefined])
    expectException(await attempt('submitAdd', { id, submitWhenReady }), 'ENTRY_NOT_READY');
  expect(await submit(id)).toMatchObject({ status: 1, dirtyStatus: 1 });
});

test('ref §6.5: distributions are listed, all or by entry, profile and status', async () => {
  const ready = await distributed();
  const [sunrise, sunset] = [inSeconds(100), inSeconds(200)];
  const pending = await bind(undefined, { sunrise, sunset });
  expect(await call('list')).toMatchObject({
    objects: [pending, { id: ready.id }],
    totalCount: 2,
    objectType: 'KalturaEntryDistributionListResponse',
  });
  const expectations: [object, any[]][] = [
    [{ entryIdEqual: pending.entryId }, [pending]],
    [{ entryIdEqual: '1_abc123' }, []],
    [{ distributionProfileIdEqual: ready.distributionProfileId }, [ready]],
    [{ statusEqual: 2 }, [ready]],
    [{ statusEqual: 0 }, [pending]],
    [{ statusIn: '0,2', orderBy: '+sunrise' }, [ready, pending]],
    [{ orderBy: '+sunset' }, [pending, ready]],
    [{ orderBy: '+submittedAt' }, [ready, pending]],
    [{ dirtyStatusEqual: 3 }, []],
    [{ sunriseGreaterThanOrEqual: sunrise }, [pending]],
    [{ sunsetLessThanOrEqual: sunset - 1 }, []],
    [{ submittedAtGreaterThanOrEqual: ready.submittedAt, submittedAtLessThanOrEqual: ready.submittedAt }, [ready]],
    [{ submittedAtGreaterThanOrEqual: ready.submittedAt + 1 }, []],
    [{ submittedAtLessThanOrEqual: ready.submittedAt - 1 }, []],
  ];
  for (const [filter, found] of expectations)
    expect([filter, await kaltura.distributions.idsFor({ ...FILTER, ...filter })]).toEqual([
      filter,
      found.map(({ id }) => id),
    ]);
});

test('ref §6.7: an update moves sunrise and sunset, and chooses assets', async () => {
  const entry = await newEntry();
  const added = await bind(undefined, { entryId: entry.id });
  const update = (fields) => attempt('update', { id: added.id, entryDistribution: { ...TYPED, ...fields } });
  const window = { sunrise: inSeconds(3600), sunset: inSeconds(7200) };
  expect(await update(window)).toMatchObject({ ...window, sunStatus: 1 });
  const chosen = { flavorAssetIds: entry.assets[0].id, thumbAssetIds: entry.assets[1].id };
  expect(await update({ ...added, ...chosen })).toMatchObject({ ...window, ...chosen });
  expect(await update({ sunrise__null: '', flavorAssetIds: '' })).not.toHaveProperty('sunrise');
  expect(await platform.api.get(`/entry-distributions/${added.id}`)).toMatchObject({ flavorAssetIds: null });
  expectException(await update({ entryId: (await newEntry()).id }), 'PROPERTY_VALIDATION_NOT_UPDATABLE', /entryId/);
});

test('ref §6.8 and §7.4: an edit makes it dirty, and submitUpdate sends the change', async () => {
  const { id, entryId } = await distributed();
  await platform.api.patch(`/entries/${entryId}`, { name: 'Closing talk' });
  await until(id, { status: 2, dirtyStatus: 3 });
  expect(await call('submitUpdate', { id })).toMatchObject({ id, status: 5 });
  await until(id, { status: 2, dirtyStatus: 0 });
  expect(portal.objects.get('v1').body).toContain('Closing talk');
});

test('ref §6.9: submitDelete goes from deleting to removed', async () => {
  const { id } = await distributed();
  expect(await call('submitDelete', { id })).toMatchObject({ id, status: 6 });
  await until(id, { status: 10 });
  expect(portal.objects.size).toBe(0);
});

test('ref §6.10: a report brings plays and views', async () => {
  const { id } = await distributed();
  expect(await call('submitFetchReport', { id })).toMatchObject({ id, status: 2 });
  await until(id, { plays: 12, views: 34 });
});

test('ref §6.11: retrySubmit repeats what failed', async () => {
  const failed = await refused();
  expect(failed).toMatchObject({ errorType: 0, errorNumber: 422, errorDescription: expect.stringMatching(/Too dull/) });
  expect(await call('retrySubmit', { id: failed.id })).toMatchObject({ status: 4 });
  expect(await until(failed.id, { status: 2, remoteId: 'v1' })).not.toHaveProperty('errorDescription');
});

test('ref §6.12: what was sent and returned is served as it is, and is empty if there is none', async () => {
  const { id } = await distributed();
  const response = await kaltura.distributions.send('serveSentData', { id, actionType: 1 });
  expect([response.status, response.headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
  expect(response.headers.get('content-security-policy')).toMatch(/default-src 'none'.*sandbox$/);
  expect(await response.text()).toContain('<title>Opening talk</title>');
  expect(await served('serveReturnedData', id)).toContain('<response><id>v1</id></response>');
  expect([await served('serveSentData', id, 2), await served('serveReturnedData', id, 3)]).toEqual(['', '']);
});

test('ref §6.13: deleting the record leaves the partner its copy', async () => {
  const { id } = await distributed();
  expect(await call('delete', { id })).toBeNull();
  for (const action of ['get', 'delete', 'validate', 'submitAdd', 'retrySubmit'])
    expectException(await attempt(action, { id }), 'ENTRY_DISTRIBUTION_NOT_FOUND');
  expect(portal.objects.size).toBe(1);
});

async function distributionOf({ id: entryIdEqual }) {
  return eventually(async () => {
    const { objects } = await call('list', { filter: { entryIdEqual } });
    expect(objects).toHaveLength(1);
    return objects[0];
  });
}

test('ref §7.1: an automatic profile takes an entry once it is ready', async () => {
  const distributionProfile = { ...YOUTUBE, submitEnabled: 2, distributeTrigger: 1 };
  expect(await kaltura.profiles.call('update', { id: (await channel()).id, distributionProfile })).toMatchObject(
    distributionProfile,
  );
  await until((await distributionOf(await ingested(platform.api))).id, { status: 2, remoteId: 'yt1' });
});

test('ref §7.2: a moderated profile waits for the approval', async () => {
  const [profile, distributionProfile] = [await channel(), { ...YOUTUBE, distributeTrigger: 2 }];
  expect(await kaltura.profiles.call('update', { id: profile.id, distributionProfile })).toMatchObject(
    distributionProfile,
  );
  const { id, entryId, status } = await submit((await bind(profile)).id);
  expect([status, youtube.videos.size]).toEqual([1, 0]);
  await platform.api.post(`/entries/${entryId}/approve`);
  await until(id, { status: 2, remoteId: 'yt1' });
});

test('ref §7.3: a window that has passed is after sunset', async () => {
  const entryDistribution = { ...TYPED, sunrise: 1_735_689_600, sunset: 1_738_368_000 };
  expect(await call('update', { id: (await bind()).id, entryDistribution })).toMatchObject({
    ...entryDistribution,
    sunStatus: 3,
  });
});

test('ref §7.5: a pending distribution takes only submitAdd', async () => {
  const { id } = await bind();
  for (const action of ['submitUpdate', 'submitDelete', 'submitFetchReport', 'retrySubmit'])
    expectException(await attempt(action, { id }), 'WRONG_STATE', /pending.*submit/);
});

test('ref §12: each cause has its code', async () => {
  const profile = await portalProfile({ status: 'disabled' });
  for (const entryId of ['0_nonexistent', '019b4160-5c00-7a31-9d2e-3f6b8c1d4e57'])
    expectException(await bind(profile, { entryId }), 'ENTRY_NOT_FOUND');
  expectException(await bind({ id: 999_999_999 }), 'DISTRIBUTION_PROFILE_NOT_FOUND');
  expectException(await bind(profile, { entryId: undefined }), 'PROPERTY_VALIDATION_CANNOT_BE_NULL', /entryId/);
  expectException(await attempt('submitAdd', { id: (await bind(profile)).id }), 'DISTRIBUTION_PROFILE_DISABLED');
  expectException(await attempt('list', { ks: 'nonsense' }), 'INVALID_KS');
});

test('ref §14.1: one entry goes to YouTube and to Facebook', async () => {
  const facebook = await startFacebook();
  try {
    const { id: entryId } = await newEntry();
    const page = await createProfile(platform.api, 'facebook', facebook.settings());
    const both = [await bind(await channel(), { entryId }), await bind(page, { entryId })];
    for (const { id } of both) await submit(id);
    for (const { id } of both) await until(id, { status: 2, remoteId: expect.any(String) });
    expect([youtube.videos.size, facebook.videos.size]).toEqual([1, 1]);
  } finally {
    await facebook.close();
  }
});

test('ref §14.2: the five steps to a YouTube video', async () => {
  const profile = await kaltura.profiles.call('get', { id: (await channel()).id });
  expect(profile).toMatchObject({ ...YOUTUBE, status: 2, apiAuthorizeUrl: expect.stringContaining('/consent') });
  const { id } = await bind(profile);
  expect(await call('validate', { id })).toMatchObject({ validationErrors: [] });
  await submit(id);
  const { remoteId } = await until(id, { status: 2 });
  expect(youtube.videos.get(remoteId).snippet.title).toBe('Opening talk');
});

test('ref §14.3: a release is queued until its sunrise', async () => {
  const window = { sunrise: inSeconds(3600), sunset: inSeconds(7200) };
  const { id } = await bind(undefined, window);
  expect(await submit(id)).toMatchObject({ ...window, status: 1, sunStatus: 1 });
  await platform.api.until(`/entry-distributions/${id}`, { waitingFor: 'sunrise' });
  expect(portal.requests).toEqual([]);
  await call('update', { id, entryDistribution: { ...TYPED, sunrise: inSeconds(1) } });
  await until(id, { status: 2, sunStatus: 2 });
});

test('ref §14.4: failures are found, inspected and retried', async () => {
  await distributed();
  const { id } = await refused();
  expect(await kaltura.distributions.idsFor({ ...FILTER, statusEqual: 7 })).toEqual([id]);
  expect(await served('serveSentData', id)).toContain('Opening talk');
  await call('retrySubmit', { id });
  await until(id, { status: 2, remoteId: 'v2' });
});
