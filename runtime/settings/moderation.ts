import { z } from 'zod';
import { apiKey, onOff, setting, webUrl, whole } from './values.js';

export const detectors = {
  heading: 'Detectors',
  introduction: '[Detectors](detectors.md) says what each covers. The API and the workers both read these.',
  settings: {
    LANGUAGE_MODEL: setting(
      z.string().optional(),
      "The model's name at its server. Turns the language model on, and needs a key or a URL.",
    ),
    LANGUAGE_MODEL_API: setting(
      z.enum(['anthropic', 'openai'], 'must be anthropic or openai').optional(),
      'Which protocol the server speaks.',
      '`anthropic` for a name that starts with `claude`, else `openai`',
    ),
    LANGUAGE_MODEL_URL: setting(
      webUrl.optional(),
      'For another server, such as `http://localhost:11434/v1`.',
      "the vendor's",
    ),
    LANGUAGE_MODEL_KEY: setting(apiKey.optional(), 'The API key. A local server may need none.'),
    LANGUAGE_MODEL_VISION: setting(
      onOff.optional(),
      'Whether the model is shown the frames of videos.',
      '`on` for `anthropic`, else `off`',
    ),
    LANGUAGE_MODEL_TIMEOUT_SECONDS: setting(whole(1, 600).default(120), 'For one answer.'),
    REKOGNITION_REGION: setting(
      z
        .string()
        .regex(/^[a-z]+(-[a-z]+)+-\d+$/, 'must be an AWS region, like eu-west-1')
        .optional(),
      'Turns AWS Rekognition on. Credentials come from where the AWS SDK looks for them, which excludes `.env`.',
    ),
    REKOGNITION_URL: setting(webUrl.optional(), 'For a private endpoint, or a stand-in.', "the region's"),
    MODERATION_MIN_CONFIDENCE: setting(
      whole(1, 100).default(80),
      'The percentage from which a label of Rekognition or nsfwjs is a finding.',
    ),
    MODERATION_EMBEDDINGS: setting(
      onOff.default(false),
      'Judges text with sentence embeddings too. Needs `callboard install embeddings`.',
    ),
    MODERATION_NSFWJS: setting(onOff.default(false), 'Looks for nudity in frames. Needs `callboard install nsfwjs`.'),
    HF_ENDPOINT: setting(
      webUrl.default('https://huggingface.co'),
      'Where `callboard install embeddings` fetches the model.',
    ),
  },
};
