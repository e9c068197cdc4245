/** Chinese and Japanese are written without spaces, so each of their characters counts as a word. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu;
/** Postgres indexes no word over 2 KB. */
const WORD = /[\p{L}\p{M}\p{N}]{1,100}/gu;
export const ACCENTS = /[\u0300-\u036f]/g;

/** The words of a text as they are searched: in lower case, and without accents. */
export function searchWordsOf(text: string): string[] {
  const folded = text.normalize('NFKD').replace(ACCENTS, '').normalize('NFC').toLowerCase();
  return folded.replace(UNSPACED, ' $& ').match(WORD) ?? [];
}
