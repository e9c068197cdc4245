import { encodeWord, foldLines, quoteString } from 'nodemailer/lib/mime-funcs';
import type { Mailbox } from '../../domain/identity/email-address.js';

const LINE_LENGTH = 76;
const ENCODED_WORD_LENGTH = 52;

// Also encoded: text that a reader would take for an encoded word, runs of spaces, which folding may lose, and
// words too long for the 998 characters of a line.
const NEEDS_ENCODING = /[^ -~]|=\?| {2}|\S{900}/;

/** A header of free text, encoded and folded so that every reader gets the same text back. */
export function textHeader(name: string, text: string): string {
  return header(name, NEEDS_ENCODING.test(text) ? encodeWord(text, 'Q', ENCODED_WORD_LENGTH) : text);
}

export function addressHeader(name: string, { address, name: person }: Mailbox): string {
  if (!person) return header(name, address);
  const phrase = NEEDS_ENCODING.test(person) ? encodeWord(person, 'Q', ENCODED_WORD_LENGTH) : quoteString(person);
  return header(name, `${phrase} <${address}>`);
}

function header(name: string, value: string): string {
  const line = `${name}: ${value}`;
  // One long word, such as a URL, stays beside its name: some relays break their own DKIM signature otherwise.
  return `${line.length > LINE_LENGTH && value.includes(' ') ? foldLines(line, LINE_LENGTH) : line}\r\n`;
}
