import { join } from 'node:path';
import { localFileStorage, type FileStorage } from '../adapters/file-storage.js';
import type { BucketSettings } from '../adapters/s3/bucket.js';
import { s3FileStorage } from '../adapters/s3/s3-file-storage.js';
import { misconfigured, type Config } from './config.js';

export function openFiles(config: Config): FileStorage {
  const bucket = bucketSettingsFrom(config);
  return bucket
    ? s3FileStorage(bucket, join(config.DATA_DIR, 'file-copies'))
    : localFileStorage(join(config.DATA_DIR, 'files'));
}

/** Half a set-up is refused, since files would then land on one machine's disk without a word. */
export function bucketSettingsFrom(config: Config): BucketSettings | undefined {
  const { S3_BUCKET: bucket, S3_ENDPOINT: endpoint, S3_PREFIX: prefix } = config;
  const { S3_ACCESS_KEY_ID: accessKeyId, S3_SECRET_ACCESS_KEY: secretAccessKey } = config;
  if (!accessKeyId !== !secretAccessKey)
    throw misconfigured('S3_ACCESS_KEY_ID and S3_SECRET_ACCESS_KEY need each other.');
  if (!bucket) {
    if (endpoint || prefix || accessKeyId)
      throw misconfigured('S3_BUCKET is not set. Set it, or unset the other S3_*.');
    return undefined;
  }
  return {
    bucket,
    endpoint,
    prefix: prefix ? `${prefix.replace(/^\/|\/$/g, '')}/` : '',
    region: config.S3_REGION,
    pathStyle: config.S3_PATH_STYLE ?? endpoint !== undefined,
    credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey } : undefined,
  };
}
