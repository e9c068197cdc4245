import { Problem, reasonOf } from '../../domain/engine/problem.js';
import { isStorable } from '../../domain/engine/storable-text.js';
import { megabytes } from '../../domain/engine/wording.js';
import { MAX_CAPTION_BYTES } from '../../domain/media/asset.js';
import type { CaptionFormat, Cue } from '../../domain/media/cue.js';
import { toWebVtt } from '../../domain/media/web-vtt.js';
import type { ByteSource } from '../file-storage.js';
import { openText } from '../text/text-reader.js';
import { captionFault } from './caption-fault.js';
import { isStandardWebVtt, readTimedBlocks } from './timed-blocks.js';
import { readTtml } from './ttml.js';

export interface Captions {
  format: CaptionFormat;
  encoding: string;
  cues: Cue[];
  /** The whole file, decoded. */
  text: string;
}

/** Reads every cue of an SRT, WebVTT or TTML file, or refuses the file with its line. */
export async function readCaptions(source: ByteSource, requestedEncoding?: string): Promise<Captions> {
  if (source.size > MAX_CAPTION_BYTES)
    throw new Problem('tooLarge', 'fileTooLarge', `Captions may have up to ${megabytes(MAX_CAPTION_BYTES)}.`);
  const file = await openText(source, requestedEncoding);
  let text = '';
  for await (const chunk of file.chunks()) text += chunk;
  text = withoutEndMark(text);

  const garbled = isStorable(text) ? -1 : text.split('\n').findIndex((line) => !isStorable(line));
  if (garbled >= 0) throw captionFault(garbled + 1, 'It holds bytes that are not text. Save the file as UTF-8.');
  const format = formatOf(text) ?? 'srt';
  const cues = format === 'ttml' ? readTtml(text) : readTimedBlocks(text, format === 'vtt');
  if (cues.length === 0) throw captionFault(1, 'The file has no cue. Give SRT, WebVTT or TTML.');
  return { format, encoding: file.encoding, cues, text };
}

/** For a browser. A file that it can read as it stands keeps its styles and positions. */
export function webVttOf({ text, cues }: Captions): string {
  return isStandardWebVtt(text) ? `${text}\n` : toWebVtt(cues);
}

/** Whether a file starts as captions do, which says nothing of the rest of it. */
export async function looksLikeCaptions(source: ByteSource): Promise<boolean> {
  try {
    let start = '';
    for await (const chunk of (await openText(source)).chunks()) if ((start += chunk).length > 4096) break;
    const format = formatOf(start);
    return format === 'ttml' ? /<(\w+:)?tt[\s>]/.test(start) : format !== undefined;
  } catch (error) {
    if (reasonOf(error)) return false;
    throw error;
  }
}

function formatOf(text: string): CaptionFormat | undefined {
  const start = text.trimStart().slice(0, 4096);
  if (start.startsWith('WEBVTT')) return 'vtt';
  if (start.startsWith('<')) return 'ttml';
  return /^ *\d+:\d[\d:,.]* *-+>/m.test(start) ? 'srt' : undefined;
}

/** Some editors end a file with NUL or with DOS's end-of-file mark. */
function withoutEndMark(text: string): string {
  let end = text.length;
  while (end > 0 && '\0\x1A\n'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}
