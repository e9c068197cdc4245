import type { Cue } from '../media/cue.js';
import type { Attribute } from './policies.js';

export interface TextContent {
  name?: string | null;
  description?: string | null;
  tags?: readonly string[];
  /** The cues of each track. */
  captions?: readonly (readonly Cue[])[];
  /** What a player's menu calls the tracks. */
  captionLabels?: readonly string[];
  /** Text that belongs to no entry. */
  text?: string;
}

/** A cue or a sentence, with the white space that follows it. */
export interface Segment {
  text: string;
  start?: number;
}

/** Neighbouring segments, which a classifier judges together. */
export interface TextWindow {
  attribute: Attribute;
  segments: Segment[];
}

/** Windows that follow each other in one attribute or track. */
export interface Passage {
  attribute: Attribute;
  windows: TextWindow[];
  /** The windows on either side that fell into other batches, so that nothing hides on the cut. */
  before?: TextWindow;
  after?: TextWindow;
}

/** As much as goes to a language model in one request. */
export type TextBatch = Passage[];

const WINDOW_CHARACTERS = 600;
const BATCH_CHARACTERS = 12_000;
/** Speech is judged about twenty seconds at a time, so that one sentence is not drowned. */
const CUE_WINDOW_CHARACTERS = 300;
const PAUSE_SECONDS = 5;

export const textOf = (segments: readonly Segment[]): string => segments.map(({ text }) => text).join('');

/** The same content always gives the same batches. Each track starts a new one. */
export function batchesOf(content: TextContent, wanted: (attribute: Attribute) => boolean = () => true): TextBatch[] {
  const written = [
    windowsOfText('name', content.name ?? ''),
    windowsOfText('description', content.description ?? ''),
    windowsOfText('tags', content.tags?.join(', ') ?? ''),
    windowsOfText('captions', content.captionLabels?.join('\n') ?? ''),
    windowsOfText('text', content.text ?? ''),
  ];
  return [written, ...(content.captions ?? []).map((cues) => [windowsOfCues(cues)])].flatMap((runs) =>
    pack(runs.filter(([first]) => first && wanted(first.attribute))),
  );
}

export function windowsOfText(attribute: Attribute, text: string): TextWindow[] {
  if (!text.trim()) return [];
  const sentences = text.split(/(?<=[.!?]\s|\n)(?=\S)/).flatMap(piecesOf);
  // Windows of even size, since a short remainder would be judged with no context.
  const evenSize = text.length / Math.ceil(text.length / WINDOW_CHARACTERS);
  const windows: TextWindow[] = [];
  let size = Infinity;
  for (const sentence of sentences) {
    if (size + sentence.length / 2 > evenSize) {
      windows.push({ attribute, segments: [] });
      size = 0;
    }
    windows.at(-1)?.segments.push({ text: sentence });
    size += sentence.length;
  }
  return windows;
}

function windowsOfCues(cues: readonly Cue[]): TextWindow[] {
  const windows: TextWindow[] = [];
  let size = Infinity;
  let lastEnd = 0;
  for (const cue of cues.filter(({ text }) => text.trim()).toSorted((a, b) => a.start - b.start)) {
    if (cue.start - lastEnd > PAUSE_SECONDS) size = Infinity;
    lastEnd = Math.max(lastEnd, cue.end);
    for (const text of piecesOf(`${cue.text}\n`)) {
      if (size + text.length > CUE_WINDOW_CHARACTERS) {
        windows.push({ attribute: 'captions', segments: [] });
        size = 0;
      }
      windows.at(-1)?.segments.push({ text, start: cue.start });
      size += text.length;
    }
  }
  return windows;
}

/** Cuts what is longer than a window: after white space if there is any, and never inside a character. */
function piecesOf(text: string): string[] {
  return text.length <= WINDOW_CHARACTERS ? [text] : (text.match(/.{1,300}$|.{1,299}\s|.{1,300}/gsu) ?? []);
}

function pack(runs: TextWindow[][]): TextBatch[] {
  const batches: TextBatch[] = [];
  let size = Infinity;
  for (const run of runs) {
    let passage: Passage | undefined;
    for (const [index, window] of run.entries()) {
      const { length } = textOf(window.segments);
      if (size + length > BATCH_CHARACTERS) {
        if (passage) passage.after = window;
        passage = undefined;
        batches.push([]);
        size = 0;
      }
      if (!passage) {
        passage = { attribute: window.attribute, windows: [], before: run[index - 1] };
        batches.at(-1)?.push(passage);
      }
      passage.windows.push(window);
      size += length;
    }
  }
  return batches;
}

/** A passage as one string, with its neighbours, and the way back from a place in it to a time. */
export class PassageText {
  readonly attribute: Attribute;
  readonly text: string;
  readonly #segments: Segment[];
  /** Where the passage's own windows begin. */
  readonly ownStart: number;
  readonly #ownEnd: number;

  constructor({ attribute, before, windows, after }: Passage) {
    this.attribute = attribute;
    this.#segments = [before, ...windows, after].flatMap((window) => window?.segments ?? []);
    this.text = textOf(this.#segments);
    this.ownStart = textOf(before?.segments ?? []).length;
    this.#ownEnd = this.text.length - textOf(after?.segments ?? []).length;
  }

  /** What starts in a neighbour is found by the neighbour's batch. */
  owns(offset: number): boolean {
    return offset >= this.ownStart && offset < this.#ownEnd;
  }

  /** The start of the cue that holds this place, or nothing if the text has no times. */
  timesAt(offset: number): number[] {
    let end = 0;
    const start = this.#segments.find(({ text }) => (end += text.length) > offset)?.start;
    return start === undefined ? [] : [start];
  }
}
