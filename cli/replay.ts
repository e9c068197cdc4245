import { existsSync } from 'node:fs';
import { mkdir, readdir, stat, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { WorkflowNotFoundError, type Client } from '@temporalio/client';
import { historyFromJSON, historyToJSON } from '@temporalio/common/proto-utils';
import { Worker } from '@temporalio/worker';
import { readTextFile } from '../adapters/text/text-reader.js';
import { messageOf, Problem } from '../domain/engine/problem.js';
import { counted } from '../domain/engine/wording.js';
import { loadConfig } from '../runtime/environment.js';
import { createLogger } from '../runtime/logger.js';
import { WORKFLOW_BUNDLE } from '../runtime/package-paths.js';
import { openTemporal } from '../runtime/services.js';
import { installSdkRuntime } from '../workers/sdk-runtime.js';
import { userPath } from './user-path.js';

export interface ReplayOptions {
  query?: string;
  record?: string;
  out?: string;
}

type History = ReturnType<typeof historyFromJSON>;

/** Temporal's own limit on a history is 50 MB, and JSON is wordier. */
const MAX_HISTORY_BYTES = 256 * 2 ** 20;
const OUR_RUNS = 'CallboardArea IS NOT NULL';

export async function replay(paths: string[], { query, record, out }: ReplayOptions): Promise<void> {
  if ([paths.length > 0, query, record].filter(Boolean).length > 1 || (out && !record)) {
    throw new Problem('invalid', 'conflictingOptions', 'Give paths, or --query, or --record with or without --out.');
  }
  if (paths.length > 0) return replayAll(fromFiles(paths.map(userPath)));

  const temporal = openTemporal(await loadConfig());
  const { client } = temporal;
  await temporal.requireAccess();
  if (record) return recordHistory(client, record, out);
  await client.workflow.count(query).catch((error: unknown) => {
    throw new Problem(
      'invalid',
      'invalidQuery',
      `Temporal refuses the query: ${messageOf((error as Error).cause ?? error)}`,
    );
  });
  return replayAll(fromServer(client, query ?? OUR_RUNS));
}

async function replayAll(histories: AsyncIterable<{ label: string; history: History }>): Promise<void> {
  installSdkRuntime(createLogger('replay', 'silent'));
  const labels: string[] = [];
  async function* labelled() {
    for await (const { label, history } of histories) {
      labels.push(label);
      yield { history, workflowId: history.events?.[0]?.workflowExecutionStartedEventAttributes?.workflowId || label };
    }
  }

  let replayed = 0;
  let failed = 0;
  for await (const { error } of Worker.runReplayHistories(
    { workflowBundle: { codePath: WORKFLOW_BUNDLE } },
    labelled(),
  )) {
    const label = labels[replayed++];
    if (error) failed++;
    console.log(error ? `FAILED  ${label}\n        ${error.message}` : `ok      ${label}`);
  }
  console.log(`${counted(replayed, 'history', 'histories')} replayed, ${failed} failed.`);
  if (failed > 0 || replayed === 0) process.exitCode = 1;
}

async function* fromFiles(paths: string[]) {
  for (const path of paths) {
    const isFolder = existsSync(path) && (await stat(path)).isDirectory();
    const names = isFolder ? (await readdir(path, { recursive: true })).filter((name) => name.endsWith('.json')) : [''];
    for (const file of names.toSorted().map((name) => join(path, name))) {
      yield {
        label: relative(userPath('.'), file),
        history: parseHistory(file, await readTextFile(file, MAX_HISTORY_BYTES)),
      };
    }
  }
}

function parseHistory(file: string, text: string): History {
  try {
    const history = historyFromJSON(JSON.parse(text));
    if (history.events?.[0]?.workflowExecutionStartedEventAttributes) return history;
    throw new Error('it does not begin with the start of a workflow');
  } catch (error) {
    const message = `${file} is not a workflow history (${messageOf(error)}). Save one with --record, or from the Temporal UI.`;
    throw new Problem('invalid', 'unreadableFile', message);
  }
}

async function* fromServer(client: Client, query: string) {
  for await (const { workflowId, runId } of client.workflow.list({ query })) {
    const history = await client.workflow.getHandle(workflowId, runId).fetchHistory();
    // A run that no worker has touched has nothing to replay.
    if (history.events?.some((event) => event.workflowTaskCompletedEventAttributes))
      yield { label: `${workflowId} (run ${runId})`, history };
  }
}

async function recordHistory(client: Client, workflowId: string, out: string | undefined): Promise<void> {
  const history = await client.workflow
    .getHandle(workflowId)
    .fetchHistory()
    .catch((error: unknown) => {
      const isUnknown = error instanceof WorkflowNotFoundError || messageOf(error).includes('not found');
      throw isUnknown
        ? new Problem('notFound', 'notFound', `There is no run of ${workflowId}. Ids look like bulk-message/<id>.`)
        : error;
    });
  const type = history.events?.[0]?.workflowExecutionStartedEventAttributes?.workflowType?.name ?? 'unknown';
  const fileName = (name: string) => name.replace(/[^\w-]+/g, '-');
  const file = userPath(out ?? join('test/histories', fileName(type), `${fileName(workflowId)}.json`));
  // An old history is the proof that old runs still replay, so it is never written over.
  if (existsSync(file)) throw new Problem('conflict', 'alreadyExists', `${file} exists. Name another file with --out.`);
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, `${historyToJSON(history)}\n`);
  console.log(`Saved ${file}`);
}
