import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { kalturaPartner } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { WIDGETS } from '../support/widgets.js';

const platform = usePlatform({ worker: false });
const fileAt = (path) => fetch(`${platform.url}/widgets/v1/${path}`);

test('the loader is one file of under 15 KB gzipped', async () => {
  const code = await (await fileAt('loader/index.esm.js')).text();
  expect(gzipSync(code).length).toBeLessThan(15_000);
  expect(code).not.toMatch(/\bfrom ?"/);
});

test('the manifest lists the widgets that exist and no other, and any site may load them', async () => {
  const { widgets } = await (await fileAt('runtime.json')).json();
  expect(Object.keys(widgets).toSorted()).toEqual(
    Object.values(WIDGETS)
      .map(({ widgetName }) => widgetName)
      .toSorted(),
  );
  for (const { widgetName, runtimeName } of Object.values(WIDGETS)) {
    const { esm, script } = widgets[widgetName].runtimes[runtimeName];
    for (const { status, headers } of [await fileAt(esm), await fileAt(script)])
      expect([status, headers.get('access-control-allow-origin')]).toEqual([200, '*']);
  }
});

test('another origin may call what widgets need, without cookies, and nothing else', async () => {
  async function allowed(method, path) {
    const headers = {
      origin: 'https://host.test',
      'access-control-request-method': method,
      'access-control-request-headers': 'authorization',
    };
    const answer = await platform.api.request('OPTIONS', path, { headers });
    return answer.headers['access-control-allow-origin'];
  }
  expect([await allowed('GET', '/entries'), await allowed('POST', '/entries/1/flags')]).toEqual(['*', '*']);
  expect([
    await allowed('GET', '/users'),
    await allowed('GET', '/entries/1/flags'),
    await allowed('POST', '/entries/1/approve'),
  ]).toEqual([undefined, undefined, undefined]);
});

test('a KS works for those operations alone, within its privileges, and until it is ended', async () => {
  const partner = await kalturaPartner(platform.api);
  const statusFor = async ({ ks }, path = '/entries') =>
    (await httpClient(platform.url, ks).request('GET', path)).status;
  expect([
    await statusFor(partner),
    await statusFor(partner, '/users'),
    await statusFor(await partner.asWidget()),
  ]).toEqual([200, 401, 403]);
  expect(await statusFor(await partner.asUser('ana@x.test'), '/communications/messages')).toBe(403);
  for (const privileges of ['iprestrict:192.0.2.1', 'urirestrict:/api_v3/*'])
    expect(await statusFor(await partner.asAdmin({ privileges }))).toBe(401);
  const once = await partner.asAdmin({ privileges: 'actionslimit:1' });
  expect([await statusFor(once), await statusFor(once)]).toEqual([200, 401]);
  await partner.call('session.end');
  expectProblem(await httpClient(platform.url, partner.ks).request('GET', '/entries'), 401, 'INVALID_KS');
});

test('each text of the widgets is in the phrasebook with the same values, and no other is', () => {
  const sources = ['web/ui', 'web/widgets'].flatMap((folder) =>
    readdirSync(join(PACKAGE_ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.tsx'))
      .map((file) => readFileSync(join(PACKAGE_ROOT, folder, file), 'utf8')),
  );
  const used = new Set([...sources.join().matchAll(/\bt\('([^']+)'/g)].map(([, text]) => text));
  const { languages, phrases } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'web/widgets/phrasebook.json'), 'utf8'));
  expect(Object.keys(phrases).toSorted()).toEqual([...used].toSorted());
  const valuesIn = (text) => text.match(/\{\w+\}/g)?.toSorted();
  for (const english of used) expect(phrases[english].map(valuesIn)).toEqual(languages.map(() => valuesIn(english)));
});
