/** A value in the browser's storage. Where that is forbidden, as in a sandboxed frame, it lasts as long as the page. */
export function remembered(storage: 'localStorage' | 'sessionStorage', key: string) {
  let value: string | null = null;
  return {
    get(): string | null {
      try {
        return value ?? window[storage].getItem(key);
      } catch {
        return value;
      }
    },
    set(next: string | null): void {
      value = next;
      try {
        if (next === null) window[storage].removeItem(key);
        else window[storage].setItem(key, next);
      } catch {
        // It stays in `value`.
      }
    },
  };
}
