import { zipOf } from '../support/zip.js';
import { conferenceSteps, createConference, SAMPLE_PDF, submitTalk } from '../support/conference.js';
import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const { person } = conferenceSteps(platform);
const ODP = 'application/vnd.oasis.opendocument.presentation';
const PPTX = zipOf({ '[Content_Types].xml': '<Types/>', 'ppt/presentation.xml': '<p/>' });
let ana;
let path;

beforeEach(async () => {
  await createConference(platform.api);
  ana = await person('Ana');
  path = `/talks/${(await submitTalk(ana, { title: 'Über "timers"\r\n/..' })).id}`;
});

function upload(bytes, field = 'file') {
  const form = new FormData();
  form.set('note', 'ignored');
  form.set(field, new Blob([bytes], { type: 'application/pdf' }), '../slides.pdf');
  return ana.request('POST', `${path}/upload-slides`, { raw: form });
}

async function download() {
  const answer = await fetch(`${platform.url}/api/v1${path}/slides`, {
    headers: { authorization: `Bearer ${ana.apiKey}` },
  });
  return { headers: Object.fromEntries(answer.headers), bytes: Buffer.from(await answer.arrayBuffer()) };
}

const pdfOf = (size) => Buffer.concat([SAMPLE_PDF, Buffer.alloc(size - 2 * SAMPLE_PDF.length, ' '), SAMPLE_PDF]);

test.each([
  ['pdf', 'application/pdf', SAMPLE_PDF],
  ['pptx', 'presentationml', PPTX],
  ['odp', ODP, zipOf({ mimetype: ODP, 'content.xml': '<c/>' })],
  ['key', 'keynote', zipOf({ 'Index/Document.iwa': 'd', 'Index/Slide-1.iwa': 's' })],
])('a %s is told by its content, and comes back as it was', async (extension, type, bytes) => {
  expect((await upload(bytes)).body.slidesUrl).toBe(`/api/v1${path}/slides`);
  const file = await download();
  expect(file.bytes).toEqual(bytes);
  expect(file.headers['content-type']).toContain(type);
  expect(file.headers['content-disposition']).toMatch(`attachment; filename=uber-timers.${extension}`);
});

test.each([
  ['a page of HTML', '<html><script>1</script>', 415, 'UNSUPPORTED_SLIDES'],
  ['a text document', zipOf({ 'word/document.xml': '<w/>' }), 415, 'UNSUPPORTED_SLIDES'],
  [
    'a presentation with macros',
    zipOf({ 'ppt/presentation.xml': '', 'ppt/vbaProject.bin': '' }),
    415,
    'UNSUPPORTED_SLIDES',
  ],
  ['half a PDF', SAMPLE_PDF.subarray(0, 20), 400, 'TRUNCATED_FILE'],
  ['half an archive', PPTX.subarray(0, 100), 400, 'TRUNCATED_FILE'],
])('%s is refused, and the earlier slides stay', async (_, bytes, status, code) => {
  await upload(SAMPLE_PDF);
  expectProblem(await upload(bytes), status, code);
  expect((await download()).bytes).toEqual(SAMPLE_PDF);
});

test('50 MB are taken, and a byte more is not', async () => {
  expect((await upload(pdfOf(50 * 2 ** 20))).status).toBe(200);
  expect((await upload(pdfOf(50 * 2 ** 20 + 1))).status).toBe(413);
  expect((await download()).bytes.length).toBe(50 * 2 ** 20);
});

test('a form without the file says which field is meant', async () => {
  const { status, body } = await upload(SAMPLE_PDF, 'slides');
  expect([status, body.errors]).toMatchObject([400, [{ field: 'file', rule: 'required' }]]);
});

test('other speakers can neither read nor replace them', async () => {
  await upload(SAMPLE_PDF);
  const bo = await person('Bo');
  expect((await bo.request('GET', `${path}/slides`)).status).toBe(404);
  expect((await bo.request('POST', `${path}/upload-slides`, { raw: PPTX })).status).toBe(404);
  await ana.delete(`${path}/slides`);
  expect((await ana.get(path)).slidesUrl).toBeNull();
});
