// The profiles here name placeholder hosts. With no worker and no entries, nothing can be sent to them.
import { distributionService, useDistributionServices } from '../support/kaltura-distribution.js';
import { expectException } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { stylesheet } from '../support/xml.js';

const platform = usePlatform({ worker: false });
const kaltura = useDistributionServices(platform);

const YOUTUBE = { objectType: 'KalturaYoutubeApiDistributionProfile' };
const FTP = { objectType: 'KalturaFtpDistributionProfile' };
const ARCHIVE = { ...FTP, name: 'Archive', host: 'ftp.partner.test' };
const CHANNEL = {
  ...YOUTUBE,
  name: 'My YouTube Channel',
  submitEnabled: 3,
  updateEnabled: 2,
  deleteEnabled: 2,
  reportEnabled: 1,
  distributeTrigger: 1,
  requiredFlavorParamsIds: '0',
  defaultCategory: 22,
  allowComments: 'allowed',
  allowEmbedding: 'allowed',
  allowRatings: 'allowed',
};

const add = (distributionProfile) =>
  kaltura.profiles.attempt('add', { partnerId: kaltura.partner.partnerId, distributionProfile });
const update = (id, distributionProfile) => kaltura.profiles.attempt('update', { id, distributionProfile });
const nativeOf = ({ id }) => platform.api.get(`/distribution/profiles/${id}`);

test('ref §4.2: the providers are listed with their types', async () => {
  const listed = await kaltura.providers.call('list');
  expect(listed).toMatchObject({ totalCount: 8, objectType: 'KalturaDistributionProviderListResponse' });
  for (const provider of [
    { type: 1, name: 'Default', objectType: 'KalturaGenericDistributionProvider' },
    { type: 2, objectType: 'KalturaSyndicationDistributionProvider' },
    {
      type: 'youtubeApiDistribution.YOUTUBE_API',
      name: 'YoutubeApi',
      objectType: 'KalturaYoutubeApiDistributionProvider',
    },
    { type: 'ftpDistribution.FTP' },
    { type: 'crossKalturaDistribution.CROSS_KALTURA' },
  ])
    expect(listed.objects).toContainEqual(expect.objectContaining(provider));
  expect(await kaltura.providers.call('list', { filter: { typeIn: '2,ftpDistribution.FTP' } })).toMatchObject({
    objects: [{ name: 'Ftp' }, { name: 'Syndication' }],
    totalCount: 2,
  });
});

test('ref §5.2 and §5.3: a YouTube profile is added disabled, and read back', async () => {
  const added = await add(CHANNEL);
  expect(added).toMatchObject({
    ...CHANNEL,
    id: expect.any(Number),
    partnerId: kaltura.partner.partnerId,
    providerType: 'youtubeApiDistribution.YOUTUBE_API',
    status: 1,
    createdAt: expect.closeTo(Date.now() / 1000, -3),
    updatedAt: expect.any(Number),
  });
  expect(await kaltura.profiles.call('get', { id: added.id })).toEqual({
    ...added,
    apiAuthorizeUrl: expect.any(String),
  });
});

test('ref §5.4: profiles are listed, all or by status', async () => {
  const [channel, archive] = [await add(CHANNEL), await add({ ...ARCHIVE, status: 2 })];
  expect(await kaltura.profiles.call('list')).toEqual({
    objects: [archive, { ...channel, apiAuthorizeUrl: expect.any(String) }],
    totalCount: 2,
    objectType: 'KalturaDistributionProfileListResponse',
  });
  const { idsFor } = kaltura.profiles;
  expect(await idsFor({ objectType: 'KalturaDistributionProfileFilter', statusEqual: 2 })).toEqual([archive.id]);
  expect(await idsFor({ providerTypeEqual: channel.providerType })).toEqual([channel.id]);
  expect(await idsFor({ idIn: `${channel.id},${archive.id}`, idEqual: channel.id })).toEqual([channel.id]);
  expect(await idsFor({ orderBy: '+createdAt' })).toEqual([channel.id, archive.id]);
  const pager = { objectType: 'KalturaFilterPager', pageSize: 1, pageIndex: 2 };
  expect(await kaltura.profiles.call('list', { pager })).toMatchObject({
    objects: [{ id: channel.id }],
    totalCount: 2,
  });
  expectException(
    await kaltura.profiles.attempt('list', { filter: { hostEqual: 'x' } }),
    'UNKNOWN_PARAMETER',
    /hostEqual/,
  );
});

test('ref §5.5: an update changes only what it names', async () => {
  const { id } = await add(CHANNEL);
  const changes = { ...YOUTUBE, name: 'Updated YouTube Channel', submitEnabled: 2 };
  expect(await update(id, changes)).toMatchObject({ ...CHANNEL, ...changes });
});

test('ref §5.5: the protocol, the provider type and the class cannot change', async () => {
  const added = await add({ ...ARCHIVE, protocol: 3 });
  const renamed = (fields) => update(added.id, { ...FTP, name: 'Other', ...fields });
  expectException(await renamed({ protocol: 1 }), 'PROPERTY_VALIDATION_NOT_UPDATABLE', /^protocol/);
  expectException(
    await renamed({ providerType: 'ftpDistribution.FTP_SCHEDULED' }),
    'PROPERTY_VALIDATION_NOT_UPDATABLE',
  );
  expectException(await renamed(YOUTUBE), 'INVALID_OBJECT_TYPE', /KalturaFtpDistributionProfile/);
  expect(await kaltura.profiles.call('get', { id: added.id })).toEqual(added);
});

test('ref §5.6: a profile is disabled and enabled again', async () => {
  const { id } = await add({ ...ARCHIVE, status: 2 });
  for (const status of [1, 2])
    expect(await kaltura.profiles.call('updateStatus', { id, status })).toMatchObject({ id, status });
});

test('ref §5.7: a deleted profile is found by no action', async () => {
  const { id } = await add(ARCHIVE);
  expect(await kaltura.profiles.call('delete', { id })).toBeNull();
  const calls = { get: {}, delete: {}, updateStatus: { status: 2 }, update: { distributionProfile: ARCHIVE } };
  for (const [action, given] of Object.entries(calls))
    expectException(await kaltura.profiles.attempt(action, { id, ...given }), 'DISTRIBUTION_PROFILE_NOT_FOUND');
});

test.each([
  [
    {
      ...ARCHIVE,
      providerType: 'ftpDistribution.FTP_SCHEDULED',
      protocol: 3,
      port: 2222,
      basePath: '/in',
      username: 'ana',
      disableMetadata: true,
      sendMetadataAfterAssets: true,
      metadataXslt: stylesheet('<a/>'),
      distributeTrigger: 2,
      requiredFlavorParamsIds: '0',
      optionalFlavorParamsIds: '487041,1',
      requiredThumbDimensions: [{ width: 640, height: 360 }],
      autoCreateFlavors: true,
      autoCreateThumb: true,
      sunriseDefaultOffset: 3600,
      sunsetDefaultOffset: 86_400,
    },
    { password: 'hidden-1', sftpPrivateKey: 'hidden-2', passphrase: 'hidden-3' },
    ['password', 'sftpPrivateKey', 'passphrase'],
  ],
  [
    { ...CHANNEL, username: 'talks', privacyStatus: 'unlisted', googleClientId: 'client' },
    { googleClientSecret: 'hidden-1', googleTokenData: '{"refresh_token":"hidden-2"}' },
    ['googleClientSecret', 'refreshToken'],
  ],
  [
    {
      objectType: 'KalturaFacebookDistributionProfile',
      name: 'Page',
      pageId: '1045',
      permissions: 'pages_manage_posts',
    },
    { pageAccessToken: 'hidden-1', userAccessToken: 'hidden-2' },
    ['pageAccessToken', 'userAccessToken'],
  ],
  [
    {
      objectType: 'KalturaCrossKalturaDistributionProfile',
      name: 'Region',
      targetServiceUrl: 'https://region.partner.test',
      targetAccountId: 976_461,
      targetLoginId: 'ana@partner.test',
      distributeCaptions: false,
      distributeCuePoints: true,
      distributeRemoteFlavorAssetContent: false,
      distributeRemoteThumbAssetContent: true,
      mapFlavorParamsIds: [{ key: '1', value: '2' }],
    },
    { targetLoginPassword: 'hidden-1' },
    ['targetLoginPassword'],
  ],
])('ref §8: fields come back as sent, and secrets are kept and never shown (%#)', async (shown, secrets, kept) => {
  const added = await add({ ...shown, ...secrets });
  expect(added).toMatchObject(shown);
  const sentBack = await update(added.id, added);
  expect(sentBack).toMatchObject(shown);
  expect(JSON.stringify([added, sentBack, await kaltura.profiles.call('list')])).not.toContain('hidden');
  expect((await nativeOf(added)).secretsSet.toSorted()).toEqual(kept.toSorted());
});

test('an FTPS profile that is read and sent back keeps its TLS', async () => {
  const settings = { protocol: 'ftps', host: 'ftp.partner.test' };
  const { id } = await platform.api.post('/distribution/profiles', { name: 'Archive', providerType: 'ftp', settings });
  expect(await update(id, await kaltura.profiles.call('get', { id }))).toMatchObject({ protocol: 100 });
  expect(await nativeOf({ id })).toMatchObject({ settings });
});

test.each([
  ['false', false],
  ['0', false],
  ['', false],
  ['1', true],
  ['487041,487051', true],
])('autoCreateFlavors=%s is %s', async (autoCreateFlavors, meant) => {
  expect(await add({ ...ARCHIVE, autoCreateFlavors })).toMatchObject({ autoCreateFlavors: meant });
});

test.each([
  [0, false, 2],
  [1, true, 1],
  [2, false, 2],
  [3, true, 1],
])('ref §9.2: a field with isRequired=%i', async (isRequired, ours, shown) => {
  const field = {
    fieldName: 'MEDIA_TITLE',
    userFriendlyFieldName: 'Entry name',
    entryMrssXslt: '<xsl:value-of select="string(title)" />',
    updateOnChange: true,
    updateParams: [{ value: 'entry.NAME' }],
  };
  const added = await add({ ...CHANNEL, fieldConfigArray: [{ ...field, isRequired }] });
  expect(added.fieldConfigArray).toMatchObject([{ ...field, isRequired: shown }]);
  expect((await nativeOf(added)).fieldConfigArray).toMatchObject([{ isRequired: ours, updateParams: ['entry.NAME'] }]);
});

test('a syndication or podcast profile brings its own feed', async () => {
  const SYNDICATION = { objectType: 'KalturaSyndicationDistributionProfile', name: 'Portal' };
  const feedOf = ({ feedId }) => platform.api.get(`/feeds/${feedId}`);
  const [first, second] = [stylesheet('<a/>'), stylesheet('<b/>')];
  const portal = await add({ ...SYNDICATION, xsl: first });
  expect(portal.providerType).toBe(2);
  expect(await feedOf(portal)).toMatchObject({ name: 'Portal', type: 'xslt', source: 'distributions', xslt: first });
  expect(await feedOf(await update(portal.id, { ...portal, xsl: second }))).toMatchObject({ xslt: second });
  expect(await add({ ...SYNDICATION, feedId: portal.feedId })).toMatchObject({ feedId: portal.feedId });
  expect(await feedOf(await add({ objectType: 'KalturaPodcastDistributionProfile', name: 'Show' }))).toMatchObject({
    type: 'podcast',
  });

  expectException(await add({ ...SYNDICATION, requiredFlavorParamsIds: '99' }), 'INVALID_FIELD_VALUE');
  expect(await platform.api.get('/feeds')).toMatchObject({ total: 2 });

  const { id: feedId } = await platform.api.post('/feeds', { name: 'TV', type: 'rokuMrss' });
  const other = await add({ ...SYNDICATION, feedId });
  expect(await feedOf(await update(other.id, { ...SYNDICATION, xsl: '' }))).toMatchObject({ type: 'rokuMrss' });
});

test('an update with xsl that is refused changes neither the profile nor its feed', async () => {
  const objectType = 'KalturaSyndicationDistributionProfile';
  const { id, feedId } = await add({ objectType, name: 'Portal', xsl: stylesheet('<a/>') });
  const both = () => Promise.all([nativeOf({ id }), platform.api.get(`/feeds/${feedId}`)]);
  const before = await both();
  const backwards = { sunriseDefaultOffset: 20, sunsetDefaultOffset: 10 };
  expectException(await update(id, { objectType, xsl: stylesheet('<b/>'), ...backwards }), 'ORDER', /^sunset/);
  expectException(await update(id, { objectType, xsl: '<broken', name: 'New' }), 'INVALID_STYLESHEET', /^xsl:/);
  expect(await both()).toEqual(before);

  await update(id, { objectType, xsl: '', name: 'New' });
  expect(await both()).toMatchObject([{ name: 'New' }, { type: 'mediaRss', xslt: null }]);
  const other = `/distribution/profiles/${(await add(ARCHIVE)).id}`;
  await expect(platform.api.patch(other, { feedXslt: stylesheet('<b/>') })).rejects.toThrow(/Only a syndication/);
});

test.each([
  [{ name: 'Only a name' }, 'OBJECT_TYPE_ABSTRACT', /objectType/],
  [{ objectType: 'KalturaDailymotionDistributionProfile', name: 'A' }, 'INVALID_OBJECT_TYPE', /KalturaFtp/],
  [{ ...FTP, name: 'No host' }, 'PROPERTY_VALIDATION_CANNOT_BE_NULL', /^host/],
  [{ ...ARCHIVE, protocol: 10 }, 'INVALID_ENUM_VALUE', /Aspera is not supported/],
  [{ ...ARCHIVE, providerType: 1 }, 'INVALID_FIELD_VALUE', /providerType/],
  [{ ...ARCHIVE, pageId: '1' }, 'UNKNOWN_PARAMETER', /pageId/],
  [{ ...ARCHIVE, metadataXslt: '<broken' }, 'INVALID_STYLESHEET', /^metadataXslt/],
  [{ ...ARCHIVE, requiredFlavorParamsIds: '487041' }, 'INVALID_FIELD_VALUE', /^requiredFlavorParamsIds/],
  [{ ...CHANNEL, googleTokenData: 'hidden' }, 'INVALID_FIELD_VALUE', /googleTokenData]: Give Google's JSON/],
])('a profile that cannot work is refused by name (%#)', async (profile, code, message) => {
  expectException(await add(profile), code, message);
  expect(await kaltura.profiles.idsFor({})).toEqual([]);
});

test('a user or widget session can neither read nor change distribution', async () => {
  const { id } = await add(ARCHIVE);
  const feed = { objectType: 'KalturaYahooSyndicationFeed', name: 'All' };
  for (const caller of [await kaltura.partner.asUser('ana'), await kaltura.partner.asWidget()]) {
    for (const [service, action, given] of [
      ['distributionProvider', 'list'],
      ['distributionProfile', 'get', { id }],
      ['distributionProfile', 'add', { distributionProfile: ARCHIVE }],
      ['distributionProfile', 'updateStatus', { id, status: 2 }],
      ['entryDistribution', 'list'],
      ['entryDistribution', 'submitAdd', { id: 1 }],
      ['entryDistribution', 'serveSentData', { id: 1, actionType: 1 }],
      ['genericDistributionProvider', 'add', { genericDistributionProvider: { name: 'A' } }],
      ['genericDistributionProviderAction', 'deleteByProviderId', { genericDistributionProviderId: 1, actionType: 1 }],
    ])
      expectException(await distributionService(caller, service).attempt(action, given), 'SERVICE_FORBIDDEN');
    const form = { 'syndicationFeed[objectType]': feed.objectType, 'syndicationFeed[name]': feed.name };
    expectException(await caller.attempt('syndicationFeed.add', form), 'SERVICE_FORBIDDEN');
  }
});
