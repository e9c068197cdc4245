import { startHttpPartner } from '../support/http-partner.js';
import { useDistributionServices } from '../support/kaltura-distribution.js';
import { expectException } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { storeEntry } from '../support/stored-entries.js';
import { select, stylesheet } from '../support/xml.js';

const platform = usePlatform();
const kaltura = useDistributionServices(platform);

const PROVIDER = {
  name: 'My Custom Platform',
  requiredFlavorParamsIds: '0',
  optionalFlavorParamsIds: '487041',
  isDefault: false,
};
const SFTP = {
  action: 1,
  protocol: 3,
  serverAddress: 'sftp.partner.test',
  remotePath: '/ingest/incoming',
  remoteUsername: 'kaltura_feed',
};
const XSL = stylesheet(`<item><title><xsl:value-of select="//item/title"/></title>
  <videoUrl><xsl:value-of select="//item/content/@url"/></videoUrl></item>`);
const XSD = `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="item"><xs:complexType><xs:sequence>
  <xs:element name="title" type="xs:string"/><xs:element name="videoUrl" type="xs:anyURI"/>
</xs:sequence></xs:complexType></xs:element></xs:schema>`;
const TRANSFORMS = [
  ['addMrssTransform', 'xslData', 'mrssTransformer', XSL],
  ['addMrssValidate', 'xsdData', 'mrssValidator', XSD],
  ['addResultsTransform', 'transformData', 'resultsTransformer', '//response/id'],
];

const addProvider = (fields = {}) =>
  kaltura.genericProviders.call('add', { genericDistributionProvider: { ...PROVIDER, ...fields } });
const addAction = ({ id }, fields = {}) =>
  kaltura.genericActions.attempt('add', {
    genericDistributionProviderAction: { genericDistributionProviderId: id, ...SFTP, ...fields },
  });

test('ref §10.1: a provider is added, read, listed, updated and deleted', async () => {
  const { call, attempt } = kaltura.genericProviders;
  const added = await addProvider();
  const { id } = added;
  expect(added).toMatchObject({
    ...PROVIDER,
    id: expect.any(Number),
    partnerId: kaltura.partner.partnerId,
    status: 1,
    objectType: 'KalturaGenericDistributionProvider',
  });
  expect(await call('get', { id })).toEqual(added);
  expect(await call('list')).toMatchObject({ objects: [added], totalCount: 1 });
  const changes = { name: 'Updated Platform Name' };
  expect(await call('update', { id, genericDistributionProvider: changes })).toMatchObject({ ...PROVIDER, ...changes });
  expect(await call('delete', { id })).toBeNull();
  expectException(await attempt('get', { id }), 'GENERIC_DISTRIBUTION_PROVIDER_NOT_FOUND');
});

test('ref §10.2: an action is added, and its password is kept and never shown', async () => {
  const provider = await addProvider();
  const added = await addAction(provider, { remotePassword: 'secret' });
  expect(added).toMatchObject({
    ...SFTP,
    id: expect.any(Number),
    genericDistributionProviderId: provider.id,
    status: 1,
    objectType: 'KalturaGenericDistributionProviderAction',
  });
  expect(JSON.stringify(added)).not.toContain('secret');
  const update = (fields) =>
    kaltura.genericActions.attempt('update', { id: added.id, genericDistributionProviderAction: fields });
  expect(await update({ ...added, remotePath: '/new' })).toMatchObject({ remotePath: '/new' });
  expect(await platform.api.get(`/distribution/generic-actions/${added.id}`)).toMatchObject({ hasPassword: true });
  expectException(await update({ action: 2 }), 'PROPERTY_VALIDATION_NOT_UPDATABLE', /\[action]/);
  expectException(await addAction({ id: 999_999 }), 'GENERIC_DISTRIBUTION_PROVIDER_NOT_FOUND');
});

test('an action is found, changed and deleted by its provider and type, and no other is', async () => {
  const { call, attempt, idsFor } = kaltura.genericActions;
  const [other, provider] = [await addProvider(), await addProvider()];
  const others = [await addAction(other, { action: 3 }), await addAction(provider)];
  const removal = await addAction(provider, { action: 3 });
  const which = { genericDistributionProviderId: provider.id, actionType: 3 };
  expect(await call('getByProviderId', which)).toEqual(removal);
  const changes = { genericDistributionProviderAction: { resultsParser: 3 } };
  expect(await call('updateByProviderId', { ...which, ...changes })).toMatchObject({
    id: removal.id,
    resultsParser: 3,
  });
  expect(await call('deleteByProviderId', which)).toBeNull();
  expectException(await attempt('getByProviderId', which), 'GENERIC_DISTRIBUTION_PROVIDER_ACTION_NOT_FOUND');
  expect(await idsFor({})).toEqual(others.map(({ id }) => id));
});

test('each filter of providers and actions narrows its list', async () => {
  const { genericProviders: providers, genericActions: actions } = kaltura;
  const [first, second] = [await addProvider(), await addProvider({ isDefault: true })];
  const [submit, update] = [await addAction(first), await addAction(second, { action: 2 })];
  await providers.call('update', { id: first.id, genericDistributionProvider: { name: 'Changed' } });
  await actions.call('addResultsTransform', { id: submit.id, transformData: '//id' });
  for (const [service, filter, found] of [
    [providers, { idEqual: first.id }, [first]],
    [providers, { isDefaultEqual: 1, statusEqual: 1 }, [second]],
    [providers, { statusEqual: 2 }, []],
    [providers, { createdAtLessThanOrEqual: first.createdAt - 1 }, []],
    [providers, { orderBy: '-updatedAt' }, [first, second]],
    [actions, { idIn: update.id }, [update]],
    [actions, { genericDistributionProviderIdIn: `${first.id},${second.id}`, actionEqual: 2 }, [update]],
    [actions, { genericDistributionProviderIdEqual: first.id }, [submit]],
    [actions, { updatedAtGreaterThanOrEqual: submit.updatedAt + 3600 }, []],
    [actions, { orderBy: '+updatedAt' }, [update, submit]],
  ])
    expect([filter, await service.idsFor(filter)]).toEqual([filter, found.map(({ id }) => id)]);
});

describe.each(TRANSFORMS)('ref §10.3: %s', (action, parameter, field, source) => {
  test('takes its text, and keeps it when a broken one follows', async () => {
    const { id } = await addAction(await addProvider());
    const { call, attempt } = kaltura.genericActions;
    expect(await call(action, { id, [parameter]: source })).toMatchObject({ id, [field]: source });
    expectException(
      await attempt(action, { id, [parameter]: '<broken' }),
      field === 'mrssValidator' ? 'INVALID_SCHEMA' : 'INVALID_STYLESHEET',
      new RegExp(`^${parameter}`),
    );
    expect(await call('get', { id })).toMatchObject({ [field]: source });
  });

  test('takes a file, as Notepad saves it', async () => {
    const { id } = await addAction(await addProvider());
    const file = { [parameter.replace('Data', 'File')]: new Blob([Buffer.from(`\uFEFF${source}`, 'utf16le')]) };
    const name = `contentDistribution_genericDistributionProviderAction.${action}FromFile`;
    expect(await kaltura.partner.call(name, { id, ...file })).toMatchObject({ id, [field]: source });
  });
});

test('ref §10.4 and §10.5: a generic profile transforms, validates, delivers and finds the remote id', async () => {
  const portal = await startHttpPartner();
  try {
    const provider = await addProvider();
    const { id } = await addAction(provider, { protocol: 4, serverAddress: portal.url, remotePath: '/videos' });
    for (const [action, parameter, , source] of TRANSFORMS)
      await kaltura.genericActions.call(action, { id, [parameter]: source });
    const distributionProfile = {
      objectType: 'KalturaGenericDistributionProfile',
      name: 'My Custom Platform Distribution',
      status: 2,
      genericProviderId: provider.id,
      submitEnabled: 3,
      updateEnabled: 3,
      deleteEnabled: 2,
    };
    const profile = await kaltura.profiles.call('add', { partnerId: kaltura.partner.partnerId, distributionProfile });
    expect(profile).toMatchObject({ ...distributionProfile, providerType: 1 });

    const entryDistribution = {
      entryId: (await storeEntry(platform, platform.api)).id,
      distributionProfileId: profile.id,
    };
    const distribution = await kaltura.distributions.call('add', { entryDistribution });
    await kaltura.distributions.call('submitAdd', { id: distribution.id });
    await kaltura.distributions.until(distribution.id, { status: 2, remoteId: 'v1' });
    expect(select(portal.objects.get('v1')?.body, '/item/*')).toEqual([
      'Opening talk',
      expect.stringContaining(platform.url),
    ]);
  } finally {
    await portal.close();
  }
});
