import { randomBytes } from 'node:crypto';
import type { DomNode } from 'html-to-text';
import type { Segment } from '../../domain/messaging/mail-plan.js';
import { htmlToTextWith, MAX_HTML_DEPTH } from '../text/html-text.js';

function hasText({ type, data = '', children }: DomNode, depth = 0): boolean {
  if (type === 'text') return /\S/.test(data);
  return type === 'tag' && depth < MAX_HTML_DEPTH && children.some((child) => hasText(child, depth + 1));
}

const htmlToText = htmlToTextWith({
  selectors: [
    { selector: 'a', format: 'link', options: { hideLinkHrefIfSameAsText: true } },
    { selector: 'img', format: 'altText' },
    // A newsletter hides its preview text, and a second copy of blocks for small screens.
    ...['title', '[style*="display:none" i]', '[style*="display: none" i]'].map((selector) => ({
      selector,
      format: 'skip',
    })),
    { selector: 'tr', format: 'block', options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
    ...['td', 'th'].map((selector) => ({ selector, format: 'inlineSurround', options: { suffix: ' ' } })),
    ...['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((selector) => ({ selector, options: { uppercase: false } })),
  ],
  formatters: {
    // A link with no words shows as its bare address, which must not run into what stands beside it.
    link(element, walk, builder, options) {
      const gap = hasText(element) ? '' : ' ';
      builder.addInline(gap);
      builder.options.formatters?.anchor?.(element, walk, builder, options);
      builder.addInline(gap);
    },
    altText: (element, _walk, builder) => builder.addInline((element.attribs as Record<string, string>).alt ?? ''),
  },
});

/** Layout tables and their spacer cells leave these. */
const BLANK_LINES = /\n\s*\n/g;

/** Makes the text part once per template: values pass through the conversion as markers, and are put back after. */
export function plainTextOf(html: readonly Segment[]): Segment[] {
  const mark = `x${randomBytes(8).toString('hex')}x`;
  const keys = html.map((segment) => JSON.stringify(segment));
  // The same value gets the same marker, so that a link whose text is its address is not written twice.
  const marked = html.map((segment, index) =>
    'text' in segment ? segment.text : `${mark}${keys.indexOf(keys[index] ?? '')}${mark}`,
  );
  return htmlToText(marked.join(''))
    .replace(BLANK_LINES, '\n\n')
    .trim()
    .split(mark)
    .map((piece, index) => (index % 2 === 1 && html[Number(piece)]) || { text: piece });
}
