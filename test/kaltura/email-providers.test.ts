import { useDns } from '../support/dns-server.js';
import { ISO_TIME, messagingPartner } from '../support/kaltura-messaging.js';
import { expectException } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { useSendGrid } from '../support/sendgrid-server.js';

const [dns, sendGrid] = [await useDns(), await useSendGrid()];
const platform = usePlatform({ settings: { ...dns.settings, ...sendGrid.settings } });
let partner;
beforeEach(async () => void (partner = await messagingPartner(platform.api)));

const SHOWN = { type: 'sendGrid', domains: ['events.example.com'], defaultSender: 'events@events.example.com' };
const KEYS = { apiKey: 'SG.your-sendgrid-api-key', sendgridWebhookKey: 'your-webhook-verification-key' };
const add = (fields = {}) => partner.post('email-provider/add', { ...SHOWN, ...KEYS, ...fields });
const lookUp = () => partner.post('email-provider/lookup', { appGuid: partner.appGuid });
const assign = ({ id }) => partner.post('email-provider/emailProviderAssignment', { id, appGuid: partner.appGuid });

test('ref §11.2: a provider is added, and no answer holds its keys', async () => {
  const added = await add();
  const { id } = added;
  expect(added).toMatchObject({
    ...SHOWN,
    partnerId: partner.partnerId,
    status: 'enabled',
    version: 0,
    createdAt: ISO_TIME,
  });
  const updated = await partner.post('email-provider/update', { id, overrideResidency: 'EU', ...KEYS });
  expect(updated).toMatchObject({ overrideResidency: 'EU', version: 1 });
  const answers = [added, updated, await partner.post('email-provider/get', { id }), await lookUp()];
  for (const key of Object.values(KEYS)) expect(JSON.stringify(answers)).not.toContain(key);
});

test('ref §11.3: providers are listed', async () => {
  const added = await add();
  expect(await partner.post('email-provider/list', {})).toEqual({ objects: [added], totalCount: 1 });
  expect((await partner.post('email-provider/list', { filter: { status: 'disabled' } })).totalCount).toBe(0);
});

test("ref §11.4: a lookup gives the app's provider, else the partner's, else that of partner 0", async () => {
  expect(await lookUp()).toMatchObject({ id: 'default', partnerId: 0 });
  const [ofPartner, ofApp] = [await add(), await add()];
  expect(await lookUp()).toEqual(ofPartner);
  await assign(ofApp);
  expect(await lookUp()).toEqual(ofApp);
  expect(await partner.post('email-provider/lookup')).toEqual(ofPartner);
});

test("ref §11.5: a provider is assigned to an app, and sends that app's mail", async () => {
  const provider = await add({ apiKey: sendGrid.apiKey });
  expect(await assign(provider)).toMatchObject({
    id: expect.any(String),
    emailProviderId: provider.id,
    appGuid: partner.appGuid,
    version: 0,
  });
  await partner.addUser('ana@x.test');
  await partner.sendToEnd({ userIds: ['ana@x.test'] });
  expect(sendGrid.mails).toMatchObject([{ to: 'ana@x.test', from: { email: SHOWN.defaultSender } }]);
});

test('ref §11.6: a provider is disabled and enabled', async () => {
  const { id } = await add();
  expect(await partner.post('email-provider/disable', { id })).toMatchObject({ id, status: 'disabled' });
  expect(await partner.post('email-provider/enable', { id })).toMatchObject({ id, status: 'enabled' });
});

test('ref §11.7: a deleted provider is no longer listed or used', async () => {
  await partner.post('email-provider/delete', { id: (await add()).id });
  expect((await partner.post('email-provider/list')).totalCount).toBe(0);
  expect((await lookUp()).id).toBe('default');
});

describe('domains', () => {
  const named = { domain: 'events.example.com', subdomain: 'mail' };
  const activate = async (body = named) => (await partner.request('domain/activate', body)).body;

  test("ref §12.1 and §12.2: a domain gives SendGrid's records, and is activated once they are set", async () => {
    await add({ apiKey: sendGrid.apiKey });
    const { records } = await partner.post('domain/add', named);
    expect(records[0]).toMatchObject({ type: 'CNAME', host: 'mail.events.example.com' });
    expectException(await activate(), 'DNS_RECORDS_NOT_SET', /mail.events.example.com/);
    for (const { host, data } of records) sendGrid.published.set(host, data);
    expectException(await activate({ ...named, subdomain: 'other' }), 'OBJECT_NOT_FOUND');
    expect(await activate()).toMatchObject({ ...named, status: 'active' });
  });

  test('with the shared provider, the record is a DKIM key', async () => {
    const [{ type, host, data }] = (await partner.post('domain/add', named)).records;
    dns.txt.set(host, data);
    expect([type, (await activate()).status]).toEqual(['TXT', 'active']);
  });
});
