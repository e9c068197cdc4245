import { readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TemporalGateway } from '../../adapters/temporal/temporal-gateway.js';
import { apiClient } from '../../api/client.js';
import type { Environment } from '../../runtime/config.js';
import { readDevFile } from '../../runtime/dev-file.js';
import { choosePort } from '../../runtime/embedded/ports.js';
import { CallboardProcess, peakMemoryMbOf } from './callboard-process.js';

export type BenchInstance = Awaited<ReturnType<typeof startBenchInstance>>;

/** A fresh `callboard dev --no-worker`, with the same durability as `npm start`. */
export async function startBenchInstance(settings: Environment) {
  const cwd = await mkdtemp(join(tmpdir(), 'callboard-bench-'));
  const env = { ...settings, PORT: String(await choosePort()), RATE_LIMITS: 'off' };
  const startDev = (...flags: string[]) =>
    new CallboardProcess(['dev', ...flags], { cwd, env }).untilItPrints('Callboard is running');
  let process = await startDev('--no-worker');
  const dev = await readDevFile(join(cwd, '.callboard'));
  if (!dev) throw new Error('dev.json is missing.');
  const temporal = new TemporalGateway({ address: dev.temporalAddress, namespace: dev.temporalNamespace });

  const startWorker = () => new CallboardProcess(['worker'], { cwd, env });

  return {
    dev,
    dataDir: join(cwd, '.callboard'),
    startWorker,
    log: () => process.stdout + process.stderr,
    api: apiClient(dev),
    temporal: temporal.client,
    /** Gives each measurement a new worker, so that its peak memory is its own. */
    withWorker: async <Result>(measure: () => Promise<Result>): Promise<Result & { workerMb: number }> => {
      const worker = await startWorker().untilItPrints('Working');
      try {
        return { ...(await measure()), workerMb: worker.peakMemoryMb() };
      } finally {
        await worker.stop();
      }
    },
    apiMemoryMb(): number {
      const { api } = JSON.parse(readFileSync(join(cwd, '.callboard/processes.json'), 'utf8')) as {
        api: { pid: number };
      };
      return peakMemoryMbOf(api.pid);
    },
    /** Stops it, and gives the seconds that it takes to start again, with a worker. */
    async restart(): Promise<number> {
      await process.stop();
      const startedAt = performance.now();
      process = await startDev();
      return (performance.now() - startedAt) / 1000;
    },
    async stop(): Promise<void> {
      await temporal.close();
      await process.stop();
      await rm(cwd, { recursive: true });
    },
  };
}
