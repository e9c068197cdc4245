import { Listeners } from '../store.js';

interface Place {
  namespace: string;
  property: string;
}

export function storageService(signal: AbortSignal) {
  const namespaces = new Map<string, Map<string, unknown>>();
  const changes = new Listeners<Place>(signal);
  signal.addEventListener('abort', () => namespaces.clear());

  /** With no property, the whole namespace. */
  function get(namespace: string, property?: string): unknown {
    const values = namespaces.get(namespace);
    return property === undefined ? values && Object.fromEntries(values) : values?.get(property);
  }

  return {
    get,
    update(namespace: string, property: string, value: unknown): void {
      namespaces.set(namespace, (namespaces.get(namespace) ?? new Map<string, unknown>()).set(property, value));
      changes.tell({ namespace, property });
    },
    subscribe(
      listener: (value: unknown) => void,
      { namespace, property, emitLastValue }: { namespace: string; property?: string; emitLastValue?: boolean },
    ) {
      if (emitLastValue && get(namespace, property) !== undefined) listener(get(namespace, property));
      return changes.add(
        (changed) =>
          changed.namespace === namespace &&
          changed.property === (property ?? changed.property) &&
          listener(get(namespace, property)),
      );
    },
  };
}
