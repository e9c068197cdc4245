import { spawn, type SpawnOptions } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../../domain/engine/problem.js';
import { readPrivateJson } from '../private-json.js';
import { identify, isAlive, signalProcess, type ProcessIdentity } from './process-identity.js';

export interface ServiceSpec {
  name: string;
  command: string;
  args: string[];
  options?: Pick<SpawnOptions, 'cwd' | 'env' | 'uid' | 'gid'>;
  /** The signal on which it stops promptly and cleanly. */
  stopSignal: 'SIGINT' | 'SIGTERM';
  /** For when that takes too long, if SIGKILL would leave children of its own behind. */
  forceSignal?: 'SIGQUIT';
  /** Its output goes to `logs/<name>.log` unless this is set. */
  showOutput?: boolean;
  beforeEachStart?: () => void;
  isReady: () => Promise<boolean>;
}

type Child = ProcessIdentity & Pick<ServiceSpec, 'stopSignal' | 'forceSignal'>;

const START_TIMEOUT_MS = 120_000;
const STOP_TIMEOUT_MS = 8_000;
const RESTART_DELAY_MS = 500;

/** Runs services as child processes, starts again those that die, and lets none outlive it. */
export class Supervisor {
  readonly #children = new Map<string, Child>();
  readonly #register: string;
  #stopping: Promise<void> | undefined;

  constructor(
    private readonly dataDir: string,
    private readonly report: (line: string) => void,
  ) {
    this.#register = join(dataDir, 'processes.json');
    mkdirSync(join(dataDir, 'logs'), { recursive: true, mode: 0o700 });
  }

  /** Stops whatever a supervisor that was killed has left running on this folder. */
  async stopLeftovers(): Promise<void> {
    const leftovers = await readPrivateJson<Record<string, Child>>(this.#register);
    await Promise.all(Object.values(leftovers ?? {}).map(stopChild));
  }

  /** Resolves once the service is ready. */
  async start(spec: ServiceSpec): Promise<void> {
    let ready = false;
    let ending: string | undefined;
    const onExit = (how: string) => {
      ending = how;
      if (!ready || this.#stopping) return;
      this.report(`The ${spec.name} process ${how}. Starting it again.`);
      setTimeout(() => this.#launch(spec, onExit), RESTART_DELAY_MS).unref();
    };
    this.#launch(spec, onExit);

    const giveUpAt = Date.now() + START_TIMEOUT_MS;
    for (;;) {
      const answers = await spec.isReady();
      if (answers && !ending) break;
      if (ending || this.#stopping || Date.now() > giveUpAt)
        throw this.#startFailure(spec, ending ?? 'did not get ready');
      await sleep(50);
    }
    ready = true;
  }

  /** Stops the services in groups, the first named first and all others last. */
  stop(...first: string[]): Promise<void> {
    this.#stopping ??= (async () => {
      await Promise.all(first.flatMap((name) => this.#children.get(name) ?? []).map(stopChild));
      await Promise.all([...this.#children.values()].map(stopChild));
      rmSync(this.#register, { force: true });
    })();
    return this.#stopping;
  }

  #launch(spec: ServiceSpec, onExit: (how: string) => void): void {
    if (this.#stopping) return;
    spec.beforeEachStart?.();
    const output = spec.showOutput ? 'inherit' : openSync(this.#logOf(spec), 'a', 0o600);
    // In a group of its own, so that Ctrl-C reaches only us and we can stop things in order.
    const child = spawn(spec.command, spec.args, {
      ...spec.options,
      detached: true,
      stdio: ['ignore', output, output],
    });
    if (output !== 'inherit') closeSync(output);
    child.once('error', (error) => onExit(`could not be started (${error.message})`));
    child.once('exit', (code, signal) => onExit(signal ? `was killed by ${signal}` : `exited with code ${code}`));

    const identity = child.pid === undefined ? undefined : identify(child.pid);
    if (!identity) return;
    const watchdog = startWatchdog(identity.pid, spec.stopSignal);
    child.once('exit', () => watchdog.kill());
    this.#children.set(spec.name, { ...identity, stopSignal: spec.stopSignal, forceSignal: spec.forceSignal });
    writeFileSync(`${this.#register}.draft`, JSON.stringify(Object.fromEntries(this.#children), null, 2));
    renameSync(`${this.#register}.draft`, this.#register);
  }

  #logOf(spec: ServiceSpec): string {
    return join(this.dataDir, 'logs', `${spec.name}.log`);
  }

  #startFailure(spec: ServiceSpec, how: string): Problem {
    const log = this.#logOf(spec);
    const lastWords =
      spec.showOutput || this.#stopping
        ? []
        : [`The end of ${log}:`, ...readFileSync(log, 'utf8').trim().split('\n').slice(-8)];
    return new Problem('unavailable', 'serviceFailed', [`The ${spec.name} process ${how}.`, ...lastWords].join('\n'));
  }
}

/** A shell that waits on a pipe from us. The pipe closes even when we are killed, and the shell then stops the child. */
function startWatchdog(pid: number, signal: string) {
  const script = `read -r _; kill -s ${signal.replace('SIG', '')} ${pid}`;
  return spawn('/bin/sh', ['-c', script], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
}

async function stopChild(child: Child): Promise<void> {
  signalProcess(child, child.stopSignal);
  const killAt = Date.now() + STOP_TIMEOUT_MS;
  while (isAlive(child)) {
    if (Date.now() > killAt + STOP_TIMEOUT_MS) signalProcess(child, 'SIGKILL');
    else if (Date.now() > killAt) signalProcess(child, child.forceSignal ?? 'SIGKILL');
    await sleep(25);
  }
}
