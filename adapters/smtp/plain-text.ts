import { randomBytes } from 'node:crypto';
import { compile } from 'html-to-text';
import type { Segment } from '../../domain/messaging/mail-plan.js';

const htmlToText = compile({
  wordwrap: false,
  limits: { maxDepth: 200 },
  selectors: [
    { selector: 'a', options: { hideLinkHrefIfSameAsText: true } },
    { selector: 'img', format: 'altText' },
    { selector: 'title', format: 'skip' },
    { selector: 'tr', format: 'block', options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
    ...['td', 'th'].map((selector) => ({ selector, format: 'inlineSurround', options: { suffix: ' ' } })),
    ...['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((selector) => ({ selector, options: { uppercase: false } })),
  ],
  formatters: {
    altText: (element, _walk, builder) => builder.addInline((element.attribs as Record<string, string>).alt ?? ''),
  },
});

/** Makes the text part once per template: values pass through the conversion as markers, and are put back after. */
export function plainTextOf(html: readonly Segment[]): Segment[] {
  const mark = `x${randomBytes(8).toString('hex')}x`;
  const keys = html.map((segment) => JSON.stringify(segment));
  // The same value gets the same marker, so that a link whose text is its address is not written twice.
  const marked = html.map((segment, index) =>
    'text' in segment ? segment.text : `${mark}${keys.indexOf(keys[index] ?? '')}${mark}`,
  );
  return htmlToText(marked.join(''))
    .split(mark)
    .map((piece, index) => (index % 2 === 1 && html[Number(piece)]) || { text: piece });
}
