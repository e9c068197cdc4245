const WIDTH = 30;
/** Where the output is a file or a pipe, a line this often takes the place of the bar. */
const LOG_EVERY_MS = 5_000;

/** Progress on standard error, which leaves standard output to the result. */
export class ProgressBar {
  #loggedAt = 0;

  constructor(private readonly silent: boolean) {}

  show(share: number, label: string): void {
    if (this.silent) return;
    const filled = Math.round(share * WIDTH);
    const line = `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${String(Math.floor(share * 100)).padStart(3)}%  ${label}`;
    if (process.stderr.isTTY) {
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 120) - 1)}\u001b[K`);
    } else if (Date.now() - this.#loggedAt > LOG_EVERY_MS) {
      this.#loggedAt = Date.now();
      console.error(line);
    }
  }

  /** Prints a line that stays. */
  say(line: string): void {
    this.clear();
    if (!this.silent) console.error(line);
  }

  clear(): void {
    if (!this.silent && process.stderr.isTTY) process.stderr.write('\r\u001b[K');
  }
}
