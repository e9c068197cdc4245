import { LanguageModel } from '../adapters/language-model/language-model.js';
import { misconfigured, type Config } from './config.js';

/** None unless it is set up. Half a set-up is refused, since it would leave rules unchecked without a word. */
export function createLanguageModel(config: Config): LanguageModel | undefined {
  const { LANGUAGE_MODEL: model, LANGUAGE_MODEL_URL: url, LANGUAGE_MODEL_KEY: key } = config;
  if (!model && !url && !key) return undefined;
  if (!model || !(url || key)) {
    const message = 'A language model needs LANGUAGE_MODEL, and also LANGUAGE_MODEL_KEY or LANGUAGE_MODEL_URL.';
    throw misconfigured(message);
  }
  const api = languageModelApi(config);
  const vision = config.LANGUAGE_MODEL_VISION ?? api === 'anthropic';
  return new LanguageModel({ api, model, url, key, vision, timeoutMs: config.LANGUAGE_MODEL_TIMEOUT_SECONDS * 1000 });
}

export function languageModelApi({ LANGUAGE_MODEL, LANGUAGE_MODEL_API }: Config): 'anthropic' | 'openai' {
  return LANGUAGE_MODEL_API ?? (LANGUAGE_MODEL?.startsWith('claude') ? 'anthropic' : 'openai');
}
