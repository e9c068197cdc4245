import { compile, type HtmlToTextOptions } from 'html-to-text';

export const MAX_HTML_DEPTH = 200;
/** html-to-text looks tags up in a plain object, where this name finds a function. */
const FATAL_TAG = /(<\/?)constructor(?=[\s/>])/gi;

/** html-to-text, guarded against the HTML that makes it throw. */
export function htmlToTextWith(options: HtmlToTextOptions = {}): (html: string) => string {
  const convert = compile({ ...options, wordwrap: false, limits: { maxDepth: MAX_HTML_DEPTH } });
  return (html) => convert(html.replace(FATAL_TAG, '$1span'));
}
