import { timedOut } from './problems.js';

/** Gives up on a request that takes too long, and makes sure that it then changes nothing. */
export class Deadline {
  readonly #timer: NodeJS.Timeout;
  readonly #expiry: Promise<never>;
  #expired = false;

  constructor(milliseconds: number) {
    let expire: (reason: Error) => void;
    this.#expiry = new Promise((_, reject) => (expire = reject));
    this.#timer = setTimeout(() => {
      this.#expired = true;
      expire(timedOut());
    }, milliseconds);
  }

  async enforce<Result>(work: Promise<Result>): Promise<Result> {
    try {
      return await Promise.race([work, this.#expiry]);
    } finally {
      clearTimeout(this.#timer);
    }
  }

  /** For an upload, which may take as long as it likes while bytes keep coming. */
  extend(): void {
    this.#timer.refresh();
  }

  /** Call it just before a commit. It throws if the caller has been told of a timeout, and else rules one out. */
  stop(): void {
    if (this.#expired) throw timedOut();
    clearTimeout(this.#timer);
  }
}
