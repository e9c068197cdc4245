import { messageOf, Problem } from '../../../domain/engine/problem.js';

const DELIMITED = /^([/#~%@!|])((?:\\.|(?!\1)[^\\])*)\1([imsxuADU]*)$/s;
const LEADING_FLAGS = /^\(\?([imsxU]+)\)/;
/**
 * An escape, a class, a named group's opening, a group's opening, a quantifier, or any one character. A class that is
 * never closed takes the rest, or each bracket in it would be read to the end again.
 */
const TOKEN =
  /\\[xp]\{\w+\}|\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*(?:\]|\\?$)|\(\?P<|\(\?|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gs;

const ESCAPES: Record<string, string> = {
  '\\A': '(?<![^])',
  '\\z': '(?![^])',
  '\\Z': '(?=\\n?(?![^]))',
  '\\h': '[ \\t]',
  '\\R': '(?:\\r\\n|[\\r\\n])',
  '(?P<': '(?<',
};

const POSIX_CLASSES: Record<string, string> = {
  alnum: 'a-zA-Z0-9',
  alpha: 'a-zA-Z',
  digit: '0-9',
  lower: 'a-z',
  upper: 'A-Z',
  space: '\\s',
  word: '\\w',
  xdigit: '0-9a-fA-F',
};

/** Reads a pattern as PHP's `preg_match` takes it, with delimiters and flags, or a bare one. */
export function phpRegex(source: string): RegExp {
  const text = source.replace(/^\uFEFF/, '').replace(/(?<![\r\n])[\r\n]+$/, '');
  const [, , delimited = text, outerFlags = ''] = DELIMITED.exec(text.trim()) ?? [];
  const flags = outerFlags + (LEADING_FLAGS.exec(delimited)?.[1] ?? '');
  let body = delimited.replace(LEADING_FLAGS, '');
  if (flags.includes('x')) body = body.replace(/(\\.|\[(?:\\.|[^\]\\])*(?:\]|\\?$))|\s+|#[^\n]*/gs, '$1');
  // JavaScript's Unicode mode refuses escapes that PHP allows, so it is used only where it is needed.
  const unicode = /\\[xp]\{/i.test(body);
  const pattern = body.replace(TOKEN, (token) => translate(token, flags, unicode));
  const kept = ['i', 'm', 's'].filter((flag) => flags.includes(flag)).join('');
  try {
    return new RegExp(pattern, kept + (unicode ? 'u' : '') + (flags.includes('A') ? 'y' : ''));
  } catch (error) {
    throw new Problem('invalid', 'invalidRegex', `${messageOf(error)}.`);
  }
}

function translate(token: string, flags: string, unicode: boolean): string {
  if (token === '$' && !/[mD]/.test(flags)) return '(?=\\n?$)';
  if (flags.includes('U') && /^([*+?]|\{\d)/.test(token)) {
    return token.length > 1 && token.endsWith('?') ? token.slice(0, -1) : `${token}?`;
  }
  if (/^\\[KGQXC]$/.test(token)) throw new Problem('invalid', 'invalidRegex', `${token} is not supported in patterns.`);
  const translated =
    ESCAPES[token] ??
    token
      .replace(/^(\[\^?)\]/, '$1\\]')
      .replace(/\[:(\w+):\]/g, (whole, name: string) => POSIX_CLASSES[name] ?? whole)
      .replaceAll('\\x{', '\\u{');
  return unicode
    ? translated.replace(/\\([^\w])/g, (_, mark: string) => `\\u{${mark.charCodeAt(0).toString(16)}}`)
    : translated;
}
