/** A version 4 UUID. `crypto.randomUUID` is missing on a page that is not served over HTTPS. */
export function randomId(): string {
  const digits = crypto.getRandomValues(new Uint8Array(36));
  return 'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, (_, index: number) =>
    ((digits[index] ?? 0) % 16).toString(16),
  );
}
