// Any text among a step's inputs may hold expressions, written `${{ like.this }}`.
import { Problem } from '../../engine/problem.js';

const OPENING = '${{';

export type Piece = string | { expression: string };

/** Strings and maps inside an expression may hold braces of their own. */
function endOfExpression(text: string, start: number): number {
  let depth = 0;
  let quote: string | undefined;
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (quote) {
      if (char === '\\') at++;
      else if (char === quote) quote = undefined;
    } else if (char === '"' || char === "'") quote = char;
    else if (char === '{') depth++;
    else if (char === '}' && depth > 0) depth--;
    else if (text.startsWith('}}', at)) return at;
  }
  throw new Problem('invalid', 'invalidExpression', `Close each ${OPENING} with }}, and each quote inside it.`);
}

export function piecesOf(text: string): Piece[] {
  const pieces: Piece[] = [];
  let done = 0;
  for (let start = text.indexOf(OPENING); start >= 0; start = text.indexOf(OPENING, done)) {
    const end = endOfExpression(text, start + OPENING.length);
    pieces.push(text.slice(done, start), { expression: text.slice(start + OPENING.length, end).trim() });
    done = end + 2;
  }
  return [...pieces, text.slice(done)].filter((piece) => piece !== '');
}

export const holdsExpression = (text: string) => text.includes(OPENING);

/** A text that is one expression and nothing else stands for its value, of whatever type. */
export function soleExpressionOf(text: string): string | undefined {
  const [first, ...more] = piecesOf(text.trim());
  return typeof first === 'object' && more.length === 0 ? first.expression : undefined;
}

/** A condition is an expression as it stands. People wrap it all the same, which does no harm. */
export const expressionOfCondition = (text: string) =>
  (text.trimStart().startsWith(OPENING) ? soleExpressionOf(text) : undefined) ?? text;
