import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import writeXlsxFile from 'write-excel-file/node';
import { passingKey } from '../../adapters/file-storage.js';
import { Bucket } from '../../adapters/s3/bucket.js';
import { checkFiles } from '../../cli/doctor/store-checks.js';
import { Problem } from '../../domain/engine/problem.js';
import { parseConfig } from '../../runtime/config.js';
import { bucketSettingsFrom, openFiles } from '../../runtime/files.js';
import { createProfile, submitted } from '../support/distributing.js';
import { eventually } from '../support/eventually.js';
import { expectProblem } from '../support/http-client.js';
import { startHttpPartner } from '../support/http-partner.js';
import { analysed, CARD_CAPTIONS } from '../support/moderation-tasks.js';
import { usePlatform } from '../support/platform.js';
import { describeWithProgram } from '../support/programs.js';
import { startS3 } from '../support/s3-server.js';
import { ingested, sampleVideo } from '../support/sample-media.js';
import { addresses, importFile } from '../support/sending.js';
import { scratchFolder } from '../support/shared-services.js';

describeWithProgram('weed')("with SeaweedFS's weed", () => {
  const settings: any = { S3_PREFIX: '/ours/' };
  /** `refuses` picks requests that are answered with an error. So many downloads as `cuts` break off after a piece. */
  const faults = { refuses: (_request): boolean => false, cuts: 0, refused: 0, downloads: 0 };
  const LARGE = randomBytes(17 * 2 ** 20);
  let s3, proxy, files, DATA_DIR;

  function pass(incoming, response) {
    const { method, url: path, headers } = incoming;
    if (faults.refuses(incoming)) return void (faults.refused++, incoming.resume(), response.writeHead(503).end());
    if (method === 'GET' && headers.range) faults.downloads++;
    const onward = request({ host: '127.0.0.1', port: s3.port, method, path, headers }, (answer) => {
      response.writeHead(answer.statusCode, answer.headers).on('close', () => answer.destroy());
      if (answer.statusCode !== 206 || faults.cuts-- <= 0) return void answer.pipe(response);
      answer.once('data', (piece) => response.write(piece, () => response.socket.end()));
    });
    incoming.pipe(onward.on('error', () => response.destroy()));
  }

  beforeAll(async () => {
    [s3, proxy, DATA_DIR] = [await startS3(), createServer(pass), scratchFolder()];
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    Object.assign(settings, s3.settings, { S3_ENDPOINT: `http://127.0.0.1:${proxy.address().port}` });
    files = openFiles(parseConfig({ ...settings, DATA_DIR, S3_PREFIX: 'plain' }));
  });
  beforeEach(() => void Object.assign(faults, { refuses: () => false, cuts: 0, refused: 0, downloads: 0 }));
  const platform = usePlatform({ settings });
  afterAll(async () => {
    await files.close();
    proxy.close().closeAllConnections();
    await s3.close();
  });

  const put = (key, ...pieces) => files.put(key, Readable.from(pieces.map((piece) => Buffer.from(piece))));
  const read = async (key, range?) => buffer((await files.open(key)).read(range));

  test('a file comes back whole or in part, whatever its size, and over connections that break', async () => {
    await Promise.all([put('1/empty'), put('1/small', 'who', 'le'), put('1/large', LARGE)]);
    expect(
      [await read('1/empty'), await read('1/small'), await read('1/small', { start: 1, end: 3 })].map(String),
    ).toEqual(['', 'whole', 'ho']);
    Object.assign(faults, { cuts: 2, downloads: 0 });
    expect([(await read('1/large')).equals(LARGE), faults.downloads]).toEqual([true, 3]);

    await Promise.all([files.remove('1/small'), files.remove('1/never')]);
    await expect(files.open('1/small')).rejects.toMatchObject({ code: 'ENOENT' });
  });

  test.each([100, LARGE.length])(
    'a source that fails after %i bytes leaves nothing, and keeps its own error',
    async (size) => {
      const tooLarge = new Problem('tooLarge', 'tooLarge', 'Too large.');
      async function* failing() {
        yield LARGE.subarray(0, size);
        throw tooLarge;
      }
      await expect(files.put('2/half', failing())).rejects.toBe(tooLarge);
      expect([await s3.keys('plain/2/'), await s3.uploads()]).toEqual([[], []]);
    },
  );

  test('programs share one local copy, which follows a change of the file and goes in the end', async () => {
    const viaPath = () => files.withLocalPath('3/clip', async (path) => readFileSync(path, 'utf8'));
    await put('3/clip', 'first');
    expect([...(await Promise.all([viaPath(), viaPath()])), await viaPath(), faults.downloads]).toEqual([
      'first',
      'first',
      'first',
      1,
    ]);
    await put('3/clip', 'second');
    expect(await viaPath()).toBe('second');
    await files.close();
    expect(readdirSync(join(DATA_DIR, 'file-copies'))).toEqual([]);
  });

  test('what a killed writer left is removed after a day, and nothing else', async () => {
    const draft = passingKey();
    await Promise.all([put(draft, 'x'), put('4/kept', 'x'), s3.beginUpload('plain/4/left'), s3.beginUpload('theirs')]);
    expect(await files.removeAbandonedDrafts()).toBe(0);

    const bucket = new Bucket(bucketSettingsFrom(parseConfig({ ...settings, S3_PREFIX: 'plain' })));
    const soon = new Date(Date.now() + 60_000);
    expect([await bucket.listWrittenBefore('.drafts/', soon), await bucket.abortUploadsBegunBefore(soon)]).toEqual([
      [draft],
      1,
    ]);
    bucket.close();
    expect((await s3.uploads()).map(({ Key }) => Key)).toEqual(['theirs']);
  });

  test('the doctor tries the bucket, and a wrong one does not pass for a lost file', async () => {
    const finding = async (changes) =>
      Object.values(await checkFiles(parseConfig({ ...settings, ...changes }))).join(': ');
    expect(await finding({})).toMatch(/^ok: The bucket files/);
    expect(await finding({ S3_SECRET_ACCESS_KEY: 'wrong' })).toMatch(/^failed.*403 SignatureDoesNotMatch.*rights/);
    const elsewhere = openFiles(parseConfig({ ...settings, S3_BUCKET: 'other' }));
    await expect(elsewhere.open('1/large').finally(() => elsewhere.close())).rejects.toThrow(/NoSuchBucket/);
  });

  test('a video is uploaded, converted, played in ranges, moderated and distributed, with no shared disk', async () => {
    const { api } = platform;
    await platform.startWorker({ DATA_DIR: scratchFolder() });
    const { bytes } = sampleVideo();
    const entry = await ingested(api, {}, bytes);
    expect(entry).toMatchObject({ thumbnails: [{ width: 160 }], flavors: [{ size: bytes.length }, { width: 160 }] });
    const part = await fetch(entry.flavors[0].url, { headers: { range: 'bytes=100-199' } });
    expect([part.status, Buffer.from(await part.arrayBuffer())]).toEqual([206, bytes.subarray(100, 200)]);

    await api.upload(`/entries/${entry.id}/captions?language=en`, CARD_CAPTIONS);
    expect(JSON.stringify((await analysed(api, entry)).report)).toMatch(/"attribute":"captions"/);

    const partner = await startHttpPartner();
    try {
      const where = { protocol: 'http', host: '127.0.0.1', port: partner.port, basePath: '/files' };
      const profile = await createProfile(api, 'ftp', where);
      // Our own outage costs the distribution no attempt.
      faults.refuses = ({ method }) => method === 'GET' && faults.refused < 3;
      await submitted(platform, profile, { entry });
      expect([faults.refused, [...partner.files.values()].some((file) => file.equals(bytes))]).toEqual([3, true]);
    } finally {
      await partner.close();
    }
    expect(await s3.keys(`ours/${api.accountId}/`)).not.toEqual([]);
    expect(existsSync(join(platform.environment.DATA_DIR, 'files'))).toBe(false);
  });

  test('in an outage an upload is answered 503, and an import of a workbook waits and then completes', async () => {
    const { api } = platform;
    const workbook = await writeXlsxFile([['Email'], ...addresses(30).map((email) => [email])]).toBuffer();
    faults.refuses = () => true;
    expectProblem(await api.request('POST', '/imports', { raw: workbook }), 503, 'STORAGE_UNAVAILABLE');

    Object.assign(faults, { refused: 0, refuses: ({ method }) => method === 'GET' && faults.refused < 3 });
    expect(await importFile(api, workbook)).toMatchObject({ status: 'completed', counts: { created: 30 } });
    expect(faults.refused).toBe(3);
    await eventually(async () => expect(await s3.keys(`ours/${api.accountId}/`)).toEqual([]));
  });
});
