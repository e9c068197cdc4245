import type { Json } from './definition.js';

export const HIDDEN = '***';

/** For an answer or a refusal that quotes what it was sent. */
export function withoutSecrets<Value extends Json>(value: Value, secrets: string[]): Value {
  const forms = secrets.flatMap((secret) => [secret, encodeURIComponent(secret)]);
  const hide = (text: string) => forms.reduce((rest, form) => rest.replaceAll(form, HIDDEN), text);
  function walk(part: Json): Json {
    if (typeof part === 'string') return hide(part);
    if (typeof part !== 'object' || part === null) return part;
    if (Array.isArray(part)) return part.map(walk);
    return Object.fromEntries(Object.entries(part).map(([key, inner]) => [hide(key), walk(inner)]));
  }
  return secrets.length > 0 ? (walk(value) as Value) : value;
}
