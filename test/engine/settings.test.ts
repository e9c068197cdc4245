import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { configSchema, parseConfig, SETTING_GROUPS } from '../../runtime/config.js';
import { openFiles } from '../../runtime/files.js';
import { temporalSettingsFrom } from '../../runtime/temporal-settings.js';
import { refuseUnsafeSettings, requiresHttps } from '../../runtime/unsafe-settings.js';
import { expectGeneratedPage } from '../support/generated-page.js';
import { scratchFolder } from '../support/shared-services.js';

function defaultOf(schema) {
  const value = schema.def.defaultValue;
  if (typeof value === 'boolean') return value ? '`on`' : '`off`';
  return schema.meta()?.whenUnset ?? (typeof value === 'string' ? `\`${value}\`` : String(value ?? ''));
}

function sectionOf({ heading, introduction = '', settings }: any) {
  const rows = Object.entries<any>(settings).map(([name, it]) => [`\`${name}\``, defaultOf(it), it.description]);
  const table = [['Variable', 'Default', 'Meaning'], ['-', '-', '-'], ...rows];
  const filled = table.map((cells) => cells.filter((_, column) => rows.some((row) => row[column])));
  return `## ${heading}\n\n${introduction}\n\n${filled.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`;
}

test('the manual lists the settings as they are (UPDATE_DOCS=1 rewrites the page)', async () => {
  expect(SETTING_GROUPS.flatMap(({ settings }) => Object.keys(settings))).toEqual(Object.keys(configSchema.shape));
  await expectGeneratedPage('docs/configuration.md', SETTING_GROUPS.map(sectionOf));
});

// These only read settings. Nothing that they name is dialled.
describe('production', () => {
  const SAFE = {
    NODE_ENV: 'production',
    PUBLIC_URL: 'https://events.x.test',
    TRUST_PROXY: '1',
    SECRET_KEY: randomBytes(32).toString('hex'),
    DATABASE_URL: 'postgres://callboard:Zq81kfo3@db.x.test/callboard',
    ALLOW_PRIVATE_TARGETS: 'sftp.x.test,10.0.0.0/8',
  };
  function refused(settings, role: any = 'api') {
    try {
      refuseUnsafeSettings(parseConfig({ ...SAFE, ...settings }), role);
      return [];
    } catch (error: any) {
      if (!error.message.startsWith('These settings are unsafe')) throw error;
      return error.message.match(/(?<=^ {2})\w+/gm);
    }
  }

  test.each([
    [{ PUBLIC_URL: '' }],
    [{ PUBLIC_URL: 'http://events.x.test' }],
    [{ SECRET_KEY: 'k'.repeat(40) }],
    [{ SECRET_KEY: '0123456789abcdef'.repeat(2) }],
    [{ SECRET_KEY: 'please-change-me-before-going-live-1' }],
    [{ DATABASE_URL: 'postgres://postgres:postgres@db.x.test/callboard' }],
    [{ TEMPORAL_TLS: 'off', TEMPORAL_API_KEY: 'key', TEMPORAL_ADDRESS: 'temporal.x.test:7233' }],
    [{ ALLOW_PRIVATE_TARGETS: '0.0.0.0/0' }],
    [{ SMS_TO_INBOX: 'on' }],
    [{ REQUIRE_HTTPS: 'off' }],
    [{ TRUST_PROXY: '0' }],
    [{ RATE_LIMITS: 'off' }],
    [{ CORS_ORIGINS: '*' }],
  ])('refuses %j, unless that is accepted by name', (settings) => {
    const [name] = Object.keys(settings);
    expect([refused(settings), refused({ ...settings, ACCEPT_UNSAFE: name })]).toEqual([[name], []]);
  });

  test('takes a weak key on its way out, a trial on loopback, and a worker without the settings of the API', () => {
    expect(refused({ SECRET_KEY: `${SAFE.SECRET_KEY},${'k'.repeat(32)}` })).toEqual([]);
    const trial = { PUBLIC_URL: 'http://localhost:3000', TRUST_PROXY: '' };
    expect([refused(trial), requiresHttps(parseConfig({ ...SAFE, ...trial }))]).toEqual([[], false]);
    expect([refused({ TRUST_PROXY: '' }, 'worker'), requiresHttps(parseConfig(SAFE))]).toEqual([[], true]);
  });

  test('is assumed of a server that others can reach, unless NODE_ENV says otherwise', () => {
    const local = { NODE_ENV: '', PUBLIC_URL: 'http://localhost:3000', RATE_LIMITS: 'off' };
    expect(refused(local)).toEqual([]);
    expect(refused({ ...local, HOST: '::' })).toEqual(['RATE_LIMITS']);
    expect(refused({ ...local, PUBLIC_URL: SAFE.PUBLIC_URL })).toEqual(['REQUIRE_HTTPS', 'RATE_LIMITS']);
    expect(refused({ ...local, HOST: '0.0.0.0', NODE_ENV: 'development' })).toEqual([]);
  });
});

describe("Temporal's standard variables", () => {
  const read = (settings) => temporalSettingsFrom(parseConfig(settings));
  const TEMPORAL_ADDRESS = '127.0.0.1:7233';

  test('a key turns TLS on, and so does any way of saying yes', () => {
    const tlsWith = (settings) => Boolean(read({ TEMPORAL_ADDRESS, ...settings }).access.tls);
    const given = [{}, { TEMPORAL_API_KEY: 'k' }, ...['on', 'TRUE', 'false'].map((TEMPORAL_TLS) => ({ TEMPORAL_TLS }))];
    expect(given.map(tlsWith)).toEqual([false, true, true, true, false]);
  });

  test('a profile fills in what the variables leave unset', () => {
    const TEMPORAL_CONFIG_FILE = join(scratchFolder(), 'temporal.toml');
    writeFileSync(TEMPORAL_CONFIG_FILE, '[profile.live]\naddress = "a.test:1"\nnamespace = "n.abc"\napi_key = "k"\n');
    const live = { TEMPORAL_CONFIG_FILE, TEMPORAL_PROFILE: 'live', TEMPORAL_GRPC_META_TEAM: 'video' };
    expect(read({ ...live, TEMPORAL_ADDRESS })).toMatchObject({
      address: TEMPORAL_ADDRESS,
      namespace: 'n.abc',
      access: { apiKey: 'k', tls: true, metadata: { team: 'video', 'temporal-namespace': 'n.abc' } },
    });
    expect(() => read({ ...live, TEMPORAL_PROFILE: 'other' })).toThrow(/Profile 'other' not found/);
  });

  test.each([
    [{ TEMPORAL_TLS_CLIENT_CERT_PATH: 'missing.pem' }, /^TEMPORAL_TLS_CLIENT_CERT_PATH must be the path of a file/],
    [{ TEMPORAL_TLS_CLIENT_KEY_DATA: 'abc' }, /^TEMPORAL_TLS_CLIENT_KEY_DATA must be in PEM/],
    [{ TEMPORAL_TLS_CLIENT_KEY_DATA: '-----BEGIN PRIVATE KEY-----' }, /need each other/],
    [{ TASK_QUEUES: 'bulk,video' }, /^TASK_QUEUES must be some of interactive, bulk, media, webhooks/],
  ])('%j is named as wrong', (settings, message) => {
    expect(() => read({ TEMPORAL_ADDRESS, ...settings })).toThrow(message);
  });
});

test.each([
  [{ S3_ENDPOINT: 'http://127.0.0.1:1' }, /^S3_BUCKET is not set/],
  [{ S3_BUCKET: 'files', S3_ACCESS_KEY_ID: 'id' }, /need each other/],
  [{ S3_BUCKET: 's3://files' }, /^S3_BUCKET must be the name of a bucket alone/],
  [{ S3_BUCKET: 'files', S3_PREFIX: '../up' }, /^S3_PREFIX must be a path/],
])('half a set-up of S3 is refused: %j', (settings, message) => {
  expect(() => openFiles(parseConfig(settings))).toThrow(message);
});
