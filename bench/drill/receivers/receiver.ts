import { EventEmitter, once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { choosePort, LOOPBACK } from '../../../runtime/embedded/ports.js';
import type { Chance } from '../chance.js';

/** Under `clear`, before and after the storm, it answers at once. */
export type Weather = 'clear' | 'fine' | 'slow' | 'flaky' | 'dead';
/** `refuse` takes nothing and says so. `hangUp` takes it and says nothing, which leaves the sender in doubt. */
export type Fate = 'take' | 'refuse' | 'hangUp';

/** Long enough that a kill finds answers on their way. It also sets the pace of the bulk sends. */
const USUAL_DELAY_MS = 400;

/** The door of a server on loopback, which decides how it treats its callers. */
export class Receiver {
  /** The connections that it has broken. */
  readonly cut: number[] = [];
  readonly #door: Server;
  readonly #open = new Map<number | undefined, { id: number; socket: Socket }>();
  readonly #tried = new Set<string>();
  readonly #takings = new EventEmitter();
  #connections = 0;
  #weather: Weather = 'dead';
  #port = 0;

  constructor(
    readonly name: string,
    private readonly chance: Chance,
    server: Server,
  ) {
    this.#door = createServer({ noDelay: true }, (socket) => {
      const { remotePort } = socket;
      this.#open.set(remotePort, { id: ++this.#connections, socket });
      socket.on('error', () => socket.destroy());
      socket.once('close', () => this.#open.get(remotePort)?.socket === socket && this.#open.delete(remotePort));
      server.emit('connection', socket);
    });
  }

  get address(): string {
    return `${LOOPBACK}:${this.#port}`;
  }

  async turn(weather: Weather): Promise<void> {
    const wasDead = this.#weather === 'dead';
    this.#weather = weather;
    if (weather === 'dead') {
      this.#door.close();
      for (const remotePort of this.#open.keys()) this.hangUp(remotePort);
    } else if (wasDead) {
      this.#port ||= await choosePort();
      await once(this.#door.listen(this.#port, LOOPBACK), 'listening');
    }
  }

  /** Only the first try of a thing goes wrong, or the senders' growing waits would set the length of the drill. */
  fateOf(thing: string): Fate {
    const isFirst = !this.#tried.has(thing);
    this.#tried.add(thing);
    const draw = this.#weather === 'flaky' && isFirst ? this.chance.between(0, 1, `${this.name} ${thing}`) : 1;
    return draw < 0.2 ? 'refuse' : draw < 0.4 ? 'hangUp' : 'take';
  }

  /** The time between taking a thing and saying so. */
  async linger(thing: string): Promise<void> {
    this.#takings.emit('taken');
    if (this.#weather === 'clear') return;
    await sleep(this.#weather === 'slow' ? this.chance.between(500, 3_000, `${this.name} ${thing}`) : USUAL_DELAY_MS);
  }

  takesSomethingWithin(ms: number): Promise<boolean> {
    return once(this.#takings, 'taken', { signal: AbortSignal.timeout(ms) }).then(
      () => true,
      () => false,
    );
  }

  connectionFrom(remotePort: number | undefined): number {
    return this.#open.get(remotePort)?.id ?? 0;
  }

  hangUp(remotePort: number | undefined): void {
    const connection = this.#open.get(remotePort);
    if (!connection) return;
    this.cut.push(connection.id);
    connection.socket.destroy();
  }
}
