const CAPTION_FORMATS = ['srt', 'vtt', 'ttml'] as const;
export type CaptionFormat = (typeof CAPTION_FORMATS)[number];

/** One caption as a viewer reads it: no markup, no entities, and `\n` between its lines. Times are in seconds. */
export interface Cue {
  start: number;
  end: number;
  text: string;
}

export const CAPTION_TYPES: Record<CaptionFormat, string> = {
  srt: 'application/x-subrip',
  vtt: 'text/vtt',
  ttml: 'application/ttml+xml',
};
