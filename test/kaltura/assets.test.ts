import kaltura from 'kaltura-client';
import { language } from '../../api/kaltura/media/language.js';
import { eventually } from '../support/eventually.js';
import { expectException, kalturaPartner, officialClient } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';
import { SAMPLE_CAPTIONS, samplePicture, sampleVideo } from '../support/sample-media.js';
import { storeEntry } from '../support/stored-entries.js';

const { services, objects, enums } = kaltura;
const { flavorAsset, thumbAsset, captionAsset } = services;
const platform = usePlatform();
let partner;
let entry;
beforeEach(async () => {
  partner = await kalturaPartner(platform.api);
  entry = await storeEntry(platform, platform.api, { assets: [{ kind: 'flavor', content: sampleVideo().bytes }] });
});

const run = (request) => request.execute(officialClient(platform.api.url, partner.ks));
const refused = (request, code) => expect(run(request)).rejects.toMatchObject({ code });
const idsOf = async (service, filter) =>
  (await run(service.listAction(new objects.AssetFilter(filter)))).objects.map(({ id }) => id);
const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());
const written = (content) => new objects.StringResource({ content });

async function uploaded(file) {
  const { id } = await run(services.uploadToken.add());
  await run(services.uploadToken.upload(id, file));
  return new objects.UploadedFileTokenResource({ token: id });
}

const whenReady = (service, id) =>
  eventually(async () => {
    const found = await run(service.get(id));
    expect(found.status).toBe(2);
    return found;
  });

test('a caption is added, filled, read, changed and deleted', async () => {
  const fields = { language: 'Portuguese (Brazil)', label: 'Português', format: '1' };
  const { id, ...added } = await run(captionAsset.add(entry.id, new objects.CaptionAsset(fields)));
  expect(added).toMatchObject({ objectType: 'KalturaCaptionAsset', status: 0, languageCode: 'pt-BR' });
  await refused(captionAsset.getUrl(id), 'FILE_DOESNT_EXIST');
  const filled = await run(captionAsset.setContent(id, await uploaded(Buffer.from(SAMPLE_CAPTIONS))));
  expect(filled).toMatchObject({ id, ...fields, status: 2, isDefault: true, size: SAMPLE_CAPTIONS.length });
  expect(String(await bytesAt(await run(captionAsset.getUrl(id))))).toBe(SAMPLE_CAPTIONS);
  expect(await (await partner.send('caption_captionAsset.serve', { captionAssetId: id })).text()).toBe(SAMPLE_CAPTIONS);

  const other = await run(captionAsset.add(entry.id, new objects.CaptionAsset({ language: 'German', isDefault: 0 })));
  const read = await run(captionAsset.setContent(other.id, written('WEBVTT\n\n00:01.000 --> 00:02.000\nHallo\n')));
  expect(await run(captionAsset.update(other.id, { ...read, label: 'Deutsch' }))).toMatchObject({
    label: 'Deutsch',
    format: '3',
  });
  await run(captionAsset.setAsDefault(other.id));
  expect((await run(captionAsset.get(id))).isDefault).toBe(false);
  expect(await idsOf(captionAsset, { entryIdEqual: entry.id })).toEqual([id, other.id]);
  expect(await idsOf(captionAsset, { formatIn: '3,5', statusNotIn: '3' })).toEqual([other.id]);
  expect(await idsOf(captionAsset, { entryIdEqual: '0_abc123' })).toEqual([]);
  await run(captionAsset.deleteAction(id));
  await refused(captionAsset.get(id), 'CAPTION_ASSET_ID_NOT_FOUND');
});

test('every language that has a name here has the one that the official client has', () => {
  const known = Object.entries<string>(enums.Language).filter(([code]) => /^[A-Z]{2}(_[A-Z]+)?$/.test(code));
  const lost = known
    .map(([, name]) => name)
    .filter((name) => {
      try {
        return language.write(language.read(name, 'language')) !== name;
      } catch {
        return true;
      }
    });
  expect(known.length).toBeGreaterThan(130);
  expect(lost).toEqual([]);
  expect([language.read('Hebrew', ''), language.write(language.read('de-AT', ''))]).toEqual(['he', 'de-AT']);
  expect(() => language.read('Elvish', 'language')).toThrow(/Elvish/);
});

test('thumbnails come from files, tokens, URLs and the video', async () => {
  const { path, bytes } = samplePicture();
  const first = await run(thumbAsset.addFromImage(entry.id, path));
  expect(first).toMatchObject({ objectType: 'KalturaThumbAsset', status: 2, width: 64, tags: 'default_thumb' });
  const url = await run(thumbAsset.getUrl(first.id));
  const copy = await run(thumbAsset.addFromUrl(entry.id, url));
  const served = await partner.send('thumbAsset.serve', { thumbAssetId: copy.id });
  expect(Buffer.from(await served.arrayBuffer()).equals(bytes)).toBe(true);
  await run(thumbAsset.setAsDefault(copy.id));
  expect((await run(thumbAsset.update(first.id, new objects.ThumbAsset({ tags: 'default_thumb' })))).tags).toBe(
    'default_thumb',
  );
  await run(thumbAsset.deleteAction(copy.id));

  const empty = await run(thumbAsset.add(entry.id, new objects.ThumbAsset()));
  await refused(thumbAsset.setContent(empty.id, written(SAMPLE_CAPTIONS)), 'UNREADABLE_MEDIA');
  await run(thumbAsset.setContent(empty.id, await uploaded(path)));
  const made = await run(
    thumbAsset.generate(entry.id, new objects.ThumbParams({ width: 80, height: 80, videoOffset: 0.4 })),
  );
  expect(await whenReady(thumbAsset, made.id)).toMatchObject({ width: 80, height: 80 });
  await refused(thumbAsset.addFromImage(entry.id, sampleVideo().path), 'UNREADABLE_MEDIA');
  expect((await run(thumbAsset.getByEntryId(entry.id))).map(({ id }) => id)).toEqual([first.id, empty.id, made.id]);
  expect(await idsOf(thumbAsset, { idIn: `${made.id},${entry.assets[0].id}` })).toEqual([made.id]);
});

test.each(['media', 'baseEntry'])("%s sets an entry's thumbnail", async (name) => {
  const { path, bytes } = samplePicture();
  const before = await run(services[name].updateThumbnailJpeg(entry.id, path));
  const after = await run(services[name].updateThumbnailFromUrl(entry.id, before.thumbnailUrl));
  expect(after.thumbnailUrl).not.toBe(before.thumbnailUrl);
  expect((await bytesAt(after.thumbnailUrl)).equals(bytes)).toBe(true);
});

test('flavors are uploaded, converted, found and deleted', async () => {
  const { path, bytes } = sampleVideo();
  const add = () => flavorAsset.add(entry.id, new objects.FlavorAsset({ flavorParamsId: 1 }));
  const { id } = await run(add());
  await refused(add(), 'FLAVOR_ASSET_ALREADY_EXISTS');
  const own = await run(flavorAsset.setContent(id, await uploaded(path)));
  const size = Math.floor(bytes.length / 1024);
  expect(own).toMatchObject({ id, status: 2, height: 90, size, sizeInBytes: bytes.length, isOriginal: false });
  expect(await run(flavorAsset.update(id, own))).toEqual(own);
  for (const request of [flavorAsset.getUrl(id), flavorAsset.getDownloadUrl(id)])
    expect((await bytesAt(await run(request))).equals(bytes)).toBe(true);
  const exactly = (kilobytes) =>
    idsOf(flavorAsset, { idEqual: id, sizeGreaterThanOrEqual: kilobytes, sizeLessThanOrEqual: kilobytes });
  expect([await exactly(size - 1), await exactly(size), await exactly(size + 1)]).toEqual([[], [id], []]);

  await run(flavorAsset.convert(entry.id, 4));
  const [sound] = await idsOf(flavorAsset, { flavorParamsIdEqual: 4 });
  expect((await whenReady(flavorAsset, sound)).fileExt).toBe('mp3');
  await run(flavorAsset.deleteAction(id));
  for (const request of [flavorAsset.getByEntryId(entry.id), flavorAsset.getWebPlayableByEntryId(entry.id)])
    expect(await run(request)).toMatchObject([{ isOriginal: true, tags: 'source,web' }, { id: sound }]);
  await refused(flavorAsset.setContent(entry.assets[0].id, await uploaded(path)), 'IS_SOURCE');
});

test("a service knows only its own kind, and a user changes nothing of another's", async () => {
  const [{ id }] = entry.assets;
  await refused(thumbAsset.deleteAction(id), 'THUMB_ASSET_ID_NOT_FOUND');
  await refused(captionAsset.add('0_abc123', new objects.CaptionAsset()), 'ENTRY_ID_NOT_FOUND');
  expectException(
    await partner.attempt('flavorAsset.list', { 'filter[tagsLike]': 'web' }),
    'UNKNOWN_PARAMETER',
    /tagsLike/,
  );
  const [ana, widget] = [await partner.asUser('ana'), await partner.asWidget()];
  expectException(await ana.attempt('flavorAsset.delete', { id }), 'SERVICE_FORBIDDEN');
  expect(await widget.call('flavorAsset.getByEntryId', { entryId: entry.id })).toMatchObject([{ id }]);
  await partner.call('media.reject', { entryId: entry.id });
  expect((await ana.call('flavorAsset.list')).totalCount).toBe(0);
  expectException(await widget.attempt('flavorAsset.getByEntryId', { entryId: entry.id }), 'ENTRY_ID_NOT_FOUND');
});

test('a script sends the file with setContent', async () => {
  const { id } = await partner.call('caption_captionAsset.add', {
    entryId: entry.id,
    'captionAsset[language]': 'English',
  });
  const filled = await partner.call('caption_captionAsset.setContent', {
    id,
    'contentResource[objectType]': 'KalturaUploadedFileResource',
    'contentResource[fileData]': new Blob([SAMPLE_CAPTIONS]),
  });
  expect(filled).toMatchObject({ status: 2, languageCode: 'en' });
});
