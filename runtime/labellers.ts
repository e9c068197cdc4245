import type { Labellers } from '../adapters/labelling/labeller.js';
import { likenessLabeller } from '../adapters/labelling/likeness.js';
import { modelLabeller } from '../adapters/labelling/model-labeller.js';
import type { Config } from './config.js';
import { createEmbedder } from './content-reviewer.js';
import { createLanguageModel } from './language-model.js';
import { isInstalled } from './optional-installs.js';

/** No model is started and no service dialled until it is used. */
export function openLabellers(config: Config): { labellers: Labellers; close(): void } {
  const model = createLanguageModel(config);
  const embedder = isInstalled('embeddings', config) ? createEmbedder(config) : undefined;
  const labellers = {
    languageModel: model && modelLabeller(model),
    embeddings: embedder && likenessLabeller(embedder),
    keywords: likenessLabeller(),
  };
  return { labellers, close: () => embedder?.close() };
}
