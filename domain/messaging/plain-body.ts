import { escapeHtml } from './mail-plan.js';

/** A body with no tag in it was written as plain text. An address in angle brackets is no tag. */
export const asHtml = (body: string) =>
  /<(![^<>]*|[a-z][a-z\d-]*(:\w+)?(\s[^<>]*|\/)?)>/i.test(body) ? body : htmlOf(body);

/** Keeps the paragraphs and lines of plain text. What stands in braces is left for the token parser. */
export function htmlOf(text: string): string {
  const escaped = text
    .trim()
    .replace(/\r\n?/g, '\n')
    .replace(/\{[^{}<>]*\}|[^{]+/g, (piece) => (piece.startsWith('{') ? piece : escapeHtml(piece)));
  return escaped
    .split(/\n\s*\n/)
    .map((paragraph) => `<p>${paragraph.replaceAll('\n', '<br>')}</p>`)
    .join('\n');
}
