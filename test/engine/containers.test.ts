// Reads the files as Compose does. No container is run.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseConfig } from '../../runtime/config.js';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';
import { refuseUnsafeSettings } from '../../runtime/unsafe-settings.js';
import { describeWithProgram } from '../support/programs.js';
import { scratchFolder } from '../support/shared-services.js';

const read = (path) => readFileSync(join(PACKAGE_ROOT, path), 'utf8');
const NEEDED = {
  POSTGRES_PASSWORD: randomBytes(32).toString('hex'),
  SECRET_KEY: randomBytes(32).toString('hex'),
  SMTP_URL: 'smtps://relay.x.test',
};

function composeConfig(variables) {
  const cwd = scratchFolder();
  copyFileSync(join(PACKAGE_ROOT, 'docker-compose.yml'), join(cwd, 'docker-compose.yml'));
  writeFileSync(
    join(cwd, '.env'),
    Object.entries(variables)
      .map((pair) => `${pair.join('=')}\n`)
      .join(''),
  );
  const env = { PATH: process.env.PATH, HOME: cwd };
  return spawnSync('docker-compose', ['config', '--format', 'json'], { cwd, env, encoding: 'utf8' });
}

describeWithProgram('docker-compose')('with docker-compose', () => {
  let services;
  beforeAll(() => {
    const { stdout, stderr } = composeConfig({ ...NEEDED, SMTP_CONNECTIONS: '7' });
    if (stderr) throw new Error(stderr);
    ({ services } = JSON.parse(stdout));
  });

  test.each(Object.keys(NEEDED))('%s has no default', (name) => {
    expect(composeConfig({ ...NEEDED, [name]: '' })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`${name} is missing a value: Set it in .env`),
    });
  });

  test('each service is a job that another waits for, or has a health check. Ports are on loopback', () => {
    const all = Object.entries<any>(services);
    const waits = all.flatMap(([, { depends_on = {} }]) => Object.entries<any>(depends_on));
    const jobs = waits.filter(([, { condition }]) => condition === 'service_completed_successfully');
    const unchecked = all.filter(([, { healthcheck }]) => !healthcheck).map(([name]) => name);
    expect(new Set(unchecked)).toEqual(new Set(jobs.map(([name]) => name)));
    expect(unchecked).toEqual(['migrate', 'temporal-namespace', 'temporal-schema']);
    expect(new Set(all.flatMap(([, { ports = [] }]) => ports.map((port) => port.host_ip)))).toEqual(
      new Set(['127.0.0.1']),
    );
  });

  test.each(['api', 'worker'] as const)(
    'the %s gets settings that it takes in production, and time to drain',
    (role) => {
      const ofImage = /^ENV (.*)$/m
        .exec(read('Dockerfile'))[1]
        .split(' ')
        .map((pair) => pair.split('='));
      const { environment, healthcheck, stop_grace_period } = services[role];
      const config = parseConfig({ ...Object.fromEntries(ofImage), ...environment });
      refuseUnsafeSettings(config, role);
      expect(config).toMatchObject({ NODE_ENV: 'production', SMTP_CONNECTIONS: 7, SECRET_KEY: [NEEDED.SECRET_KEY] });
      expect(healthcheck.test.at(-1)).toContain(`:${role === 'api' ? config.PORT : config.WORKER_MONITOR_PORT}/health`);
      expect(parseInt(stop_grace_period)).toBeGreaterThan(config.DRAIN_SECONDS + 20);
    },
  );
});

test('the image is built from every source folder and no secret, has all that the package has, and is not root', () => {
  const [dockerfile, { files }] = [read('Dockerfile'), JSON.parse(read('package.json'))];
  const rules = read('.dockerignore').split('\n');
  const folders = [...JSON.parse(read('tsconfig.json')).include, 'web', 'models', 'optional'];
  expect(rules).toEqual(expect.arrayContaining(['*', '**/.env*', ...folders.map((folder) => `!${folder}`)]));
  const copied = dockerfile.match(/(?<=^COPY --from=build \/app\/)\S+/gm);
  const needed = files.filter((path) => !/^(!|docs)/.test(path));
  expect(needed.filter((path) => !copied.some((folder) => path.startsWith(folder)))).toEqual([]);
  expect(dockerfile).toMatch(/install .* ffmpeg [^]*^USER 1000/m);
});
