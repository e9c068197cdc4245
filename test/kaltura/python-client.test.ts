// Each test runs the function of its name in python_client.py.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startHttpPartner } from '../support/http-partner.js';
import { kalturaPartner } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { SAMPLE_CAPTIONS, samplePicture, sampleVideo } from '../support/sample-media.js';
import { scratchFolder } from '../support/shared-services.js';
import { describeWithPip } from '../support/python.js';
import { select } from '../support/xml.js';

const platform = usePlatform();
const SCRIPT = fileURLToPath(new URL('python_client.py', import.meta.url));
// The client needs lxml, and does not say so.
const PACKAGES = ['KalturaApiClient==23.10.0', 'lxml'];

describeWithPip("Kaltura's Python client", () => {
  const env = { ...process.env, PYTHONPATH: scratchFolder(), NO_PROXY: '127.0.0.1' };
  const python = async (...args) => (await promisify(execFile)('python3', args, { env })).stdout;
  beforeAll(() => python('-m', 'pip', 'install', '--no-compile', '--target', env.PYTHONPATH, ...PACKAGES), 300_000);

  async function run(name, more = {}) {
    const { partnerId, adminSecret } = await kalturaPartner(platform.api);
    const given = { serviceUrl: `${platform.url}/kaltura`, partnerId, adminSecret, video: sampleVideo().path, ...more };
    return JSON.parse(await python(SCRIPT, name, JSON.stringify(given)));
  }

  test('media', async () => {
    expect(await run('media', { picture: samplePicture().path, captions: SAMPLE_CAPTIONS })).toBe('ENTRY_ID_NOT_FOUND');
  });

  test('people', async () => {
    expect(await run('people')).toEqual(['Jane Doe']);
  });

  test('moderation', async () => {
    expect(await run('moderation')).toMatchObject({
      moderationStatus: 2,
      output: { violations: [], summary: { policy_5: { comply: true } } },
    });
  });

  test('distribution', async () => {
    const portal = await startHttpPartner();
    const remoteId = await run('distribution', { partnerUrl: portal.url }).finally(() => portal.close());
    expect(select(portal.objects.get(remoteId)?.body, '//item/title')).toEqual(['Grüße <&> 日本']);
  });
});
