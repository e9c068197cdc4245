// Kaltura's own client, which adds default parameters and sends back whole objects.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import kaltura from 'kaltura-client';
import { eventually } from '../support/eventually.js';
import { genericProfile } from '../support/distributing.js';
import { describeWithSshd, filesIn, startSshd } from '../support/file-servers.js';
import { startHttpPartner } from '../support/http-partner.js';
import { kalturaPartner, officialClient } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { sampleVideo } from '../support/sample-media.js';
import { storeEntry } from '../support/stored-entries.js';
import { select, stylesheet } from '../support/xml.js';

const platform = usePlatform();
const { services, objects, enums } = kaltura;
let client, portal;
beforeAll(async () => void (portal = await startHttpPartner()));
afterAll(() => portal.close());
beforeEach(async () => void (client = officialClient(platform.url, (await kalturaPartner(platform.api)).ks)));

const run = (request) => request.execute(client);
const pager = new objects.FilterPager({ pageSize: 10 });

test("every provider, profile and feed is of a class that Kaltura's client has", async () => {
  const { objects: providers } = await run(services.distributionProvider.listAction());
  expect(providers).toHaveLength(8);
  for (const { objectType, type } of providers) {
    expect(Object.keys(objects)).toContain(objectType.replace(/^Kaltura/, ''));
    expect(Object.values(enums.DistributionProviderType)).toContain(String(type));
  }
  const { id } = await run(
    services.genericDistributionProvider.add(new objects.GenericDistributionProvider({ name: 'A' })),
  );
  const name = 'Partner';
  for (const [service, sent] of [
    ...[
      new objects.GenericDistributionProfile({ name, genericProviderId: id }),
      new objects.SyndicationDistributionProfile({ name }),
      new objects.PodcastDistributionProfile({ name }),
      new objects.FtpDistributionProfile({ name, host: 'ftp.partner.test' }),
      new objects.YoutubeApiDistributionProfile({ name }),
      new objects.FacebookDistributionProfile({ name, pageId: '1045' }),
      new objects.CrossKalturaDistributionProfile({ name, targetAccountId: 102 }),
    ].map((profile) => [services.distributionProfile, profile]),
    ...[
      new objects.GoogleVideoSyndicationFeed({ name, landingPage: 'https://site.test/' }),
      new objects.YahooSyndicationFeed({ name }),
      new objects.ITunesSyndicationFeed({ name }),
      new objects.GenericSyndicationFeed({ name }),
      new objects.GenericXsltSyndicationFeed({ name, xslt: stylesheet('<a/>') }),
      new objects.RokuSyndicationFeed({ name }),
    ].map((feed) => [services.syndicationFeed, feed]),
  ]) {
    const added = await run(service.add(sent));
    expect(await run(service.update(added.id, { ...added, name: 'Renamed' }))).toMatchObject({
      ...sent,
      name: 'Renamed',
    });
  }
});

test('distributionProfile', async () => {
  const { distributionProfile: profiles } = services;
  const requiredThumbDimensions = [new objects.DistributionThumbDimensions({ width: 640, height: 360 })];
  const { id } = await run(
    profiles.add(new objects.YoutubeApiDistributionProfile({ name: 'Channel', requiredThumbDimensions })),
  );
  expect(await run(profiles.get(id))).toMatchObject({ id, requiredThumbDimensions: [{ width: 640, height: 360 }] });
  expect(await run(profiles.updateStatus(id, enums.DistributionProfileStatus.ENABLED))).toMatchObject({ status: 2 });
  const filter = new objects.DistributionProfileFilter({ statusEqual: 2 });
  expect(await run(profiles.listAction(filter, pager))).toMatchObject({ objects: [{ id }] });
  await run(profiles.deleteAction(id));
  expect(await run(profiles.listAction())).toMatchObject({ totalCount: 0 });
});

test('genericDistributionProvider and its actions', async () => {
  const { genericDistributionProvider: providers, genericDistributionProviderAction: actions } = services;
  const provider = await run(providers.add(new objects.GenericDistributionProvider({ name: 'Portal' })));
  await run(providers.update(provider.id, { ...provider, mandatoryFields: 'title,tags' }));
  expect(await run(providers.get(provider.id))).toMatchObject({ mandatoryFields: 'title,tags' });

  const Action = objects.GenericDistributionProviderAction;
  const at = { genericDistributionProviderId: provider.id, protocol: 4, serverAddress: portal.url };
  const [{ id }] = await run(
    actions.add(new Action({ ...at, action: 1 })).add(actions.add(new Action({ ...at, action: 2 }))),
  );
  const schemaOf = (name) =>
    `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="${name}"/></xs:schema>`;
  for (const [upload, field, first, second] of [
    ['addMrssTransform', 'mrssTransformer', stylesheet('<a/>'), stylesheet('<grüße/>')],
    ['addMrssValidate', 'mrssValidator', schemaOf('a'), schemaOf('b')],
    ['addResultsTransform', 'resultsTransformer', '//a', '//b'],
  ]) {
    expect(await run(actions[upload](id, first))).toMatchObject({ [field]: first });
    expect(await run(actions[`${upload}FromFile`](id, Buffer.from(second)))).toMatchObject({ [field]: second });
  }
  await run(actions.update(id, new Action({ remotePath: '/videos' })));
  expect(await run(actions.get(id))).toMatchObject({ remotePath: '/videos' });
  await run(actions.updateByProviderId(provider.id, 2, new Action({ remotePath: '/changes' })));
  expect(await run(actions.getByProviderId(provider.id, 2))).toMatchObject({ remotePath: '/changes' });
  await run(actions.deleteByProviderId(provider.id, 2));
  expect(await run(actions.listAction())).toMatchObject({ objects: [{ id }] });
  await run(actions.deleteAction(id));
  await expect(run(actions.get(id))).rejects.toMatchObject({ code: 'GENERIC_DISTRIBUTION_PROVIDER_ACTION_NOT_FOUND' });
  await run(providers.deleteAction(provider.id));
  expect(await run(providers.listAction())).toMatchObject({ totalCount: 0 });
});

test('entryDistribution', async () => {
  const { entryDistribution: distributions } = services;
  const [entry, profile] = [
    await storeEntry(platform, platform.api),
    await genericProfile(platform.api, portal.actions()),
  ];
  const added = await run(
    distributions.add(new objects.EntryDistribution({ entryId: entry.id, distributionProfileId: profile.id })),
  );
  const { id } = added;
  const until = (expected) => eventually(async () => expect(await run(distributions.get(id))).toMatchObject(expected));
  expect(await run(distributions.update(id, { ...added, sunrise: 1_735_689_600 }))).toMatchObject({
    sunrise: 1_735_689_600,
  });
  expect(await run(distributions.validate(id))).toMatchObject({ validationErrors: [] });

  portal.failNext({ status: 422 });
  for (const [action, during, after] of [
    ['submitAdd', 'SUBMITTING', 'ERROR_SUBMITTING'],
    ['retrySubmit', 'SUBMITTING', 'READY'],
    ['submitUpdate', 'UPDATING', 'READY'],
  ]) {
    expect(await run(distributions[action](id))).toMatchObject({ status: enums.EntryDistributionStatus[during] });
    await until({ status: enums.EntryDistributionStatus[after] });
  }
  await run(distributions.submitFetchReport(id));
  await until({ plays: 12 });
  await run(distributions.submitDelete(id));
  await until({ status: enums.EntryDistributionStatus.REMOVED });
  const filter = new objects.EntryDistributionFilter({ entryIdEqual: entry.id });
  expect(await run(distributions.listAction(filter, pager))).toMatchObject({ objects: [{ id }] });
  await run(distributions.deleteAction(id));
  expect(await run(distributions.listAction())).toMatchObject({ totalCount: 0 });
});

test('syndicationFeed', async () => {
  const { syndicationFeed: feeds } = services;
  await storeEntry(platform, platform.api, { tags: ['talk'] });
  await storeEntry(platform, platform.api);
  const entryFilter = new objects.MediaEntryFilter({ tagsLike: 'talk' });
  const { id } = await run(feeds.add(new objects.RokuSyndicationFeed({ name: 'Talks', entryFilter })));
  expect(await run(feeds.get(id))).toMatchObject({ type: enums.SyndicationFeedType.ROKU_DIRECT_PUBLISHER });
  expect(await run(feeds.getEntryCount(id))).toMatchObject({ totalEntryCount: 1 });
  expect(await run(feeds.listAction(new objects.BaseSyndicationFeedFilter(), pager))).toMatchObject({
    objects: [{ id }],
  });
  await run(feeds.deleteAction(id));
  expect(await run(feeds.listAction())).toMatchObject({ totalCount: 0 });
});

describeWithSshd('on sshd', () => {
  let sshd;
  beforeAll(async () => void (sshd = await startSshd()));
  afterAll(() => sshd.close());

  test('a video is uploaded, flagged, approved and distributed over SFTP', async () => {
    const { uploadToken, media, distributionProfile: profiles, entryDistribution: distributions } = services;
    const [video, folder] = [sampleVideo(), sshd.newFolder()];
    const { id: token } = await run(uploadToken.add());
    await run(uploadToken.upload(token, video.path));
    const { id: entryId } = await run(media.add(new objects.MediaEntry({ name: 'Q&A', mediaType: 1 })));
    await run(media.addContent(entryId, new objects.UploadedFileTokenResource({ token })));
    await eventually(async () => expect(await run(media.get(entryId))).toMatchObject({ status: 2 }));

    await run(media.flag(new objects.ModerationFlag({ flaggedEntryId: entryId, flagType: 1 })));
    expect(await run(media.get(entryId))).toMatchObject({ moderationStatus: 5, moderationCount: 1 });

    const profile = new objects.FtpDistributionProfile({
      ...sshd.settings(folder),
      name: 'Archive',
      protocol: enums.DistributionProtocol.SFTP,
      status: enums.DistributionProfileStatus.ENABLED,
      distributeTrigger: enums.DistributeTrigger.MODERATION_APPROVED,
      requiredFlavorParamsIds: '0',
    });
    const { id: distributionProfileId } = await run(profiles.add(profile));
    const { id } = await run(distributions.add(new objects.EntryDistribution({ entryId, distributionProfileId })));
    expect(await run(distributions.submitAdd(id, true))).toMatchObject({ status: 1 });
    expect(filesIn(folder)).toEqual([]);

    await run(media.approve(entryId));
    await eventually(async () =>
      expect(await run(distributions.get(id))).toMatchObject({ status: 2, remoteId: expect.any(String) }),
    );
    const delivered = (extension) =>
      filesIn(folder).flatMap((name) => (name.endsWith(extension) ? [readFileSync(join(folder, name))] : []));
    expect(delivered('.mp4').map((it) => it.equals(video.bytes))).toEqual([true]);
    expect(select(String(delivered('.xml')[0]), '//item/title')).toEqual(['Q&A']);
  });
});
