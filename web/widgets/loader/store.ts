export type Unsubscribe = () => void;

/** A listener that throws keeps no other from hearing. */
export class Listeners<Value> {
  readonly #listeners = new Set<{ hear: (value: Value) => void }>();

  /** They are all dropped when `until` is aborted. */
  constructor(until?: AbortSignal) {
    until?.addEventListener('abort', () => this.#listeners.clear());
  }

  add(hear: (value: Value) => void): Unsubscribe {
    const listener = { hear };
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  tell(value: Value): void {
    for (const { hear } of [...this.#listeners]) {
      try {
        hear(value);
      } catch (error) {
        console.error(error);
      }
    }
  }
}

export interface Store<Value> {
  getData(): Value;
  setData(next: Value | ((previous: Value) => Value)): void;
  onChanges(listener: (value: Value) => void): Unsubscribe;
}

export function createStore<Value>(value: Value, until?: AbortSignal): Store<Value> {
  const listeners = new Listeners<Value>(until);
  return {
    getData: () => value,
    setData(next) {
      value = typeof next === 'function' ? (next as (previous: Value) => Value)(value) : next;
      listeners.tell(value);
    },
    onChanges: (listener) => listeners.add(listener),
  };
}
