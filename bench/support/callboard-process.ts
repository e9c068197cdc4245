import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { cleanEnvironment } from '../../runtime/clean-environment.js';
import type { Environment } from '../../runtime/config.js';
import { CLI_PROGRAM } from '../../runtime/package-paths.js';

/** Linux keeps the peak. Elsewhere this is the present size. */
export function peakMemoryMbOf(pid: number | undefined): number {
  const status = `/proc/${pid}/status`;
  const kilobytes = existsSync(status)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]
    : execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' });
  return Number(kilobytes) / 1024;
}

interface Launch {
  cwd: string;
  env?: Environment;
  /** In place of this checkout's build. */
  command?: [string, ...string[]];
}

/** The built `callboard` command in a process of its own, as a user runs it. */
export class CallboardProcess {
  readonly child: ChildProcess;
  readonly exited: Promise<number | null>;
  /** Comes after `exited`, once all its output has been read. */
  readonly closed: Promise<unknown>;
  stdout = '';
  stderr = '';

  constructor(args: string[], { cwd, env = {}, command = [process.execPath, CLI_PROGRAM] }: Launch) {
    const [program, ...leading] = command;
    this.child = spawn(program, [...leading, ...args], { cwd, env: { ...cleanEnvironment(), ...env } });
    this.child.stdout?.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.closed = once(this.child, 'close');
    this.exited = once(this.child, 'exit').then(([code]) => code as number | null);
  }

  async untilItPrints(text: string): Promise<this> {
    while (!this.stdout.includes(text)) {
      if (this.child.exitCode !== null || this.child.signalCode)
        throw new Error(`callboard ended early:\n${this.stdout}${this.stderr}`);
      await sleep(20);
    }
    return this;
  }

  peakMemoryMb(): number {
    return peakMemoryMbOf(this.child.pid);
  }

  stop(signal: NodeJS.Signals = 'SIGINT'): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}
