import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { identify, isAlive, signalProcess, type ProcessIdentity } from '../../runtime/embedded/process-identity.js';
import { Supervisor } from '../../runtime/embedded/supervisor.js';

/** One process of a cluster. Once it is killed it stays down until it is started again. */
export class ClusterMember {
  /** Each time that it has ended unasked. */
  readonly crashes: string[] = [];
  #supervisor: Supervisor | undefined;

  /** `launch` starts one service, whose log will be below `folder`. */
  constructor(
    private readonly folder: string,
    private readonly launch: (supervisor: Supervisor) => Promise<unknown>,
  ) {}

  async start(): Promise<void> {
    await this.stop();
    this.#supervisor = new Supervisor(this.folder, (line) => this.crashes.push(line));
    await this.launch(this.#supervisor);
  }

  /** As when its container dies: no warning, and Postgres's backends or a worker's ffmpeg go with it. */
  async kill(): Promise<void> {
    const register = readFileSync(join(this.folder, 'processes.json'), 'utf8');
    for (const parent of Object.values(JSON.parse(register) as Record<string, ProcessIdentity>).filter(isAlive)) {
      // Frozen first, so that it has no child that the list misses.
      signalProcess(parent, 'SIGSTOP');
      for (const member of [...childrenOf(parent), parent]) signalProcess(member, 'SIGKILL');
    }
    await this.stop();
  }

  async stop(): Promise<void> {
    await this.#supervisor?.stop();
  }
}

function childrenOf(parent: ProcessIdentity): ProcessIdentity[] {
  return execFileSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .flatMap(([pid, parentPid]) => (pid && parentPid === parent.pid ? (identify(pid) ?? []) : []));
}
