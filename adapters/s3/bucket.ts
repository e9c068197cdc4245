import { Readable } from 'node:stream';
import { S3, S3ServiceException } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { codeOf, messageOf, Problem } from '../../domain/engine/problem.js';
import { missingFile, type ByteSource } from '../file-storage.js';

export interface BucketSettings {
  bucket: string;
  /** Empty, or with a slash at its end. */
  prefix: string;
  region: string;
  endpoint: string | undefined;
  pathStyle: boolean;
  /** Without them, the AWS SDK looks for its own. */
  credentials: { accessKeyId: string; secretAccessKey: string } | undefined;
}

/** S3 takes 10,000 parts, so this allows 78 GiB, which is above the largest upload. */
const PART_BYTES = 8 * 2 ** 20;
const PARTS_AT_ONCE = 2;
const SILENCE_MS = 60_000;

/** The calls that Callboard makes to S3. Each fault of the service is a passing one, so steps wait it out. */
export class Bucket {
  readonly #s3: S3;

  constructor(private readonly settings: BucketSettings) {
    // It warns that its later versions leave Node 20, in plain text amid our JSON logs.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    const { region, endpoint, credentials, pathStyle: forcePathStyle } = settings;
    // Each viewer holds a connection, and must not keep others waiting for one.
    const agent = { keepAlive: true, maxSockets: Infinity };
    this.#s3 = new S3({
      region,
      endpoint,
      credentials,
      forcePathStyle,
      // Other services store the framing of the newer checksums as part of the file.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      requestHandler: { connectionTimeout: 5_000, socketTimeout: SILENCE_MS, httpAgent: agent, httpsAgent: agent },
    });
  }

  async put(key: string, content: AsyncIterable<Uint8Array>): Promise<void> {
    const Body = Readable.from(content, { objectMode: false });
    const params = { ...this.#place(key), Body };
    try {
      await new Upload({ client: this.#s3, params, partSize: PART_BYTES, queueSize: PARTS_AT_ONCE }).done();
    } catch (error) {
      // The source's own refusal, such as of a file that is too large.
      throw error === Body.errored ? error : unavailable(error);
    } finally {
      Body.destroy();
    }
  }

  /** Gives nothing if there is no such file. `version` changes when it is written anew. */
  async find(key: string): Promise<(ByteSource & { version: string }) | undefined> {
    try {
      const { ContentLength: size = 0, ETag: version = '' } = await this.#s3.headObject(this.#place(key));
      const read = (range = { start: 0, end: size }) =>
        Readable.from(this.#bytesOf(key, version, range.start, Math.min(range.end, size)), { objectMode: false });
      return { size, version, read };
    } catch (error) {
      if (statusOf(error) !== 404) throw unavailable(error);
      // A HEAD does not say what is missing, and a wrong bucket must not pass for a lost file.
      await orUnavailable(this.#s3.listObjectsV2({ ...this.#folder(key), MaxKeys: 1 }));
      return undefined;
    }
  }

  async remove(key: string): Promise<void> {
    await orUnavailable(this.#s3.deleteObject(this.#place(key)));
  }

  /** At most a thousand. */
  async listWrittenBefore(folder: string, time: Date): Promise<string[]> {
    const { Contents = [] } = await orUnavailable(this.#s3.listObjectsV2(this.#folder(folder)));
    const old = Contents.filter(({ LastModified }) => LastModified && LastModified < time);
    return old.map(({ Key = '' }) => Key.slice(this.settings.prefix.length));
  }

  /** The parts of an upload that was never completed are invisible, and billed. Gives how many uploads there were. */
  async abortUploadsBegunBefore(time: Date): Promise<number> {
    const { Uploads = [] } = await orUnavailable(this.#s3.listMultipartUploads(this.#folder('')));
    let aborted = 0;
    for (const { Key, UploadId, Initiated } of Uploads) {
      const upload = { Bucket: this.settings.bucket, Key, UploadId };
      // SeaweedFS, for one, dates only the parts.
      const begun = Initiated ?? (await orUnavailable(this.#s3.listParts(upload))).Parts?.[0]?.LastModified;
      if (!begun || begun >= time) continue;
      await orUnavailable(this.#s3.abortMultipartUpload(upload));
      aborted++;
    }
    return aborted;
  }

  close(): void {
    this.#s3.destroy();
  }

  /** Goes on where a connection broke, as one does when its reader is a slow partner or a paused player. */
  async *#bytesOf(key: string, IfMatch: string, start: number, end: number): AsyncGenerator<Buffer> {
    for (let at = start; at < end;) {
      const from = at;
      const request = { ...this.#place(key), IfMatch, Range: `bytes=${at}-${end - 1}` };
      const { Body } = await this.#s3.getObject(request).catch((error: unknown) => {
        throw statusOf(error) === 404 ? missingFile(key) : unavailable(error);
      });
      const chunks = (Body as Readable)[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
      const nextChunk = () =>
        chunks.next().then(
          ({ value }) => value,
          () => undefined,
        );
      try {
        for (let chunk = await nextChunk(); chunk; chunk = await nextChunk()) {
          at += chunk.length;
          yield chunk;
        }
      } finally {
        await chunks.return?.();
      }
      if (at === from) throw unavailable(new Error('the answer broke off'));
    }
  }

  #place(key: string) {
    return { Bucket: this.settings.bucket, Key: this.settings.prefix + key };
  }

  #folder(start: string) {
    return { Bucket: this.settings.bucket, Prefix: this.settings.prefix + start };
  }
}

const statusOf = (error: unknown) => (error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined);

function unavailable(cause: unknown): Problem {
  const fault = cause instanceof S3ServiceException ? `${statusOf(cause)} ${cause.name}` : codeOf(cause);
  const message = `The file storage cannot be used (${fault ?? messageOf(cause)}).`;
  return new Problem('unavailable', 'storageUnavailable', message, { cause, retryAfterSeconds: 5 });
}

function orUnavailable<Result>(call: Promise<Result>): Promise<Result> {
  return call.catch((error: unknown) => {
    throw unavailable(error);
  });
}
