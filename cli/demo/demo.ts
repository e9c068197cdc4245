import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { apiClient } from '../../api/client.js';
import { Supervisor } from '../../runtime/embedded/supervisor.js';
import { readEnvironment } from '../../runtime/environment.js';
import { stopRequested } from '../stop-request.js';
import { dataDirIn, startDemoInstance, type DemoInstance } from './demo-instance.js';
import { walkLinks } from './links.js';
import { ORGANISER } from './sample-people.js';
import { walkSend } from './send.js';
import type { Chapter } from './tour.js';
import { walkDistribution, walkModeration } from './videos.js';

export interface DemoOptions {
  exit?: boolean;
  port?: string;
}

export async function demo({ exit = false, port }: DemoOptions): Promise<void> {
  const stopped = stopRequested();
  // A closed terminal must not end us before we have tidied up.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => stream.destroy());
  const environment = await readEnvironment();
  const folder = await mkdtemp(join(tmpdir(), 'callboard-demo-'));
  const supervisor = new Supervisor(folder, console.error);

  async function show(): Promise<void> {
    console.log(
      'Starting a fresh Callboard. Its people and videos are made up by code, and no mail leaves this machine.',
    );
    const instance = await startDemoInstance(supervisor, { folder, port, environment });
    await walk(instance);
    console.log(`\nThat took ${Math.round(performance.now() / 1000)} s.`);
    if (exit) return;
    console.log(whereToLook(instance));
    await stopped;
  }

  try {
    await Promise.race([show(), stopped]);
  } finally {
    await supervisor.stop();
    // If `dev` was too slow and had to be killed, its services are still writing.
    await new Supervisor(dataDirIn(folder), console.error).stopLeftovers();
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

async function walk(instance: DemoInstance): Promise<void> {
  const tour = { instance, api: apiClient(instance) };
  const links = await walkLinks(tour);
  tell(links.used);
  // The second link runs out meanwhile.
  tell(await walkSend(tour));
  const { chapter, entryId } = await walkModeration(tour);
  tell(chapter);
  tell(await walkDistribution(tour, entryId));
  tell(await links.expired());
}

function tell({ title, lines, runs }: Chapter): void {
  console.log(`\n${title}`);
  for (const line of [...lines, ...runs.map(({ url }) => url)]) console.log(`  ${line}`);
}

function whereToLook({ url, inboxUrl, temporalUiUrl, apiKey }: DemoInstance): string {
  return [
    '',
    `  Console      ${url}/`,
    `  Inbox        ${inboxUrl}`,
    `  Temporal UI  ${temporalUiUrl}`,
    `  API docs     ${url}/docs`,
    `  Admin key    ${apiKey}`,
    '',
    `To sign in to the console, ask there for a link for ${ORGANISER.email}, and open it from the inbox.`,
    'Ctrl-C stops the demo and deletes its data.',
  ].join('\n');
}
