import { openDatabase } from '../db/database.js';
import { markPresent } from '../db/engine/worker-presence.js';
import type { TaskQueue } from '../domain/engine/workflow-command.js';

/** The mark is lost with its connection, as when Postgres restarts. */
const RENEWAL_MS = 1_000;

export interface Presence {
  /** Whether Postgres took the latest mark. */
  readonly isKnown: boolean;
  end(): Promise<void>;
}

/** Lets readiness know, through a connection of its own, that these queues have a worker. */
export async function announcePresence(databaseUrl: string, queues: readonly TaskQueue[]): Promise<Presence> {
  const db = openDatabase(databaseUrl, { connections: 1, keepsConnections: true });
  let timer: NodeJS.Timeout | undefined;
  let ending: Promise<void> | undefined;
  const presence = {
    isKnown: false,
    end() {
      clearTimeout(timer);
      return (ending ??= db.$client.end({ timeout: 1 }));
    },
  };
  async function renew(): Promise<void> {
    const [{ status }] = await Promise.allSettled([markPresent(db, queues)]);
    presence.isKnown = status === 'fulfilled';
    if (!ending) timer = setTimeout(() => void renew(), RENEWAL_MS);
  }
  await renew();
  return presence;
}
