import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import kaltura from 'kaltura-client';
import { expectException, kalturaPartner, officialClient } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
let partner;
beforeEach(async () => void (partner = await kalturaPartner(platform.api)));

const add = (description) => partner.call('appToken.add', { 'appToken[description]': description });
const descriptionsOf = ({ objects }) => objects.map(({ description }) => description);
const raw = async (path, init?) => (await fetch(partner.serviceUrl + path, init)).json();
const postJson = (path, body) =>
  raw(`${path}?format=1`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: typeof body === 'string' ? body : JSON.stringify({ ks: partner.ks, ...body }),
  });

test('a call means the same as a form, as JSON and as multipart, in any letter case', async () => {
  const description = '<b>Zoë</b> & [1]: "100%" + 日本';
  const multipart = new FormData();
  multipart.set('json', JSON.stringify({ ks: partner.ks, format: 1, appToken: { description } }));
  const path = '/service/appToken/action/add';
  for (const answer of [
    await add(description),
    await partner.call('APPTOKEN.Add', { 'AppToken[DESCRIPTION]': description }),
    await partner.call('apptoken.add', { 'appToken:description': description }),
    await postJson(path, { appToken: { objectType: 'KalturaAppToken', description, expiry: null } }),
    await postJson(path, { 'appToken:description': description }),
    await postJson('/index.php', { service: 'appToken', action: 'add', appToken: { description } }),
    await raw(path, { method: 'POST', body: multipart }),
  ])
    expect(answer).toMatchObject({
      objectType: 'KalturaAppToken',
      description,
      status: 2,
      partnerId: partner.partnerId,
    });
});

test('a GET reads, changes nothing, and leaves no KS in the log', async () => {
  const { id } = await add('kept');
  const inPath = (action) => raw(`/service/appToken/action/${action}/id/${id}/ks/${partner.ks}?format=1`);
  expectException(await inPath('delete'), 'POST_REQUIRED');
  expect(await inPath('get')).toMatchObject({ id });
  expect(platform.logs.join()).not.toContain(partner.ks);
});

test('XML is the default, and text stays text in it', async () => {
  const xmlOf = async (name, fields) => (await partner.send(name, fields)).text();
  await add('</description>&');
  expect(await xmlOf('appToken.list', { format: undefined })).toMatch(
    /^<\?xml [^>]+>\s<xml><result><objectType>KalturaAppTokenListResponse<\/objectType><objects><item><objectType>KalturaAppToken<\/objectType>.*<description>&lt;\/description&gt;&amp;<\/description>.*<totalCount>1<\/totalCount><\/result><executionTime>/,
  );
  expect(await xmlOf('appToken.get', { format: 2, id: 'none' })).toContain(
    '<result><error><objectType>KalturaAPIException</objectType><code>APP_TOKEN_ID_NOT_FOUND</code>',
  );
  expect(await xmlOf('appToken.list', { format: 3 })).toContain('UNKNOWN_RESPONSE_FORMAT');
});

test('lists are filtered, ordered and paged', async () => {
  const [a, b, c] = [await add('a'), await add('b'), await add('c')];
  const list = (fields) => partner.call('appToken.list', fields);
  expect(descriptionsOf(await list({ 'filter[orderBy]': ' createdAt' }))).toEqual(['a', 'b', 'c']);
  const second = await list({ 'filter[orderBy]': '-createdAt', 'pager[pageSize]': 2, 'pager[pageIndex]': 2 });
  expect([descriptionsOf(second), second.totalCount]).toEqual([['a'], 3]);
  expect(descriptionsOf(await list({ 'filter[idIn]': `${a.id}, ${b.id}`, 'filter[idEqual]': b.id }))).toEqual(['b']);
  expect(await list({ 'filter[idIn]': a.id, 'filter[idEqual]': b.id })).toMatchObject({ objects: [], totalCount: 0 });
  expect(descriptionsOf(await list({ 'filter[idIn]': `0_abc123,${a.id}` }))).toEqual(['a']);
  expect((await list({ 'filter[createdAtLessThanOrEqual]': c.createdAt })).totalCount).toBe(3);
  expect((await list({ 'filter[createdAtGreaterThanOrEqual]': c.createdAt + 1 })).totalCount).toBe(0);
});

test('a base URL may end in a slash', async () => {
  const { description } = await add('kept');
  const listed = await fetch(`${platform.url}/kaltura//api_v3//service/appToken/action/list?format=1&ks=${partner.ks}`);
  expect(descriptionsOf(await listed.json())).toEqual([description]);
  expect(await partner.request('/app-registry/list')).toEqual({ status: 200, body: { objects: [], totalCount: 0 } });
});

test('an expiry that is refused goes by the name that it was sent under', async () => {
  const { partnerId, adminSecret: secret } = partner;
  const answer = await partner.nobody.attempt('session.start', { partnerId, secret, expiry: 999_999_999 });
  expectException(answer, 'INVALID_FIELD_VALUE', /^expiry: /);
});

test('__null clears a field', async () => {
  const { id } = await partner.call('appToken.add', { 'appToken[sessionUserId]': 'bot' });
  expect(await partner.call('appToken.update', { id, 'appToken[sessionUserId__null]': '' })).not.toHaveProperty(
    'sessionUserId',
  );
});

test.each([
  ['playlist.list', {}, 'SERVICE_DOES_NOT_EXISTS', /playlist/],
  ['constructor.name', {}, 'SERVICE_DOES_NOT_EXISTS', /constructor/],
  ['appToken.explode', {}, 'ACTION_DOES_NOT_EXISTS', /explode/],
  ['appToken.list', { 'filter[colourEqual]': 'red' }, 'UNKNOWN_PARAMETER', /filter\[colourEqual\]/],
  ['appToken.list', { 'filter[constructor]': 'red' }, 'UNKNOWN_PARAMETER', /filter\[constructor\]/],
  ['appToken.list', { 'filtre[idEqual]': 'x' }, 'UNKNOWN_PARAMETER', /filtre/],
  ['appToken.list', { 'filter[idEqual]': '' }, 'INVALID_FIELD_VALUE', /filter\[idEqual\]/],
  ['media.list', { 'filter[freeText]': ' ' }, 'INVALID_FIELD_VALUE', /filter\[freeText\]/],
  ['media.list', { 'filter[searchTextMatchAnd]': ', ' }, 'INVALID_FIELD_VALUE', /filter\[searchTextMatchAnd\]/],
  ['media.get', { entryId: '0_abc123' }, 'ENTRY_ID_NOT_FOUND', /^The id is not well formed/],
  ['appToken.list', { filter: 'x' }, 'INVALID_OBJECT_TYPE', /filter/],
  ['appToken.list', { 'filter[orderBy]': '-plays' }, 'INVALID_ENUM_VALUE', /createdAt/],
  ['appToken.list', { [`filter${'[a]'.repeat(40)}`]: 1 }, 'INVALID_REQUEST', /depth/],
  ['appToken.get', {}, 'MISSING_MANDATORY_PARAMETER', /^id/],
  ['appToken.add', { 'appToken[sessionType]': 7 }, 'INVALID_ENUM_VALUE', /appToken\[sessionType\].*0, 2/],
  ['appToken.add', { 'appToken[expiry]': '1e99' }, 'INVALID_FIELD_VALUE', /expiry/],
  ['appToken.add', { 'appToken[sessionDuration]': -5 }, 'INVALID_FIELD_VALUE', /^sessionDuration/],
  ['appToken.add', { 'appToken[description]': 'a\0b' }, 'INVALID_FIELD_VALUE', /NUL/],
])('%s with %j is refused by name', async (name, fields, code, message) => {
  expectException(await partner.attempt(name, fields), code, message);
});

test('a body that cannot be read is refused, and no file is left behind', async () => {
  const path = '/service/appToken/action/add';
  expectException(await postJson(path, '{"ks":'), 'MALFORMED_JSON');
  expectException(await postJson(path, `${'['.repeat(9000)}${']'.repeat(9000)}`), 'INVALID_REQUEST');
  const headers = { 'content-type': 'multipart/form-data; boundary=x' };
  const body = '--x\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\ncut short';
  expectException(await raw(`${path}?format=1`, { method: 'POST', headers, body }), 'INVALID_REQUEST', /multipart/);

  const large = new Blob([Buffer.alloc(17 * 2 ** 20)]);
  expectException(await partner.nobody.attempt('appToken.add', { large }), 'PAYLOAD_TOO_LARGE', /after a valid ks/);
  expectException(await partner.attempt('appToken.add', { large }), 'UNKNOWN_PARAMETER', /large/);
  const stored = readdirSync(join(platform.environment.DATA_DIR), { recursive: true, withFileTypes: true });
  expect(stored.filter((entry) => entry.isFile())).toEqual([]);
});

test('a multirequest passes results on, and a failure stops only the calls that refer to it', async () => {
  const calls = [
    { service: 'session', action: 'start', secret: partner.adminSecret, type: 2 },
    { service: 'appToken', action: 'add', ks: '{1:result}', appToken: { description: 'first' } },
    { service: 'appToken', action: 'get', ks: '{1:result}', id: 'none' },
    { service: 'appToken', action: 'get', ks: '{1:result}', id: '{3:result:id}' },
    { service: 'appToken', action: 'list', ks: '{1:result}', filter: { idEqual: '{2:result:id}' } },
    { service: 'appToken', action: 'get', ks: '{1:result}', id: '{5:result:objects:0:id}' },
    { service: 'appToken', action: 'list', ks: '{1:result}', filter: { idEqual: '{2:result:nothing}' } },
    { service: 'appToken', action: 'list' },
  ];
  const envelope = { ks: undefined, partnerId: partner.partnerId };
  const results = await postJson('/service/multirequest', { ...envelope, ...Object.fromEntries(calls.entries()) });
  expect(results).toMatchObject([
    expect.any(String),
    { description: 'first' },
    { code: 'APP_TOKEN_ID_NOT_FOUND' },
    { code: 'INVALID_MULTIREQUEST', message: expect.stringContaining('APP_TOKEN_ID_NOT_FOUND') },
    { totalCount: 1 },
    { description: 'first' },
    { code: 'INVALID_MULTIREQUEST' },
    { code: 'INVALID_KS' },
  ]);
});

test('a parameter beside the calls of a multirequest goes to each, and a reference is in any letter case', async () => {
  const [{ id }] = [await add('a'), await add('b')];
  const list = { service: 'appToken', action: 'list' };
  const get = { service: 'appToken', action: 'get', id: '{1:Result:Objects:0:ID}' };
  expect(await postJson('/service/multirequest', { filter: { idEqual: id }, 1: list, 2: get })).toMatchObject([
    { totalCount: 1 },
    { code: 'UNKNOWN_PARAMETER', message: expect.stringMatching(/^filter/) },
  ]);
  const [{ objects }, fetched] = await postJson('/service/multirequest/action/null', { 1: list, 2: get });
  expect(fetched).toEqual(objects[0]);
});

test('a multirequest of over 500 calls makes none of them', async () => {
  const calls = Array.from({ length: 501 }, () => ({ service: 'appToken', action: 'add', appToken: {} }));
  expectException(
    await postJson('/service/multirequest', Object.fromEntries(calls.entries())),
    'INVALID_MULTIREQUEST',
    /500/,
  );
  expect((await partner.call('appToken.list')).totalCount).toBe(0);
});

test("Kaltura's client starts a session, makes a multirequest and sees failures", async () => {
  const { session, appToken } = kaltura.services;
  const client = officialClient(platform.url);
  client.setKs(await session.start(partner.adminSecret, 'ops', 2, partner.partnerId).execute(client));
  const [added, fetched] = await appToken
    .add(new kaltura.objects.AppToken({ description: 'By the client' }))
    .add(appToken.get('{1:result:id}'))
    .execute(client);
  expect(fetched).toMatchObject({ id: added.id, description: 'By the client' });
  await expect(appToken.get('none').execute(client)).rejects.toMatchObject({ code: 'APP_TOKEN_ID_NOT_FOUND' });
});

test('a call counts once against the rate limit', async () => {
  const url = await platform.startApi({ RATE_LIMITS: 'on', RATE_LIMIT_AUTHENTICATED: '2' });
  const list = async () =>
    (await fetch(`${url}/kaltura/api_v3/service/appToken/action/list?format=1&ks=${partner.ks}`)).json();
  expect([await list(), await list(), await list()]).toMatchObject([
    { totalCount: 0 },
    { totalCount: 0 },
    { code: 'ACTION_BLOCKED' },
  ]);
});
