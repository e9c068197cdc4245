import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { historyFromJSON } from '@temporalio/common/proto-utils';
import { Worker } from '@temporalio/worker';
import { WORKFLOW_BUNDLE } from '../../runtime/package-paths.js';
import * as workflows from '../../workflows/index.js';
import { runToEnd } from '../support/dev-instance.js';
import { HISTORIES } from '../support/histories.js';
import { usePlatform } from '../support/platform.js';
import { importFile } from '../support/sending.js';
import { scratchFolder } from '../support/shared-services.js';

const platform = usePlatform();
const SENT = join(HISTORIES, 'bulkMessage/sent.json');
const replay = (args, cwd = scratchFolder()) => runToEnd(['replay', ...args], { cwd, env: platform.environment });

test.each(Object.keys(workflows))('the workflow %s has recorded histories', (type) => {
  const folder = join(HISTORIES, type);
  const recordedTypes = (existsSync(folder) ? readdirSync(folder) : []).map(
    (name) =>
      JSON.parse(readFileSync(join(folder, name), 'utf8')).events[0].workflowExecutionStartedEventAttributes
        .workflowType.name,
  );
  expect(new Set(recordedTypes)).toEqual(new Set([type]));
});

test('every recorded history replays against the current code', async () => {
  const files = readdirSync(HISTORIES, { recursive: true }).filter((name) => name.endsWith('.json'));
  const { code, stdout } = await replay([HISTORIES]);
  expect({ code, failures: stdout.match(/^FAILED.*\n.*/gm) }).toEqual({ code: 0, failures: null });
  expect(stdout).toContain(`${files.length} histories replayed, 0 failed.`);
});

test('an incompatible change to a workflow is caught', async () => {
  const code = readFileSync(WORKFLOW_BUNDLE, 'utf8');
  const withExtraStep = code.replace(
    'await freezeAudience(message);',
    'await readBulkMessage(message); await freezeAudience(message);',
  );
  expect(withExtraStep).not.toBe(code);
  const history = historyFromJSON(JSON.parse(readFileSync(SENT, 'utf8')));
  await expect(Worker.runReplayHistory({ workflowBundle: { code: withExtraStep } }, history)).rejects.toMatchObject({
    name: 'DeterminismViolationError',
  });
});

test('`callboard replay` fails on a history that the code no longer fits, and on a file that is none', async () => {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'old.json'),
    Buffer.from(`\uFEFF${readFileSync(SENT, 'utf8').replaceAll('"freezeAudience"', '"gatherPeople"')}`, 'utf16le'),
  );
  writeFileSync(join(cwd, 'other.json'), '{}');
  expect(await replay(['old.json'], cwd)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/FAILED {2}old\.json\n.*gatherPeople/),
  });
  expect(await replay(['other.json'], cwd)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is not a workflow history'),
  });
});

test('`callboard replay` replays the runs on a server, and --record saves one for good', async () => {
  const imported = await importFile(platform.api, 'a@x.test');
  await platform.runOf(imported).result();
  expect(await replay([])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`ok      ${imported.workflow.id}`),
  });

  const cwd = scratchFolder();
  expect((await replay(['--record', imported.workflow.id], cwd)).code).toBe(0);
  expect(await replay([`test/histories/peopleImport/import-${imported.id}.json`], cwd)).toMatchObject({ code: 0 });
  expect(await replay(['--record', imported.workflow.id], cwd)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists'),
  });
  expect(await replay(['--record', 'import/none'], cwd)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^There is no run/),
  });
});
