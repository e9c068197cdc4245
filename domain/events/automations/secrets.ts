import type { Json } from './definition.js';

export const HIDDEN = '***';

/** As it is, as a header carries it, and as a URL or JSON spells it. */
function formsOf(secret: string): string[] {
  const inJson = JSON.stringify(secret).slice(1, -1);
  return [secret, secret.trim() || secret, encodeURIComponent(secret), inJson, inJson.replaceAll('/', '\\/')];
}

/** For an answer or a refusal that quotes what it was sent. */
export function withoutSecrets<Value extends Json>(value: Value, secrets: string[]): Value {
  // The longest first, or a secret that holds another would show in part.
  const forms = [...new Set(secrets.flatMap(formsOf))].toSorted((a, b) => b.length - a.length);
  const hide = (text: string) => forms.reduce((rest, form) => rest.replaceAll(form, HIDDEN), text);
  function walk(part: Json): Json {
    if (typeof part === 'string') return hide(part);
    if (typeof part !== 'object' || part === null) return part;
    if (Array.isArray(part)) return part.map(walk);
    return Object.fromEntries(Object.entries(part).map(([key, inner]) => [hide(key), walk(inner)]));
  }
  return secrets.length > 0 ? (walk(value) as Value) : value;
}
