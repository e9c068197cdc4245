import { execFile } from 'node:child_process';
import { isAbsolute } from 'node:path';
import { promisify } from 'node:util';
import { findFfmpeg } from '../../adapters/ffmpeg/ffmpeg.js';
import { required } from '../../runtime/config.js';
import { createContentReviewer } from '../../runtime/content-reviewer.js';
import { locatorFrom } from '../../runtime/locator.js';
import { socialProvidersFrom } from '../../runtime/social-providers.js';
import { isProduction, refuseUnsafeSettings } from '../../runtime/unsafe-settings.js';
import { twilioFrom } from '../../workers/link-senders.js';
import { ok, warning, type Check } from './finding.js';

/** Reads them as the API and a worker do when they start. */
export const checkSettings: Check = async (config) => {
  refuseUnsafeSettings(config, 'api');
  for (const name of ['SECRET_KEY', 'PUBLIC_URL'] as const) required(config, name);
  socialProvidersFrom(config);
  twilioFrom(config);
  await locatorFrom(config);
  createContentReviewer(config).close();
  if (!isProduction(config)) return ok('Valid. NODE_ENV=production would check them for safety too.');
  if (config.ACCEPT_UNSAFE.length === 0) return ok('Valid, and fit for production.');
  return warning(`Valid, but ACCEPT_UNSAFE waives the checks of ${config.ACCEPT_UNSAFE.join(', ')}.`);
};

export const checkFfmpeg: Check = async ({ FFMPEG_PATH }) => {
  const program = findFfmpeg(FFMPEG_PATH);
  if (!FFMPEG_PATH && isAbsolute(program))
    return warning(
      "Only the packaged build of 2018 is there. Install a current ffmpeg before you take strangers' files.",
    );
  const { stdout } = await promisify(execFile)(program, ['-version']);
  return ok(`${/version \S+/.exec(stdout)?.[0].replace('v', 'V') ?? 'It runs'}.`);
};
