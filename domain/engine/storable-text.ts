/** Postgres stores neither NUL nor half of a surrogate pair. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed();
}

/** Makes text from outside (a relay's reply, a rejected row) short and storable, so that it can be quoted. */
export function excerpt(text: string, maxLength: number): string {
  const short = text.length > maxLength ? `${text.slice(0, maxLength - 1)}…` : text;
  return short.replaceAll('\0', '\uFFFD').toWellFormed();
}
