import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cleanEnvironment } from '../../runtime/clean-environment.js';
import type { Environment } from '../../runtime/config.js';
import { choosePort, isListening, LOOPBACK } from '../../runtime/embedded/ports.js';
import { CLI_PROGRAM } from '../../runtime/package-paths.js';
import { CallboardProcess } from './callboard-process.js';
import { ClusterMember } from './cluster-member.js';

export type ClusterSettings = Environment & Record<'DATABASE_URL' | 'TEMPORAL_ADDRESS' | 'SMTP_URL', string>;

/**
 * The production topology as plain processes: `callboard migrate`, a first account, and then two APIs and two workers.
 * They share the stores that the settings name, and the files below `folder`.
 */
export async function startCluster(folder: string, settings: ClusterSettings) {
  const ports = [await choosePort(), await choosePort()] as const;
  const urls = [`http://${LOOPBACK}:${ports[0]}`, `http://${LOOPBACK}:${ports[1]}`] as const;
  const env = {
    NODE_ENV: 'production',
    DATA_DIR: join(folder, 'shared'),
    PUBLIC_URL: urls[0],
    SECRET_KEY: randomBytes(32).toString('hex'),
    MAIL_FROM: 'callboard@example.com',
    ...settings,
  };

  async function run(...args: string[]) {
    const command = new CallboardProcess(args, { cwd: folder, env });
    await command.closed;
    return { code: await command.exited, stdout: command.stdout, stderr: command.stderr };
  }

  function member(name: string, role: 'api' | 'worker', port?: number): ClusterMember {
    const readLog = () => readFile(join(folder, name, 'logs', `${name}.log`), 'utf8').catch(() => '');
    return new ClusterMember(join(folder, name), async (supervisor) => {
      const earlier = (await readLog()).length;
      await supervisor.start({
        name,
        command: process.execPath,
        args: [CLI_PROGRAM, role],
        options: { cwd: folder, env: { ...cleanEnvironment(), ...env, PORT: port?.toString() } },
        stopSignal: 'SIGTERM',
        isReady: async () => (port ? isListening(port) : (await readLog()).includes('"Working"', earlier)),
      });
    });
  }

  async function succeed(...args: string[]): Promise<string> {
    const { code, stdout, stderr } = await run(...args);
    if (code !== 0) throw new Error(`callboard ${args[0]} failed:\n${stderr}`);
    return stdout;
  }

  await succeed('migrate');
  const { apiKey } = JSON.parse(await succeed('create-account', 'Cluster', '--json')) as { apiKey: string };

  const members = {
    api1: member('api1', 'api', ports[0]),
    api2: member('api2', 'api', ports[1]),
    worker1: member('worker1', 'worker'),
    worker2: member('worker2', 'worker'),
  };
  async function stop(): Promise<void> {
    await Promise.all(Object.values(members).map((each) => each.stop()));
  }
  try {
    await Promise.all(Object.values(members).map((each) => each.start()));
  } catch (error) {
    await stop();
    throw error;
  }
  return { urls, apiKey, members, run, stop };
}
