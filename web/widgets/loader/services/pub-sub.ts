import { Listeners } from '../store.js';

export interface PublishedEvent {
  id: string;
  version?: string;
  payload?: unknown;
}

export type PubSub = ReturnType<typeof pubSubService>;

export function pubSubService(signal: AbortSignal) {
  const listeners = new Listeners<PublishedEvent>(signal);
  return {
    emit: (event: PublishedEvent) => listeners.tell(event),
    /** `*` hears every event. */
    subscribe: (id: string, listener: (payload: unknown, event: PublishedEvent) => void) =>
      listeners.add((event) => (id === '*' || id === event.id) && listener(event.payload, event)),
  };
}
