// Types the README's commands and the manual's examples into one shell, as a reader would.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { cleanEnvironment } from '../../runtime/clean-environment.js';
import { choosePort } from '../../runtime/embedded/ports.js';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';
import { codeBlocks } from '../support/code-blocks.js';
import { eventually } from '../support/eventually.js';
import { sampleSchedule } from '../support/frab-samples.js';
import { httpClient } from '../support/http-client.js';
import { startLoopbackHttp } from '../support/loopback-http.js';
import { metadataOf, samlProvider } from '../support/saml-provider.js';
import { sampleVideo } from '../support/sample-media.js';
import { scratchFolder } from '../support/shared-services.js';

const ALL_PAGES = readdirSync(join(PACKAGE_ROOT, 'docs')).filter((name) => name.endsWith('.md'));
/** These make what later pages use. Providers come last, since they would take over the mail. */
const FIRST = ['api.md', 'people.md', 'media.md', 'distribution.md', 'call-for-papers.md'];
const PAGES = [...new Set([...FIRST, ...ALL_PAGES.filter((it) => it !== 'mail-providers.md'), 'mail-providers.md'])];

/** By a piece of their text. */
const NOT_RUN = {
  'npm start\n': 'Run once, below',
  '/events/stream': 'Never ends',
  '-- install ': 'Downloads. .ci/run does it',
  'docker compose ': 'Needs a Docker engine',
  'docker compose': 'Needs a Docker engine',
  'LANGUAGE_MODEL=': 'Settings',
  '/etc/callboard/authorization': "A script for Postfix's host",
  code_verifier: 'Needs a consent in a browser, as in test/sso/oauth-browser.test.ts',
};

const cwd = scratchFolder('my checkout ');
let [started, dev, api, partner, env]: any[] = [];
const variables = () => readFileSync(join(cwd, 'variables'), 'utf8');
const inbox = async () => (await fetch(`${dev.inboxUrl}/api/email`)).json();

/** What a reader would wait for, or copy from an answer, by a piece of the example that needs it. */
const READER_PROVIDES = {
  $ENTRY: () => api.until(`/entries/${/ENTRY="(.*)"/.exec(variables())?.[1]}`, { status: 'ready' }).then(() => ({})),
  $WEBHOOK: async () => ({ WEBHOOK: (await api.get('/webhooks')).items[0].id }),
  '["Attendees"]': () =>
    api.until('/imports?sort=-createdAt&pageSize=1', { items: [{ status: 'completed' }] }).then(() => ({})),
  $CODE: () =>
    eventually(async () => {
      const { text } = (await inbox()).find((mail) => mail.text?.includes('/token?'));
      return { CODE: /(?<=\s)\d{6}\b/.exec(text)?.[0] };
    }),
};

beforeAll(async () => {
  const metadata = metadataOf(await samlProvider());
  partner = await startLoopbackHttp(() => ({ body: metadata }));
  for (const name of ['package.json', 'scripts', 'docs']) symlinkSync(join(PACKAGE_ROOT, name), join(cwd, name));
  symlinkSync(sampleVideo().path, join(cwd, 'keynote.mp4'));
  writeFileSync(join(cwd, 'fosdem.xml'), sampleSchedule(undefined, ''));
  writeFileSync(join(cwd, 'variables'), '');

  const settings = { PORT: await choosePort(), ALLOW_PRIVATE_TARGETS: '127.0.0.1', SENDGRID_API_URL: partner.url };
  env = { ...cleanEnvironment(), ...settings };
  const [{ code: start }] = codeBlocks('README.md');
  started = spawn('bash', ['-c', start], { cwd, env, detached: true });
  for (const output of [started.stdout, started.stderr]) output.resume();
  dev = await eventually(() => JSON.parse(readFileSync(join(cwd, '.callboard/dev.json'), 'utf8')), 110_000);
  api = httpClient(dev.url, dev.apiKey);
});

afterAll(async () => {
  // Ctrl-C.
  process.kill(-started.pid, 'SIGINT');
  await Promise.all([once(started, 'close'), partner.close()]);
});

/** The hosts that Callboard would call become a server of ours. */
const onLoopback = (code) =>
  code
    .replaceAll(/https:\/\/(crm|hooks|idp)\.example\.com/g, partner.url)
    .replaceAll(/"host": "\w+\.example\.com"/g, `"host": "127.0.0.1", "port": ${partner.port}`)
    .replaceAll('"portal.example.com"', `"127.0.0.1:${partner.port}"`);

async function type(code) {
  const script = `
    callboard() { npm run -s callboard -- "$@"; }
    curl() { command curl --fail-with-body "$@"; }
    . ./variables; . docs/examples/shell.sh
    ${onLoopback(code)}
    export -p | grep '^declare -x ' > variables`;
  const needs = Object.keys(READER_PROVIDES).filter((it) => code.includes(it) && !code.includes(`${it.slice(1)}=`));
  const provided = Object.assign({}, ...(await Promise.all(needs.map((it) => READER_PROVIDES[it]()))));
  const { stdout } = await promisify(execFile)('bash', ['-eao', 'pipefail', '-c', script], {
    cwd,
    env: { ...env, ...provided },
  }).catch((error) => Promise.reject(new Error(`${code}${error.stdout}${error.stderr}`)));
  return stdout;
}

const examplesOf = (page) =>
  codeBlocks(page)
    .filter(({ language, route }) => language === 'sh' || route)
    .map(({ route, code }) => (route ? `api ${route} '${code}'` : code))
    .filter((code) => !Object.keys(NOT_RUN).some((piece) => code.includes(piece)));

test("the README's commands send three mails, and the killed worker comes back", async () => {
  const worker = () => JSON.parse(readFileSync(join(cwd, '.callboard/processes.json'), 'utf8')).worker.pid;
  const first = worker();
  expect(await type(examplesOf('README.md').join(''))).toMatch(/^Sent 3 of 3/m);
  expect((await inbox()).map(({ subject }) => subject).toSorted()).toEqual(['Hello Ana', 'Hello Søren', 'Hello Zoë']);
  await eventually(() => expect(worker()).not.toBe(first));
});

test.each(PAGES.filter((page) => examplesOf(`docs/${page}`).length > 0))('the examples of %s work', async (page) => {
  // Kaltura's protocol answers an error with 200.
  for (const code of examplesOf(`docs/${page}`)) expect(await type(code)).not.toContain('KalturaAPIException');
});

test.each(['README.md', ...ALL_PAGES.map((page) => `docs/${page}`)])('the links of %s lead somewhere', (page) => {
  const read = (path) => readFileSync(join(PACKAGE_ROOT, path), 'utf8');
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replaceAll(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(PACKAGE_ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
