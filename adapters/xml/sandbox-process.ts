import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Problem } from '../../domain/engine/problem.js';
import { MEMORY_LIMIT_MB, OUT_OF_MEMORY, type Answer, type Job } from './sandbox-protocol.js';

const PROGRAM = fileURLToPath(new URL('sandboxed/main.js', import.meta.url));

const WASM_PAGES_PER_MB = 16;
const START_LIMIT_MS = 60_000;

/** A child process that runs one job at a time. Only a job in progress keeps the parent alive. */
export class SandboxProcess {
  isUsable = true;

  private readonly child = fork(PROGRAM, {
    env: { TZ: 'UTC' },
    execArgv: [
      `--max-old-space-size=${MEMORY_LIMIT_MB}`,
      `--wasm-max-mem-pages=${MEMORY_LIMIT_MB * WASM_PAGES_PER_MB}`,
      // Room for the 3,000 nested templates at which libxslt itself gives up.
      '--stack-size=4000',
    ],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  private expected: { resolve: (answer: Answer) => void; reject: (error: Error) => void } | undefined;
  private readonly ended = new Promise<void>((resolve) => {
    const end = (error: Error) => {
      this.isUsable = false;
      this.expected?.reject(error);
      resolve();
    };
    this.child.on('error', end).on('exit', (code, signal) => end(explainExit(code, signal)));
  });

  readonly ready = this.nextAnswer(START_LIMIT_MS, () => new Error('The XML sandbox did not start.'));

  constructor() {
    this.child.on('message', (answer: Answer) => this.expected?.resolve(answer));
    this.child.unref();
    this.child.channel?.unref();
  }

  async run(job: Job, timeLimitMs: number): Promise<unknown> {
    this.child.send(job);
    const answer = await this.nextAnswer(timeLimitMs, () => {
      const message = `The code was stopped after ${timeLimitMs / 1000} s. Look for nested loops or a recursion without end.`;
      return new Problem('invalid', 'xmlLimitExceeded', message);
    });
    if (answer.spent) await this.stop();
    if ('refusal' in answer) throw new Problem('invalid', answer.refusal.code, answer.refusal.message);
    return answer.result;
  }

  stop(): Promise<void> {
    this.isUsable = false;
    this.child.ref();
    this.child.kill('SIGKILL');
    return this.ended;
  }

  private nextAnswer(limitMs: number, tooLate: () => Error): Promise<Answer> {
    let timer: NodeJS.Timeout;
    return new Promise<Answer>((resolve, reject) => {
      this.expected = { resolve, reject };
      timer = setTimeout(() => {
        reject(tooLate());
        void this.stop();
      }, limitMs);
    }).finally(() => clearTimeout(timer));
  }
}

/** V8 ends a process with one of these signals when its heap or stack is full. Any other end is not the code's fault. */
function explainExit(code: number | null, signal: NodeJS.Signals | null): Error {
  return signal && ['SIGABRT', 'SIGTRAP', 'SIGILL', 'SIGSEGV'].includes(signal)
    ? new Problem('invalid', OUT_OF_MEMORY.code, OUT_OF_MEMORY.message)
    : new Error(`The XML sandbox ended with ${signal ?? `code ${code}`}.`);
}
