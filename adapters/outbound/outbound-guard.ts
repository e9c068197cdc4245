import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { callbackify } from 'node:util';
import { Agent, buildConnector, fetch, type RequestInit, type Response } from 'undici';
import { Problem } from '../../domain/engine/problem.js';
import { mayDial } from '../../domain/engine/reachable-address.js';

const PRIVATE_TARGET = 'privateTarget';

const CONNECT_TIMEOUT_MS = 15_000;

/** Every connection to an address that a user supplied is made here. */
export class OutboundGuard {
  /** For undici's `request`, and for libraries that take a dispatcher. */
  readonly dispatcher: Agent;
  readonly #lookups = new Map<string, Promise<LookupAddress[]>>();

  constructor(private readonly allowed: readonly string[]) {
    const connect = buildConnector({ timeout: CONNECT_TIMEOUT_MS });
    // Each connection is checked as it is made, so neither a redirect nor a changing DNS answer gets round it.
    const resolve = callbackify((host: string) => this.resolve(host));
    this.dispatcher = new Agent({
      connect: (options, done) =>
        resolve(options.hostname, (error, hostname) =>
          error ? done(error, null) : connect({ ...options, hostname }, done),
        ),
    });
  }

  /** Gives the IP address to dial in place of the host. Throws a `privateTarget` Problem if there is none. */
  async resolve(host: string): Promise<string> {
    const name = host.replace(/^\[(.*)\]$/, '$1');
    const addresses = await this.#lookUp(name);
    const usable = addresses
      .toSorted((a, b) => a.family - b.family)
      .find((it) => mayDial(name, it.address, this.allowed));
    if (usable) return usable.address;
    const message = `${name} is a private or loopback address. To allow it, list it in ALLOW_PRIVATE_TARGETS.`;
    throw new Problem('invalid', PRIVATE_TARGET, message);
  }

  /** Like the global `fetch`, but it throws the cause itself in place of "fetch failed". */
  readonly fetch = async (url: string | URL, init: RequestInit = {}): Promise<Response> => {
    try {
      return await fetch(url, { ...init, dispatcher: this.dispatcher });
    } catch (error) {
      throw error instanceof TypeError && error.cause instanceof Error ? error.cause : error;
    }
  };

  close(): Promise<void> {
    return this.dispatcher.destroy();
  }

  /** Node has few threads for lookups, and a name whose servers are silent must not take them all. */
  #lookUp(name: string): Promise<LookupAddress[]> {
    const pending = this.#lookups.get(name) ?? lookup(name, { all: true }).finally(() => this.#lookups.delete(name));
    this.#lookups.set(name, pending);
    return pending;
  }
}
