import { z } from 'zod';
import { apiKey, list, ownAddress, path, port, setting, urlOf, webUrl, whole } from './values.js';

const secret = z.string().min(32, 'must be at least 32 characters. `openssl rand -hex 32` makes one');

export const general = {
  heading: 'General',
  settings: {
    NODE_ENV: setting(
      z.string().optional(),
      '`production` turns on [the checks of settings](deployment.md#unsafe-settings), and any other value turns them off.',
      '`production` if `HOST` or `PUBLIC_URL` is not loopback',
    ),
    PORT: setting(
      port.optional(),
      'Where the API listens. If it is not set and 3000 is taken, `dev` picks another.',
      '3000',
    ),
    HOST: setting(
      ownAddress.default('127.0.0.1'),
      'The address on which the API listens. Use `0.0.0.0` in a container.',
    ),
    PUBLIC_URL: setting(
      webUrl.optional(),
      'How others reach the API. Sign-in links start with it, so workers need it too. So do the callback URLs that identity providers know.',
      'in `dev`, from `HOST` and `PORT`',
    ),
    DATABASE_URL: setting(
      urlOf(/^postgres(ql)?$/, 'postgres://user:password@host/database').optional(),
      '`postgres://user:password@host/database`. Tested on Postgres 17.',
    ),
    DATA_DIR: setting(
      path.prefault('.callboard'),
      'The data of the embedded services, and uploaded files. Without `S3_BUCKET`, the API and the workers must share it.',
    ),
    SECRET_KEY: setting(
      list.pipe(z.tuple([secret], secret)).optional(),
      'At least 32 characters. Encrypts stored secrets and signs the links in mails. In `new,old` the first does that, and all are tried in reading, which allows [rotation](deployment.md#rotating-keys).',
      'made by `dev`',
    ),
    LOG_LEVEL: setting(
      z.enum(['debug', 'info', 'warn', 'error', 'silent'], 'must be debug, info, warn, error or silent').optional(),
      '`debug`, `info`, `warn`, `error` or `silent`. Logs are JSON lines on standard output.',
      '`info`, in `dev` `warn`',
    ),
    DRAIN_SECONDS: setting(
      whole(0, 3600).default(10),
      'How long requests and steps get to finish [after SIGTERM](deployment.md#stopping).',
      '10, in `dev` 2',
    ),
    ACCEPT_UNSAFE: setting(
      list.default([]),
      'The names of settings that production may start with although it finds them unsafe, separated by commas.',
    ),
  },
};

export const commandLine = {
  heading: 'Commands that call the API',
  settings: {
    CALLBOARD_URL: setting(webUrl.optional(), 'The server to send through.', 'the running `dev`'),
    CALLBOARD_API_KEY: setting(
      apiKey.optional(),
      'Needs to read and write imports and messages, `templates:write`, and `users:read` for `--dry-run`. See also [`externalId`](people.md#users-and-groups).',
      'its admin key',
    ),
  },
};
