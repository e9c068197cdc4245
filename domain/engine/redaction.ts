const SENSITIVE: [RegExp, string][] = [
  [/\b([a-z][a-z\d+]{1,15}:\/\/)[^\s/]{1,500}@/gi, '$1[redacted]@'],
  [/\bcb[a-z]_[\w-]+|\bwhsec_[\w+/=]+|\beyJ[\w-]{10,2000}\.[\w.-]+/g, '[redacted]'],
  [/[^\s<>@"([\]/]{1,64}@[\p{L}\p{N}.-]{1,255}/gu, '[address]'],
];

/** Takes credentials and mail addresses out of text that is bound for a log or a workflow history. */
export function redact(text: string): string {
  return SENSITIVE.reduce((rest, [pattern, replacement]) => rest.replace(pattern, replacement), text);
}
