// A published schedule, as its formats need it.
import type { Span } from './slot-times.js';
import type { TalkLink } from './talk.js';

interface ProgrammeTalk {
  guid: string;
  number: number;
  title: string;
  subtitle: string | null;
  shortSummary: string;
  longDescription: string | null;
  topic: string | null;
  format: string | null;
  language: string | null;
  url: string | null;
  links: TalkLink[];
  updatedAt: Date;
  speakers: { id: string; fullName: string | null; bio: string | null }[];
  labels: { name: string }[];
}

export interface Programme<Talk extends ProgrammeTalk = ProgrammeTalk> {
  conference: {
    id: string;
    name: string;
    shortName: string | null;
    startDate: string;
    endDate: string;
    timeZone: string;
  };
  tracks: { id: string; name: string; description: string | null; capacity: number | null }[];
  /** In order of time. */
  slots: (Span & { id: string; trackId: string; trackName: string; updatedAt: Date; talk: Talk })[];
}

/** Both of frab's schemas take it. */
export function acronymOf({ shortName, name }: { shortName: string | null; name: string }): string {
  return slugOf(shortName ?? name, '_').padEnd(4, '_');
}

export function slugOf(text: string, separator: string): string {
  const words = text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g);
  return (words ?? []).join(separator);
}
