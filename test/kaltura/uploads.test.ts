import kaltura from 'kaltura-client';
import { eventually } from '../support/eventually.js';
import { expectException, kalturaPartner, officialClient } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { sampleVideo } from '../support/sample-media.js';

const { services, objects } = kaltura;
const platform = usePlatform();
let partner;
let client;
beforeEach(async () => {
  partner = await kalturaPartner(platform.api);
  client = officialClient(platform.api.url, partner.ks);
});

const { bytes, path } = sampleVideo();
const talk = () => new objects.MediaEntry({ name: 'Talk', mediaType: 1 });
const newToken = (fields = {}) => services.uploadToken.add(new objects.UploadToken(fields)).execute(client);
const resourceOf = ({ id }) => new objects.UploadedFileTokenResource({ token: id });

const chunk = ({ id }, start, end, fields = {}, caller = partner) =>
  caller.attempt('uploadToken.upload', {
    uploadTokenId: id,
    resume: true,
    finalChunk: false,
    resumeAt: start,
    ...fields,
    fileData: new Blob([bytes.subarray(start, end)]),
  });

async function expectTheVideo({ id }) {
  const entry = await eventually(async () => {
    const found = await partner.call('media.get', { entryId: id });
    expect(found.status).toBe(2);
    return found;
  });
  expect(Buffer.from(await (await fetch(entry.downloadUrl)).arrayBuffer()).equals(bytes)).toBe(true);
  return entry;
}

const expectItWhole = async ({ id }) =>
  expectTheVideo(await services.media.addFromUploadedFile(talk(), id).execute(client));

test('the official client uploads a file, and gives it to an entry', async () => {
  const token = await services.uploadToken.add().execute(client);
  expect(token).toMatchObject({ objectType: 'KalturaUploadToken', status: 0, partnerId: partner.partnerId });
  const filled = await services.uploadToken.upload(token.id, path).execute(client);
  expect(filled).toMatchObject({ status: 2, uploadedFileSize: bytes.length });
  const entry = await services.media.add(talk()).execute(client);
  await services.media.addContent(entry.id, resourceOf(token)).execute(client);
  expect(await expectTheVideo(entry)).toMatchObject({ duration: 1, width: 160, height: 90, flavorParamsIds: '0,2' });
  expect((await services.uploadToken.get(token.id).execute(client)).status).toBe(3);
  await expect(services.baseEntry.addContent(entry.id, resourceOf(token)).execute(client)).rejects.toMatchObject({
    code: 'UPLOAD_TOKEN_INVALID_STATUS_FOR_ADD_ENTRY',
  });
  await services.uploadToken.deleteAction(token.id).execute(client);
  expectException(await partner.attempt('uploadToken.get', { uploadTokenId: token.id }), 'UPLOAD_TOKEN_NOT_FOUND');
  await expectTheVideo(entry);
});

test('the official client appends chunks', async () => {
  const token = await newToken({ fileName: 'talk.mp4' });
  const send = (...given) => services.uploadToken.upload(token.id, ...given).execute(client);
  expect(await send(bytes.subarray(0, 1000), false, false)).toMatchObject({ status: 1, uploadedFileSize: 1000 });
  await send(bytes.subarray(1000, 2000), true, false);
  expect((await send(bytes.subarray(2000), true, true, 2000)).status).toBe(2);
  await expectTheVideo(await services.baseEntry.addFromUploadedFile(talk(), token.id).execute(client));
});

test('chunks may come side by side, between an empty first and an empty last one', async () => {
  const token = await newToken();
  await chunk(token, 0, 0, { resume: false });
  expect(await chunk(token, 3000, undefined)).toMatchObject({ status: 1, uploadedFileSize: 0 });
  await Promise.all([2000, 1000, 0, 1000].map((start) => chunk(token, start, start + 1000)));
  expect((await chunk(token, bytes.length, undefined, { finalChunk: true })).status).toBe(2);
  await expectItWhole(token);
});

test('a server attaches an empty token, and the entry gets the file when a browser has filled it', async () => {
  const [token, entry] = [await newToken(), await services.baseEntry.add(talk()).execute(client)];
  expect((await services.baseEntry.addContent(entry.id, resourceOf(token)).execute(client)).status).toBe(7);
  expectException(await chunk(token, 0, 1000, {}, await partner.asWidget()), 'SERVICE_FORBIDDEN');
  const browser = await partner.asUser('ana');
  // The last chunk overtakes the first, and is sent again since its answer was lost.
  expect((await chunk(token, 1000, undefined, { finalChunk: true }, browser)).status).toBe(1);
  expect((await chunk(token, 0, 1000, {}, browser)).status).toBe(3);
  expect((await chunk(token, 1000, undefined, { finalChunk: true }, browser)).status).toBe(3);
  await expectTheVideo(entry);
});

test('an upload is resumed with another chunk size, or begun again', async () => {
  const token = await newToken({ fileSize: bytes.length, autoFinalize: 1 });
  await chunk(token, 5, 700, { resume: false });
  await chunk(token, 0, 1000, { resume: false });
  await chunk(token, 2000, 3000);
  expectException(await chunk(token, 500, 1500), 'UPLOAD_TOKEN_RESUMING_INVALID_POSITION', /has 1000 bytes/);
  expectException(await chunk(token, 1000, 1500, { finalChunk: true }), 'UPLOAD_TOKEN_CANNOT_MATCH_EXPECTED_SIZE');
  const { uploadedFileSize } = await partner.call('uploadToken.get', { uploadTokenId: token.id });
  expect((await chunk(token, uploadedFileSize, undefined)).status).toBe(2);
  expectException(await chunk(token, 0, 10, { resume: false }), 'UPLOAD_TOKEN_INVALID_STATUS_FOR_UPLOAD');
  await expectItWhole(token);
});

test('an empty file is refused, and a token that does not exist leaves no entry behind', async () => {
  expectException(await chunk(await newToken(), 0, 0, { resume: false, finalChunk: true }), 'EMPTY_FILE');
  const { id } = await newToken();
  await services.uploadToken.deleteAction(id).execute(client);
  await expect(services.media.addFromUploadedFile(talk(), id).execute(client)).rejects.toMatchObject({
    code: 'UPLOAD_TOKEN_NOT_FOUND',
  });
  expect(await partner.call('media.count')).toBe(0);
});
