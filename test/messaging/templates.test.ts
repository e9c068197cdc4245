import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { createTemplate } from '../support/sending.js';

const platform = usePlatform({ worker: false });

test('a template is created, changed in part with a new version, and deleted softly', async () => {
  const { api } = platform;
  const app = await api.post('/apps', { name: 'Summit' });
  const created = await createTemplate(api, {
    appGuid: app.id,
    adminTags: ' spring , vip',
    cc: 'CC@x.test',
    unsubscribeGroups: ['news'],
  });
  expect(created).toMatchObject({
    version: 1,
    status: 'enabled',
    templateType: 'email',
    numberOfTokenUsed: 1,
    adminTags: 'spring,vip',
    cc: 'cc@x.test',
  });

  const path = `/email-templates/${created.id}`;
  expect(await api.patch(path, { subject: 'New' })).toEqual({
    ...created,
    subject: 'New',
    version: 2,
    updatedAt: expect.any(String),
  });
  await api.delete(path);
  expect((await api.get(path)).status).toBe('deleted');
  expect((await api.get('/email-templates')).total).toBe(0);
  expect((await api.get('/email-templates?status=deleted')).total).toBe(1);
});

test.each([
  ['name=INVIT', ['Invitation', 'Invitation 100%']],
  ['name=%25', ['Invitation 100%']],
  ['nameEq=Invitation', ['Invitation']],
  ['adminTagsAll=a,b', ['Invitation']],
  ['excludeAdminTags=a', ['Reminder']],
  ['status=disabled', ['Reminder']],
  ['createdTo=2001-01-01T00:00:00Z', []],
])('the filter %s finds %j', async (query, names) => {
  await createTemplate(platform.api, { name: 'Invitation', adminTags: 'a,b' });
  await createTemplate(platform.api, { name: 'Invitation 100%', adminTags: 'a' });
  await createTemplate(platform.api, { name: 'Reminder', adminTags: 'ab', status: 'disabled' });
  expect((await platform.api.get(`/email-templates?sort=name&${query}`)).items.map((item) => item.name)).toEqual(names);
});

test.each([
  [{ subject: '{evnet}' }, 'subject'],
  [{ body: '{{nobodyHasThis}}' }, 'body'],
  [{ body: '{host.firstName}' }, 'body'],
  [{ body: '{{#if vip}}' }, 'body'],
  [{ fromName: '{recipient}' }, 'fromName'],
  [{ customHeaders: { 'X-A': '{event.name}' }, msgParamsMap: { event: { type: 'String' } } }, 'customHeaders.X-A'],
  [{ toAttributePath: 'ana@x.test' }, 'toAttributePath'],
])('%j is refused as an unknown token, on create and on change', async (fields, field) => {
  const { api } = platform;
  const good = await createTemplate(api);
  for (const response of [
    await api.request('POST', '/email-templates', { body: { name: 'x', subject: 'x', body: 'x', ...fields } }),
    await api.request('PATCH', `/email-templates/${good.id}`, { body: fields }),
  ]) {
    expectProblem(response, 400, 'UNKNOWN_TOKEN');
    expect(response.body.errors[0].field).toBe(field);
  }
  expect(await api.get(`/email-templates/${good.id}`)).toEqual(good);
});

test.each([
  { customHeaders: { Bcc: 'spy@x.test' } },
  { customHeaders: { 'X-A\r\nBcc': 'x' } },
  { cc: 'a@x.test, b@x.test' },
])('%j is refused', async (fields) => {
  const body = { name: 'x', subject: 'x', body: 'x', ...fields };
  expectProblem(await platform.api.request('POST', '/email-templates', { body }), 400, 'VALIDATION_FAILED');
});

test.each([
  ['fields', Array.from({ length: 300 }, (_, index) => `{recipient.a${index}|}`).join('')],
  ['tags', '<b>'.repeat(100_000)],
])('a template with too many %s is refused', async (_, body) => {
  const response = await platform.api.request('POST', '/email-templates', { body: { name: 'x', subject: 'x', body } });
  expectProblem(response, 400, 'TEMPLATE_TOO_COMPLEX');
});

describe('a preview', () => {
  const template = {
    subject: '{host.fullName} invites {{firstName}} to {event}',
    body: '<h1>{{event}}</h1><table><tr><td>Seat</td><td>{{Seat Number}}</td></tr></table><a href="https://x.test/?u={recipient.zip}&amp;a=1">Go</a> \\{literal}',
    msgParamsMap: { event: { type: 'String' }, host: { type: 'User' } },
  };
  const msgParams = { event: 'R&D', host: 'host@x.test' };
  let path;

  beforeEach(async () => {
    await platform.api.post('/users', { email: 'ana@x.test', firstName: 'Ana', attributes: { seatNumber: 12 } });
    await platform.api.post('/users', { email: 'host@x.test', firstName: 'Hal', lastName: 'Host' });
    path = `/email-templates/${(await createTemplate(platform.api, template)).id}/preview`;
  });

  test('shows the mail of one user, with a text part, and names what they lack', async () => {
    expect(await platform.api.post(path, { userId: 'ana@x.test', msgParams })).toMatchObject({
      to: 'ana@x.test',
      subject: 'Hal Host invites Ana to R&D',
      html: expect.stringMatching(/^<h1>R&amp;D<\/h1>.*<td>12<\/td>.* \{literal\}$/),
      text: expect.stringMatching(/^R&D\n\nSeat 12 ?\n\nGo \[https:\/\/x\.test\/\?u=&a=1\] \{literal\}$/),
      missingValues: ['zip'],
    });
  });

  test('shows placeholders without a user', async () => {
    expect((await platform.api.post(path, { msgParams })).subject).toBe('Hal Host invites [firstName] to R&D');
  });

  test('shows nobody to a key that may not read users', async () => {
    const { secret } = await platform.api.post('/api-keys', { name: 'Narrow', scopes: ['templates:read'] });
    const headers = { authorization: `Bearer ${secret}` };
    expectProblem(
      await platform.api.request('POST', path, { body: { msgParams }, headers }),
      403,
      'FORBIDDEN',
      /users:read/,
    );
  });
});
