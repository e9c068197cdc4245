import { z } from 'zod';
import { isTargetPattern } from '../../domain/engine/reachable-address.js';
import { apiKey, list, onOff, path, setting, webUrl, whole } from './values.js';

export const files = {
  heading: 'Files in S3',
  introduction:
    'The API and the workers both read these. [Deployment](deployment.md#files) lists the rights that they need.',
  settings: {
    S3_BUCKET: setting(
      z
        .string()
        .regex(/^[a-z\d][a-z\d.-]{1,61}[a-z\d]$/, 'must be the name of a bucket alone, like callboard-files')
        .optional(),
      'Keeps files in this bucket, which must exist, and not in `DATA_DIR`.',
    ),
    S3_PREFIX: setting(
      z
        .string()
        .regex(/^\/?([\w-][\w.-]*(\/|$))+$/, 'must be a path like callboard/files')
        .optional(),
      'The folder in the bucket. Set one if anything else writes there.',
    ),
    S3_ENDPOINT: setting(webUrl.optional(), 'For a service other than Amazon S3.', "the region's"),
    S3_REGION: setting(
      z
        .string()
        .regex(/^[\w-]+$/, 'must be a region, like eu-west-1')
        .default('us-east-1'),
      "The bucket's region.",
      '',
    ),
    S3_PATH_STYLE: setting(
      onOff.optional(),
      'Whether the bucket is named in the path, and not in the host name.',
      '`on` with `S3_ENDPOINT`',
    ),
    S3_ACCESS_KEY_ID: setting(
      apiKey.optional(),
      'Without this and the next, credentials come from where the AWS SDK looks for them, such as a role.',
    ),
    S3_SECRET_ACCESS_KEY: setting(apiKey.optional(), 'Its secret.'),
  },
};

export const media = {
  heading: 'Media and partners',
  settings: {
    ALLOW_PRIVATE_TARGETS: setting(
      list
        .pipe(z.array(z.string().refine(isTargetPattern, 'must be host names, IP addresses or ranges like 10.0.0.0/8')))
        .default([]),
      "Host names, addresses and ranges like `10.0.0.0/8` that imports, partners, webhooks, identity providers and accounts' mail relays may use although they are private.",
    ),
    MEDIA_CONCURRENCY: setting(whole(1, 256).default(2), 'How many files a worker converts or analyses at a time.'),
    FFMPEG_PATH: setting(
      path.optional(),
      "The packaged build dates from 2018. Install a current one before you take strangers' files.",
      '`ffmpeg`, else the packaged one',
    ),
  },
};
