import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { Validator } from '@seriousme/openapi-schema-validator';
import { registry } from '../../api/registry.js';
import { describeWithBrowser, withPage } from '../support/browser.js';
import { eventually } from '../support/eventually.js';
import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });

test('the OpenAPI document is valid 3.1, and has every operation with its examples and permission', async () => {
  const document = await platform.api.get('/openapi.json');
  const validator = new Validator();
  expect([await validator.validate(structuredClone(document)), validator.version]).toEqual([{ valid: true }, '3.1']);

  const described = Object.values<any>(validator.resolveRefs().paths).flatMap((methods) => Object.values<any>(methods));
  expect(described.map((operation) => operation.operationId).toSorted()).toEqual(
    Object.values(registry).flatMap(Object.keys).toSorted(),
  );
  const jsonOf = ({ requestBody, responses }) =>
    [requestBody, ...Object.values<any>(responses)].flatMap((part) => part?.content?.['application/json'] ?? []);
  // A file has no schema.
  const hasExample = ({ example, schema }) =>
    !schema || (example ?? (schema.properties.items?.items ?? schema).examples);
  const lacking = described.filter((operation) => !jsonOf(operation).every(hasExample));
  expect(lacking.map((operation) => operation.operationId)).toEqual([]);
  expect(document.paths['/api/v1/users'].get).toMatchObject({
    security: [{ bearer: ['users:read'] }, { oauth: ['users:read'] }],
    parameters: expect.arrayContaining([expect.objectContaining({ name: 'sort', in: 'query' })]),
  });
});

test('it describes files, pages, streams and refusals as they come', async () => {
  const { paths } = await platform.api.get('/openapi.json');
  const answersOf = (path, method = 'get') => paths[`/api/v1${path}`][method].responses;
  const typesOf = ({ content }) => Object.keys(content);

  const { headers } = await platform.api.request('GET', '/analytics/export?report=playback');
  expect([headers['content-type'].split(';')[0]]).toEqual(typesOf(answersOf('/analytics/export')[200]));
  expect(Object.keys(answersOf('/analytics/export'))).toEqual(expect.arrayContaining(['206', '304', '416', '431']));
  expect(Object.keys(answersOf('/sso/login'))).toEqual(expect.arrayContaining(['200', '302']));
  expect(typesOf(answersOf('/sso/login')[401])).toEqual(['application/problem+json', 'text/html']);
  expect(answersOf('/auth/identities/start', 'post')).toHaveProperty('404');
  expect(answersOf('/events/stream')[200].content['text/event-stream'].schema.anyOf[0].properties.data).toEqual({
    type: 'string',
    contentMediaType: 'application/json',
    contentSchema: { $ref: '#/components/schemas/Event' },
  });
});

test.each([20_000, 2_000_000])('a URL of %i characters is refused as the document says', async (length) => {
  const answer = await platform.api.request('GET', `/users?search=${'a'.repeat(length)}`);
  expectProblem(answer, 431, 'HEADERS_TOO_LARGE', /over 16 KB/);
});

test('what is not HTTP is refused as a problem too', async () => {
  const { hostname, port } = new URL(platform.url);
  const answer = await text(connect(Number(port), hostname).end('GET / NONSENSE\r\n\r\n'));
  expect(answer).toMatch(/^HTTP\/1.1 400 .*"code":"MALFORMED_REQUEST"/s);
});

describeWithBrowser('Swagger UI', () => {
  test('makes a real call with a key, and loads nothing from elsewhere', () =>
    withPage(async (page) => {
      const origins = new Set();
      page.on('request', (request) => request.url().startsWith('http') && origins.add(new URL(request.url()).origin));
      await platform.api.post('/groups', { name: 'Seen in Swagger' });
      await page.goto(`${platform.url}/docs`);
      await page.getByRole('button', { name: 'Authorize' }).first().click();
      await page.locator('.modal-ux input').first().fill(platform.api.apiKey);
      await page.locator('.modal-ux button.authorize').first().click();
      await page.locator('.modal-ux button.btn-done').first().click();
      const section = page.getByRole('link', { name: 'Groups', exact: true });
      await eventually(async () => {
        await page.mouse.wheel(0, 200);
        expect(await section.count()).toBe(1);
      });
      await section.click();
      await page.getByText('List groups', { exact: true }).click();
      await page.getByRole('button', { name: 'Try it out' }).click();
      await page.getByRole('button', { name: 'Execute' }).click();
      expect(await page.locator('.live-responses-table').textContent()).toContain('Seen in Swagger');
      expect([...origins]).toEqual([platform.url]);
    }));
});
