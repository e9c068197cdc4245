// A file that arrives in parts, which may overtake each other.
import { Problem } from '../engine/problem.js';
import { grouped, megabytes } from '../engine/wording.js';
import { MAX_MEDIA_BYTES } from './entry.js';

export const UPLOAD_STATUSES = ['empty', 'partial', 'whole', 'taken'] as const;
export type UploadStatus = (typeof UPLOAD_STATUSES)[number];

const MAX_PARTS = 10_000;

export interface Part {
  key: string;
  offset: number;
  size: number;
  sha256: string;
}

interface Progress {
  size: number | null;
  /** How many bytes have arrived from the start, without a gap. */
  received: number;
  /** In the order of their offsets. */
  parts: Part[];
  isTaken: boolean;
}

export const endOf = (part: Part | undefined) => (part ? part.offset + part.size : 0);

export function statusOf({ size, received, parts, isTaken }: Progress): UploadStatus {
  if (isTaken) return 'taken';
  if (received === size) return 'whole';
  return parts.length === 0 ? 'empty' : 'partial';
}

function requireOpen(upload: Progress): void {
  if (['whole', 'taken'].includes(statusOf(upload)))
    throw new Problem('conflict', 'uploadEnded', 'The upload is whole, and takes no more. Begin another.');
}

/** Parts that wait beyond a gap give way to one that overlaps them, since a client may go on with another part size. */
export function withPart(upload: Progress, part: Part): Pick<Progress, 'parts' | 'received'> {
  requireOpen(upload);
  if (part.offset < upload.received)
    throw new Problem('conflict', 'wrongOffset', `The upload has ${upload.received} bytes. Go on from that offset.`);
  const others = upload.parts.filter((it) => endOf(it) <= part.offset || it.offset >= endOf(part));
  if (endOf(part) > (upload.size ?? MAX_MEDIA_BYTES)) {
    const limit = upload.size === null ? megabytes(MAX_MEDIA_BYTES) : `the ${upload.size} bytes that were announced`;
    throw new Problem('tooLarge', 'fileTooLarge', `With this part the file would be over ${limit}.`);
  }
  if (others.length >= MAX_PARTS)
    throw new Problem('conflict', 'tooManyParts', `An upload may have ${grouped(MAX_PARTS)} parts. Send larger ones.`);
  const parts = [...others, part].toSorted((a, b) => a.offset - b.offset);
  return { parts, received: parts.reduce((reached, it) => (it.offset === reached ? endOf(it) : reached), 0) };
}

/** An upload whose size was never given counts as whole when it has no gap. */
export function requireWhole({ size, received, parts, isTaken }: Progress): void {
  if (isTaken) throw new Problem('conflict', 'uploadEnded', 'The upload has been used already. Begin another.');
  if (received > 0 && received === (size ?? endOf(parts.at(-1)))) return;
  const message = `The upload has ${received}${size ? ` of ${size}` : ''} bytes. Send the rest first.`;
  throw new Problem('conflict', 'uploadIncomplete', message);
}
