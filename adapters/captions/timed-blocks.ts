// SRT and WebVTT. The libraries for them lose a cue whose times are mistyped, or join it to the one before.
import { decodeHTMLStrict } from 'entities';
import { excerpt } from '../../domain/engine/storable-text.js';
import type { Cue } from '../../domain/media/cue.js';
import { captionFault } from './caption-fault.js';

const TIME = String.raw`(?:(\d{1,4}):)?([0-5]?\d):([0-5]?\d)(?:[,.:](\d{1,6}))?`;
const TIMING = new RegExp(String.raw`^\s*${TIME}\s*(?:-{1,3} ?>|[–—]>|→)\s*${TIME}(\s.*)?$`);
/** Such as `align:start` and `X1:40`. Anything else after the times is the start of the text. */
const SETTINGS = /^(?:\s+[a-z]\w*:\S+)*\s*$/i;
/** A line that was meant as a timing: a time next to an arrow, or two whole times and little else. */
const MEANT_AS_TIMING =
  /^\s*(?:-?\w{1,4}:[\w:,.]{1,20}\s*-{1,3}>|(?:\S{1,20}\s*)?-->\s*\w{1,4}:\w|(?:(?:\d{1,4}:\d\d?:\d\d?(?:[,.]\d{1,6})?|\d\d?:\d\d[,.]\d{3})\W{0,5}){2}(?:[a-zA-Z]\w{0,10}:\S.*)?$)/;
const NOT_A_CUE = /^(?:NOTE|STYLE|REGION)(?:\s|$)/;
/** What tools write before the first cue, such as `Kind: captions` and styles with blank lines in them. */
const HEADER = /^\s*(?:WEBVTT|[a-z][\w-]*[:=]|::cue|\})/i;
const TAG =
  /<\/?(?:[biucs]|em|strong|ruby|rt)(?:\.[^\s<>]{0,300})?(?:\s+[\w-]+=[^<>]{0,300})?\s*>|<\/?(?:v|lang|font|span)(?:[.\s][^<>]{0,300})?>|<\d[\d:.]{0,20}>/gi;
/** Such as `{\an8}`. Browsers show these as text. */
const OVERRIDE = /\{\\[a-z\d][^{}]{0,300}\}/gi;
/** No character has such a number, and the decoder throws on one that overflows. */
const ENDLESS_REFERENCE = /&#x?[\da-f]{100,};?/gi;

const STANDARD_TIME = String.raw`(?:\d{2,}:)?[0-5]\d:[0-5]\d\.\d{3}`;
const STANDARD_CUE = new RegExp(String.raw`^(?:.*\n)?${STANDARD_TIME} --> ${STANDARD_TIME}( .*)?(?:\n([^]*))?$`);

/** Whether a browser finds the same cues as we do. It skips whatever is loosely written, and says nothing. */
export function isStandardWebVtt(text: string): boolean {
  const [header = '', ...blocks] = text.split(/\n{2,}/);
  const isPlain = (block: string) => !block.split('\n').some((line) => line.includes('-->') || TIMING.test(line));
  const isStandard = (block: string) => {
    const cue = STANDARD_CUE.exec(block);
    if (!cue) return NOT_A_CUE.test(block) && isPlain(block);
    const [, settings = '', words = ''] = cue;
    return (
      SETTINGS.test(settings) && isPlain(words) && !/<|\{\\|^(?:NOTE|STYLE|REGION)\b/m.test(words.replace(TAG, ''))
    );
  };
  return /^WEBVTT(?:\s|$)/.test(header) && isPlain(header) && blocks.every(isStandard);
}

export function readTimedBlocks(text: string, isVtt: boolean): Cue[] {
  const lines = text.split('\n');
  const cues: (Omit<Cue, 'text'> & { lines: string[] })[] = [];
  let isSkipping = isVtt;
  for (const [index, line] of lines.entries()) {
    const timing = TIMING.exec(line);
    const startsBlock = index === 0 || lines[index - 1]?.trim() === '';
    if (timing) {
      const rest = timing[9] ?? '';
      cues.push({ ...timesOf(timing, index + 1), lines: SETTINGS.test(rest) ? [] : [rest] });
      isSkipping = false;
    } else if (MEANT_AS_TIMING.test(line)) {
      throw captionFault(index + 1, `"${excerpt(line.trim(), 80)}" is not like 00:00:12,000 --> 00:00:15,500.`);
    } else if (line.trim() === '') {
      isSkipping = false;
    } else if (isVtt && startsBlock && (NOT_A_CUE.test(line) || (cues.length === 0 && HEADER.test(line)))) {
      isSkipping = true;
    } else if (!isSkipping && !isLabel(lines, index, isVtt && startsBlock)) {
      const cue = cues.at(-1);
      if (!cue) throw captionFault(index + 1, 'Text stands before the first timing. Give SRT, WebVTT or TTML.');
      if (startsBlock && hasLostItsTiming(lines, index))
        throw captionFault(index + 2, `Cue ${line.trim()} has no timing like 00:00:12,000 --> 00:00:15,500.`);
      cue.lines.push(line);
    }
  }
  return cues.map(({ lines: written, ...times }) => ({ ...times, text: plainText(written) }));
}

/** The number or the name that stands before a timing. */
function isLabel(lines: string[], index: number, mayBeNamed: boolean): boolean {
  const [line = '', next = '', afterNext = ''] = lines.slice(index, index + 3);
  const isTiming = (other: string) => TIMING.test(other) || MEANT_AS_TIMING.test(other);
  if (!isNumber(line)) return mayBeNamed && isTiming(next);
  const isDoubleSpaced = next.trim() === '' && (lines[index - 1] ?? '').trim() === '';
  return isTiming(next) || (isDoubleSpaced && isTiming(afterNext));
}

const isNumber = (line: string) => /^\s*\d{1,7}\s*$/.test(line);

function hasLostItsTiming(lines: string[], index: number): boolean {
  const [line = '', next = ''] = lines.slice(index, index + 2);
  return isNumber(line) && next.trim() !== '';
}

function timesOf(timing: RegExpExecArray, line: number) {
  const [start, end] = [secondsOf(timing.slice(1, 5)), secondsOf(timing.slice(5, 9))];
  if (end < start) throw captionFault(line, 'The cue ends before it starts.');
  return { start, end };
}

function secondsOf([hours = '0', minutes, seconds, fraction = '0']: (string | undefined)[]): number {
  return Number(`${Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)}.${fraction}`);
}

/** Only tags that players know are taken out, so that `a < b > c` and `<ana@example.com>` stay. */
function plainText(lines: string[]): string {
  return decodeHTMLStrict(
    lines
      .join('\n')
      .replace(/<br\s*\/?>/gi, '\n')
      .replace(TAG, '')
      .replace(OVERRIDE, '')
      .replace(ENDLESS_REFERENCE, '\uFFFD'),
  )
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n');
}
