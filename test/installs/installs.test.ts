// Callboard as people get it: as a package in a project of their own.
import { execFile } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { cleanEnvironment } from '../../runtime/clean-environment.js';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';
import { codeBlocks } from '../support/code-blocks.js';
import { runToEnd, startDev } from '../support/dev-instance.js';
import { eventually } from '../support/eventually.js';
import { scratchFolder } from '../support/shared-services.js';

const INSTALL_LIMIT_MS = 20 * 60_000;

async function run(cwd, command, args: string[], env = {}) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env: { ...cleanEnvironment(), ...env } })).stdout;
  } catch (error: any) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

async function projectWith(...packages: string[]) {
  const project = scratchFolder('my project ');
  writeFileSync(join(project, 'package.json'), JSON.stringify({ type: 'module', private: true }));
  await run(project, 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...packages]);
  cpSync(join(PACKAGE_ROOT, 'docs/examples'), project, { recursive: true });
  return project;
}

/** The files as they are now, committed or not. */
async function repository() {
  const folder = scratchFolder();
  const git = (...args) => run(PACKAGE_ROOT, 'git', [`--git-dir=${folder}`, `--work-tree=${PACKAGE_ROOT}`, ...args]);
  await run(folder, 'git', ['init', '--bare']);
  await git('add', '--all');
  await git('-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '--quiet', '--message=Snapshot');
  return `git+file://${folder}`;
}

async function expectToSendMail(project, env = {}) {
  const command = [join(project, 'node_modules/.bin/callboard')];
  const dev = await startDev({ cwd: project, env: { ...env, DATA_DIR: scratchFolder() }, command });
  const args = ['send', '--to', 'people.csv', '--subject', 'Hello {{firstName}}', '--body', 'mail.html'];
  const sent = await runToEnd(args, { cwd: project, env: dev.env, command });
  expect(sent).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Sent 3 of 3/) });
  await eventually(async () => expect(await (await fetch(`${dev.inboxUrl}/api/email`)).json()).toHaveLength(3));
  for (const page of ['/', '/docs/', '/widgets/v1/loader/index.esm.js', '/analytics/index.html'])
    expect([page, (await fetch(dev.url + page)).status]).toEqual([page, 200]);
  return dev;
}

describe('from npm pack', () => {
  let project;
  beforeAll(async () => {
    const folder = scratchFolder();
    const [{ filename }] = JSON.parse(await run(PACKAGE_ROOT, 'npm', ['pack', '--json', '--pack-destination', folder]));
    project = await projectWith(join(folder, filename), '@types/node@20');
  }, INSTALL_LIMIT_MS);

  test("dev and send work, and the manual's program compiles and runs", async () => {
    const dev = await expectToSendMail(project);
    const program = codeBlocks('docs/package.md').map(({ code }) => code);
    writeFileSync(join(project, 'caller.ts'), program.join('\n'));
    writeFileSync(
      join(project, 'mistakes.ts'),
      `import { apiClient } from 'callboard/client';
      import { bulkMessageContract, signalWithStartOptions } from 'callboard/workflows';
      const api = apiClient({ url: '' });
      // @ts-expect-error No such route.
      await api('GET /nothing', {});
      // @ts-expect-error The id is missing.
      await api('GET /users/{id}', {});
      // @ts-expect-error No such field.
      (await api('GET /users', {})).items[0]?.emial;
      // @ts-expect-error No such signal.
      signalWithStartOptions(bulkMessageContract, { accountId: 1, id: '' }, 'paws');`,
    );
    const options = ['--strict', '--module', 'nodenext', '--types', 'node'];
    const tsc = join(PACKAGE_ROOT, 'node_modules/.bin/tsc');
    await run(project, tsc, [...options, '--noEmit', 'mistakes.ts']);
    // Temporal's own declarations are not ours to check.
    await run(project, tsc, [...options, '--skipLibCheck', 'caller.ts']);

    const env = { CALLBOARD_URL: dev.url, CALLBOARD_API_KEY: dev.apiKey, TEMPORAL_ADDRESS: dev.temporalAddress };
    expect(await run(project, process.execPath, ['caller.js'], env)).toBe('canceled\n');
    expect(await dev.process.stop()).toBe(0);
  });

  test(
    'they work on Node 24',
    async () => {
      const PATH = [join(await projectWith('node@24'), 'node_modules/.bin'), process.env.PATH].join(delimiter);
      expect(await run(project, 'node', ['--version'], { PATH })).toMatch(/^v24\./);
      const dev = await expectToSendMail(project, { PATH });
      expect(await dev.process.stop()).toBe(0);
    },
    INSTALL_LIMIT_MS,
  );
});

test(
  'dev and send work from a git URL',
  async () => {
    const project = await projectWith(await repository());
    const declared = readFileSync(join(project, 'node_modules/callboard/dist/api/client-routes.d.ts'), 'utf8');
    expect(declared).toContain('GET /users/{id}');
    const dev = await expectToSendMail(project);
    expect(await dev.process.stop()).toBe(0);
  },
  INSTALL_LIMIT_MS,
);
