import { execFileSync, spawnSync } from 'node:child_process';
import { packagedFfmpeg } from '../../adapters/ffmpeg/ffmpeg.js';
import { eventually } from '../support/eventually.js';
import { filesIn } from '../support/file-servers.js';
import { decoded, keepHistory } from '../support/histories.js';
import { expectProblem } from '../support/http-client.js';
import { startLoopbackHttp } from '../support/loopback-http.js';
import { usePlatform } from '../support/platform.js';
import { sidesOfJpeg } from '../support/rekognition-server.js';
import { ingested, madeByFfmpeg, SAMPLE_CAPTIONS, samplePicture, sampleVideo } from '../support/sample-media.js';

const platform = usePlatform();
let server;
beforeAll(
  async () =>
    (server = await startLoopbackHttp(({ path }) =>
      path === '/clip' ? { body: sampleVideo().bytes } : { status: 404 },
    )),
);
beforeEach(() => server.forgetRequests());
afterAll(() => server.close());

const lavfi = (source) => ['-f', 'lavfi', '-i', source];
const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());
const newEntry = () => platform.api.post('/entries', { name: 'Talk' });
const importFrom = async (url) => platform.api.post(`/entries/${(await newEntry()).id}/import`, { url });

describe.each([
  ["the system's ffmpeg, if there is one", {}],
  ['the packaged ffmpeg', { FFMPEG_PATH: packagedFfmpeg() }],
])('with %s', (_, settings) => {
  beforeAll(() => platform.startWorker(settings));
  const program = 'FFMPEG_PATH' in settings || spawnSync('ffmpeg', ['-version']).error ? packagedFfmpeg() : 'ffmpeg';

  test('a video gets a thumbnail and the configured flavors, scaled down and never up', async () => {
    await platform.api.patch('/accounts/current', { settings: { flavorParamsIds: [1, 2, 4] } });
    const { bytes } = sampleVideo({ size: '480x854' });
    const entry = await ingested(platform.api, {}, bytes);
    expect(entry).toMatchObject({
      mediaType: 'video',
      duration: expect.closeTo(1.1, 0),
      isPlayable: true,
      thumbnails: [{ isDefault: true, contentType: 'image/jpeg', width: 480, height: 854 }],
      flavors: [
        { flavorParamsId: 0, size: bytes.length },
        { flavorParamsId: 1, width: 360, height: 640, contentType: 'video/mp4' },
        { flavorParamsId: 2, width: 480, height: 854 },
        { flavorParamsId: 4, width: null, contentType: 'audio/mpeg' },
      ],
    });
    expect((await bytesAt(entry.flavors[0].url)).equals(bytes)).toBe(true);
    await keepHistory('ready', platform.runOf(entry));
  });

  test.each([
    ['a.wav', lavfi('sine=duration=1'), { mediaType: 'audio', thumbnails: [], flavors: [{ extension: 'wav' }] }],
    [
      'a.png',
      [...lavfi('testsrc=size=33x21'), '-frames:v', '1'],
      { mediaType: 'image', duration: null, thumbnails: [{}] },
    ],
    [
      'silent.mkv',
      [...lavfi('testsrc=duration=1:size=65x37:rate=5'), '-c:v', 'ffv1'],
      { flavors: [{ extension: 'mkv' }, { width: 64, height: 36 }] },
    ],
  ])('%s is taken for what it is', async (name, args, expected) => {
    expect(await ingested(platform.api, {}, madeByFfmpeg(name, args).bytes)).toMatchObject(expected);
  });

  test('a video from a phone that was held upright stays upright', async () => {
    const turned = madeByFfmpeg('phone.mov', ['-i', sampleVideo().path, '-c', 'copy', '-metadata:s:v', 'rotate=90']);
    const upright = { width: 90, height: 160 };
    expect(await ingested(platform.api, {}, turned.bytes)).toMatchObject({
      flavors: [upright, upright],
      thumbnails: [upright],
    });
  });

  test('so does a photo, where ffmpeg reads its EXIF, and it is never squashed', async () => {
    const { bytes } = madeByFfmpeg('photo.jpg', [...lavfi('testsrc=size=160x90'), '-frames:v', '1']);
    const turnedRight = Buffer.from('ffe100224578696600004d4d002a00000008000101120003000000010006000000000000', 'hex');
    const photo = Buffer.concat([bytes.subarray(0, 2), turnedRight, bytes.subarray(2)]);
    const decode = '-v error -f jpeg_pipe -i - -f mjpeg -'.split(' ');
    const [width, height] = sidesOfJpeg(execFileSync(program, decode, { input: photo })) ?? [];
    expect(await ingested(platform.api, {}, photo)).toMatchObject({
      flavors: [{ width, height }],
      thumbnails: [{ width, height }],
    });
  });

  test.each([
    ['text', () => 'Not a video', /not a video/],
    ['an MP4 that was cut short', () => sampleVideo().bytes.subarray(0, 3000), /cut short/],
    [
      'a playlist',
      () =>
        `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1,\n${server.url}/clip\n#EXT-X-ENDLIST\n`,
      /playlist|not a video/,
    ],
    ['a HEIC photo', () => Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic'), /Save it as JPEG/],
    ['a list of local files', () => `ffconcat version 1.0\nfile '${sampleVideo().path}'\n`, /playlist/],
  ])('%s fails with the reason, and nothing else is opened', async (_name, content, message) => {
    const entry = await ingested(platform.api, {}, content(), 'failed');
    expect(entry).toMatchObject({
      flavors: [],
      error: { code: 'unreadableMedia', message: expect.stringMatching(message) },
    });
    expect(server.connections).toBe(0);
    await keepHistory('failed', platform.runOf(entry));
  });
});

test('an upload in parts goes on from where it stopped, and a repeated part does no harm', async () => {
  const { api } = platform;
  const { bytes } = sampleVideo();
  const [upload, entry] = [await api.post('/uploads', { size: bytes.length }), await newEntry()];
  const send = (offset, end?) =>
    api.request('POST', `/uploads/${upload.id}/parts?offset=${offset}`, { raw: bytes.subarray(offset, end) });
  const finish = () => api.request('POST', `/entries/${entry.id}/import`, { body: { uploadId: upload.id } });
  await send(0, 1000);
  expect((await send(0, 1000)).body.received).toBe(1000);
  expectProblem(await send(500), 409, 'WRONG_OFFSET', /has 1000 bytes/);
  expectProblem(await finish(), 409, 'UPLOAD_INCOMPLETE');

  async function* brokenOff() {
    yield bytes.subarray(1000, 1500);
    throw new Error('The line dropped.');
  }
  await expect(api.upload(`/uploads/${upload.id}/parts?offset=1000`, brokenOff())).rejects.toThrow('fetch failed');
  await send((await api.get(`/uploads/${upload.id}`)).received);
  expect((await finish()).body.status).toBe('importing');
  const { flavors } = await api.until(`/entries/${entry.id}`, { status: 'ready' });
  expect((await bytesAt(flavors[0].url)).equals(bytes)).toBe(true);
});

test('an import outlasts a passing fault, and its URL is in no history and no column', async () => {
  server.failNext({ status: 503 });
  const entry = await importFrom(`${server.url.replace('//', '//ana:pa55%@')}/clip?signature=s3cret`);
  expect(JSON.stringify(await platform.sql`select * from ingests`)).not.toContain('s3cret');
  await platform.api.until(`/entries/${entry.id}`, { status: 'ready' });
  expect(server.requests.map(({ headers }) => atob(headers.authorization.slice(6)))).toEqual([
    'ana:pa55%',
    'ana:pa55%',
  ]);
  await keepHistory('imported', platform.runOf(entry));
  expect(decoded(await platform.runOf(entry).fetchHistory())).not.toMatch(/s3cret|pa55/);
});

test('an import says what the URL answered, and reaches no private address that is not allowed', async () => {
  const missing = await importFrom(`${server.url}/missing`);
  await platform.api.until(`/entries/${missing.id}`, { status: 'failed', error: { message: 'The URL answered 404.' } });
  await platform.startWorker({ ALLOW_PRIVATE_TARGETS: '' });
  const refused = await importFrom(`${server.url}/clip`);
  await platform.api.until(`/entries/${refused.id}`, { status: 'failed', error: { code: 'privateTarget' } });
  expect(server.requests).toHaveLength(1);
  await platform.startWorker();
});

test('canceling the run stops a download, and leaves the entry without content', async () => {
  server.failNext({ hang: true });
  const entry = await importFrom(`${server.url}/clip`);
  await eventually(() => expect(server.requests).toHaveLength(1));
  await platform.runOf(entry).cancel();
  await platform.api.until(`/entries/${entry.id}`, { status: 'noContent', ingestStatus: 'canceled' });
  await keepHistory('canceled', platform.runOf(entry));
});

test('an entry keeps its media until a replacement is ready, and its captions after that', async () => {
  const { api } = platform;
  const entry = await ingested(api);
  const path = `/entries/${entry.id}`;
  await api.upload(`${path}/captions`, SAMPLE_CAPTIONS);
  await api.upload(`${path}/content`, 'Not a video');
  await api.until(path, { status: 'ready', ingestStatus: 'failed', flavors: entry.flavors });
  await api.upload(`${path}/content`, sampleVideo({ seconds: 2 }).bytes);
  await api.until(path, {
    ingestStatus: 'ready',
    error: null,
    duration: expect.closeTo(2.1, 0),
    captions: [{}],
    thumbnails: [{}],
  });
  expect((await fetch(entry.flavors[0].url)).status).toBe(404);
});

test('thumbnails and flavors can be ordered or uploaded, and deleting the entry removes every file', async () => {
  const { api } = platform;
  const path = `/entries/${(await ingested(api)).id}`;
  const ordered = await api.post(`${path}/renditions`, { width: 100, height: 100, atSecond: 50 });
  await api.until(`/assets/${ordered.id}`, { status: 'ready', width: 100, height: 100, isDefault: false });
  await keepHistory('made', platform.runOf(ordered));
  const uploaded = await api.upload(`${path}/thumbnails?isDefault=true`, samplePicture().bytes);
  await api.upload(`${path}/flavors?flavorParamsId=2`, sampleVideo({ size: '64x36' }).bytes);
  expect(await api.get(path)).toMatchObject({
    thumbnails: [{ id: uploaded.id, width: 64 }, {}, {}],
    flavors: [{}, { width: 64 }],
  });
  expectProblem(
    await api.request('POST', `${path}/thumbnails`, { raw: sampleVideo().bytes }),
    400,
    'UNREADABLE_MEDIA',
    /picture/,
  );
  expectProblem(
    await api.request('POST', `${path}/captions`, { raw: '1\n00:00:0x --> 2\nHi' }),
    400,
    'UNREADABLE_CAPTIONS',
    /Line 2/,
  );

  await api.delete(path);
  await platform.sql`update discarded_files set created_at = now() - interval '1 hour'`;
  await platform.temporal.schedule.getHandle('sweep').trigger('ALLOW_ALL');
  await eventually(() => expect(filesIn(`${platform.environment.DATA_DIR}/files/${api.accountId}`)).toEqual([]));
});
