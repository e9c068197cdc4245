import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../domain/engine/problem.js';

/** The callers' work in the background. One that fails is noted, and the drill goes on. */
export class Errands {
  readonly failures: string[] = [];
  readonly #open = new Set<Promise<unknown>>();

  start(work: () => Promise<unknown>): void {
    const errand = work()
      .catch((error: unknown) => this.failures.push(messageOf(error)))
      .finally(() => this.#open.delete(errand));
    this.#open.add(errand);
  }

  /** On a timetable. It leaves turns out while `isBehind`, or a slow machine would do nothing but gather a backlog. */
  every(
    gapMs: number,
    isOver: AbortSignal,
    work: () => Promise<unknown>,
    isBehind?: () => Promise<boolean> | boolean,
  ): void {
    this.start(async () => {
      for (; !isOver.aborted; await sleep(gapMs)) if (!(await isBehind?.())) this.start(work);
    });
  }

  async finish(): Promise<void> {
    while (this.#open.size > 0) await Promise.all(this.#open);
  }
}
