/** The link and the code in the text of a mail or an SMS. */
export function secretsIn(text: string): Record<'url' | 'token' | 'code', string | undefined> {
  const [url, token] = /https?:\/\/[^\s[\]]+\?i=([\w.-]*[\w-])/.exec(text) ?? [];
  return { url, token, code: /\b\d{6}\b/.exec(url ? text.replaceAll(url, '') : text)?.[0] };
}
