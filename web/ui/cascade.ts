const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** A later level wins, field by field and at any depth. A field that is undefined says nothing. */
export function cascade<Value extends object>(...levels: (Value | undefined)[]): Value {
  const merged = new Map<string, unknown>();
  for (const [name, value] of levels.flatMap((level): [string, unknown][] => Object.entries(level ?? {}))) {
    const above = merged.get(name);
    if (value !== undefined) merged.set(name, isPlain(above) && isPlain(value) ? cascade(above, value) : value);
  }
  return Object.fromEntries(merged) as Value;
}
