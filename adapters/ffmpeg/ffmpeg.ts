import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setPriority } from 'node:os';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { codeOf, messageOf, Problem } from '../../domain/engine/problem.js';

/** Containers that hold their own data. Playlists and the like name other files, which ffmpeg would then read. */
const FORMATS =
  'mov,matroska,avi,flv,asf,mpeg,mpegts,mxf,ogg,mp3,aac,wav,flac,aiff,gif,png_pipe,jpeg_pipe,webp_pipe,bmp_pipe';
const KEPT_LINES = 400;
const NICENESS = 10;

export interface FfmpegRun {
  /** A local file, whose name must not end in an extension that ffmpeg takes for a pattern of images. */
  input: string;
  /** Options that stand before the input, such as `-ss`. */
  seek?: string[];
  /** Filters, codecs and the output. */
  args: string[];
  signal?: AbortSignal;
  onLine?: (line: string) => void;
  readOutput?: (stdout: Readable) => Promise<void>;
}

export interface FfmpegOutcome {
  succeeded: boolean;
  /** The first and the last lines of what it printed. */
  lines: string[];
}

/** The one way to run ffmpeg: on one local file, in the formats above, and never on the network. */
export class Ffmpeg {
  #program: string | undefined;

  constructor(private readonly configuredPath?: string) {}

  async run({ input, seek = [], args, signal, onLine, readOutput }: FfmpegRun): Promise<FfmpegOutcome> {
    signal?.throwIfAborted();
    const limits = ['-protocol_whitelist', 'file', '-format_whitelist', FORMATS];
    const command = ['-nostdin', '-hide_banner', '-nostats', '-y', ...limits, ...seek, '-i', `file:${input}`, ...args];
    const child = spawn((this.#program ??= findFfmpeg(this.configuredPath)), command, {
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const stop = () => child.kill('SIGKILL');
    signal?.addEventListener('abort', stop);
    if (child.pid !== undefined) yieldTheProcessor(child.pid);

    const lines: string[] = [];
    createInterface({ input: child.stderr }).on('line', (line) => {
      onLine?.(line);
      if (lines.push(line) > KEPT_LINES) lines.splice(KEPT_LINES / 2, 1);
    });
    try {
      const [[status, killedBy]] = (await Promise.all([
        once(child, 'close'),
        readOutput ? readOutput(child.stdout) : child.stdout.resume(),
      ])) as [[number | null, string | null], unknown];
      signal?.throwIfAborted();
      // That says nothing about the file: the machine ran out of memory, or is shutting down.
      if (killedBy === 'SIGKILL' || lines.some((line) => /^Exiting normally|: No space left on device$/.test(line)))
        throw new Error('ffmpeg was stopped, or the disk is full.');
      return { succeeded: status === 0, lines };
    } finally {
      signal?.removeEventListener('abort', stop);
      stop();
    }
  }
}

/** Whether a `-map` asked for a stream that the file lacks. */
export const foundNoStream = (lines: string[]) => lines.some((line) => /^Stream map .* matches no streams/.test(line));

function yieldTheProcessor(pid: number): void {
  try {
    setPriority(pid, NICENESS);
  } catch (error) {
    // It has ended already.
    if (codeOf(error) !== 'ERR_SYSTEM_ERROR') throw error;
  }
}

export function findFfmpeg(configuredPath: string | undefined): string {
  const wanted = configuredPath ?? 'ffmpeg';
  if (spawnSync(wanted, ['-version']).status === 0) return wanted;
  if (configuredPath) throw noFfmpeg(`FFMPEG_PATH names ${configuredPath}, which does not run.`);
  try {
    return packagedFfmpeg();
  } catch (error) {
    throw noFfmpeg(`The packaged ffmpeg is of no use here (${messageOf(error)}).`);
  }
}

export function packagedFfmpeg(): string {
  const { path } = createRequire(import.meta.url)('@ffmpeg-installer/ffmpeg') as { path: string };
  // Its install script would do this, but npm runs those only when asked to.
  if ((statSync(path).mode & 0o100) === 0) chmodSync(path, 0o755);
  return path;
}

const noFfmpeg = (cause: string) =>
  new Problem('unavailable', 'noFfmpeg', `${cause} Install ffmpeg, or set FFMPEG_PATH to it.`);
