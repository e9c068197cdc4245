import { join } from 'node:path';
import { cleanEnvironment } from '../../runtime/clean-environment.js';
import { parseConfig, type Environment } from '../../runtime/config.js';
import { readDevFile, type DevFile } from '../../runtime/dev-file.js';
import { LOOPBACK } from '../../runtime/embedded/ports.js';
import type { Supervisor } from '../../runtime/embedded/supervisor.js';
import { findTemporalProgram } from '../../runtime/embedded/temporal-program.js';
import { TEMPORAL_CLI } from '../../runtime/embedded/temporal-releases.js';
import { CLI_PROGRAM } from '../../runtime/package-paths.js';

export type DemoInstance = DevFile & Record<'inboxUrl' | 'temporalUiUrl', string> & { ffmpegPath: string | undefined };

export const dataDirIn = (folder: string) => join(folder, '.callboard');

/** `callboard dev` in an empty folder. It is told of no database, relay or key, so it can reach none of the user's. */
export async function startDemoInstance(
  supervisor: Supervisor,
  { folder, port, environment }: { folder: string; port: string | undefined; environment: Environment },
): Promise<DemoInstance> {
  const clean = { ...cleanEnvironment(environment), PORT: port };
  const config = parseConfig(clean);
  const env = {
    ...clean,
    // Found here, where a download can be seen and a relative path means what the user meant.
    TEMPORAL_BIN: await findTemporalProgram(TEMPORAL_CLI, config, console.error),
    FFMPEG_PATH: config.FFMPEG_PATH,
    DATA_DIR: dataDirIn(folder),
    CACHE_DIR: config.CACHE_DIR,
    ALLOW_PRIVATE_TARGETS: LOOPBACK,
  };
  const readDev = () => readDevFile(dataDirIn(folder));
  await supervisor.start({
    name: 'demo',
    command: process.execPath,
    args: [CLI_PROGRAM, 'dev'],
    options: { cwd: folder, env },
    stopSignal: 'SIGTERM',
    isReady: async () => (await readDev()) !== undefined,
  });
  return { ...(await readDev()), ffmpegPath: config.FFMPEG_PATH } as DemoInstance;
}
