import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findFfmpeg } from '../../adapters/ffmpeg/ffmpeg.js';

/** An MP4 of ffmpeg's test pattern. */
export async function sampleVideo(
  { seconds, size }: { seconds: number; size: string },
  ffmpegPath?: string,
): Promise<Blob> {
  const folder = await mkdtemp(join(tmpdir(), 'callboard-video-'));
  const path = join(folder, 'sample.mp4');
  try {
    const pattern = ['-f', 'lavfi', '-i', `testsrc=duration=${seconds}:size=${size}:rate=10`];
    await promisify(execFile)(findFfmpeg(ffmpegPath), ['-v', 'error', ...pattern, '-pix_fmt', 'yuv420p', path]);
    return new Blob([await readFile(path)]);
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Those that are not clean read out a card number: the one that payment providers keep for tests. */
export function sampleCaptions(isClean: boolean): Blob {
  const words = isClean ? 'Good morning, and welcome to the summit.' : 'My card is 4111 1111 1111 1111.';
  return new Blob([`1\n00:00:00,200 --> 00:00:00,900\n${words}\n`]);
}
