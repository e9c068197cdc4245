import {
  denseVector,
  FEATURE_SLOTS,
  featuresOf,
  type SparseVector,
} from '../../adapters/moderation/classifier/features.js';
import { chancesOf, CLASSIFIED_RULES, type Embedder } from '../../adapters/moderation/classifier/text-classifier.js';
import { packWeights, type Head, type PackedWeights } from '../../adapters/moderation/classifier/weights.js';
import { textOf, windowsOfText } from '../../domain/moderation/windows.js';
import { SETS, type LabelledRow, type SetName } from './labelled-sets.js';
import { fitHead } from './logistic-regression.js';

export const FOLDS = 5;
export const foldOf = ({ lot }: LabelledRow) => lot % FOLDS;

/** OpenAI's set is the only one with all four rules and with long texts. The others add ways to insult. */
const SET_WEIGHTS: Record<SetName, number> = { openai: 1, surge: 0.3, convabuse: 0.1, davidson: 0.05 };
const PENALTY = 0.1;
const EMBEDDING_SIZE = 384;
const SET_MARK = 3;

type Heads = Map<number, Head>;
interface Fit {
  words: Heads;
  meaning?: Heads;
}
interface WindowedRow extends LabelledRow {
  windows: { words: SparseVector; meaning?: SparseVector }[];
}

export interface Trained {
  linear: PackedWeights;
  embeddings?: PackedWeights;
}

const windowTexts = (text: string) => windowsOfText('text', text).map(({ segments }) => textOf(segments));

/** Embeds each distinct text once, since cross-validation reads every row many times. */
export function remembering(embedder: Embedder): Embedder {
  const known = new Map<string, Float32Array | undefined>();
  return {
    close: () => embedder.close(),
    async ask(texts) {
      const unknown = texts.filter((text) => !known.has(text));
      const vectors = unknown.length > 0 ? await embedder.ask(unknown) : [];
      for (const [index, text] of unknown.entries()) known.set(text, vectors[index]);
      return texts.map((text) => known.get(text) as Float32Array);
    },
  };
}

export class Trainer {
  readonly #fits = new Map<string, Fit>();

  private constructor(
    private readonly rows: readonly WindowedRow[],
    private readonly withEmbeddings: boolean,
  ) {}

  /** Cuts the rows into windows, as the product does. */
  static async on(rows: readonly LabelledRow[], embedder?: Embedder): Promise<Trainer> {
    const windowed: WindowedRow[] = [];
    for (const row of rows) {
      const texts = windowTexts(row.text);
      const vectors = (await embedder?.ask(texts))?.map(denseVector);
      windowed.push({ ...row, windows: texts.map((text, n) => ({ words: featuresOf(text), meaning: vectors?.[n] })) });
    }
    return new Trainer(windowed, embedder !== undefined);
  }

  /** Neither the weights nor the thresholds have seen the folds that are held out. */
  train(heldOut: readonly number[] = []): Trained {
    const { words, meaning } = this.#fitWithout(heldOut);
    return {
      linear: packWeights({ heads: words, threshold: this.#threshold(heldOut, false) }),
      embeddings: meaning && packWeights({ heads: meaning, threshold: this.#threshold(heldOut, true) }),
    };
  }

  /** The best for F1 on OpenAI's rows, each scored by a further model that was trained without its fold. */
  #threshold(heldOut: readonly number[], withEmbeddings: boolean): number {
    const scored = this.rows
      .filter((row) => row.set === 'openai' && !heldOut.includes(foldOf(row)))
      .map((row) => {
        const fit = this.#fitWithout([...heldOut, foldOf(row)]);
        const chances = row.windows.map(({ words, meaning }) => {
          const view = withEmbeddings && fit.meaning && meaning ? { heads: fit.meaning, vector: meaning } : undefined;
          return chancesOf({ heads: fit.words, vector: words }, view).any;
        });
        return { harmful: row.harmful, chance: Math.max(...chances) };
      });
    const candidates = Array.from({ length: 99 }, (_, n) => (n + 1) / 100);
    return candidates.reduce((best, next) => (smoothF1(scored, next) > smoothF1(scored, best) ? next : best));
  }

  #fitWithout(folds: readonly number[]): Fit {
    const key = folds.toSorted((a, b) => a - b).join();
    const rows = () => this.rows.filter((row) => !folds.includes(foldOf(row)));
    const fit = this.#fits.get(key) ?? {
      words: fitHeads(rows(), 'words', FEATURE_SLOTS),
      meaning: this.withEmbeddings ? fitHeads(rows(), 'meaning', EMBEDDING_SIZE) : undefined,
    };
    this.#fits.set(key, fit);
    return fit;
  }
}

function fitHeads(rows: readonly WindowedRow[], view: 'words' | 'meaning', size: number): Heads {
  const windows = rows.flatMap((row) =>
    row.windows.flatMap(({ [view]: vector }) => (vector ? [{ row, vector: marked(vector, row.set, size) }] : [])),
  );
  return new Map(
    CLASSIFIED_RULES.map((ruleId) => {
      const examples = windows.flatMap(({ row, vector }) => {
        const label = row.harmful ? row.breaks[ruleId] : false;
        const weight = SET_WEIGHTS[row.set] / Math.sqrt(row.windows.length);
        return label === undefined ? [] : [{ vector, label, weight }];
      });
      const { weights, bias } = fitHead(examples, size + SETS.length, PENALTY);
      return [ruleId, { weights: weights.slice(0, size), bias }];
    }),
  );
}

/** The other sets get a bias of their own, which is then dropped, so that their style is not learnt as abuse. */
function marked(vector: SparseVector, set: SetName, size: number): SparseVector {
  if (set === 'openai') return vector;
  const indices = new Int32Array(vector.indices.length + 1).fill(size + SETS.indexOf(set));
  const values = new Float32Array(indices.length).fill(SET_MARK);
  indices.set(vector.indices);
  values.set(vector.values);
  return { indices, values };
}

/** Rows near the threshold count in part, so that it does not settle in a chance gap between two of them. */
function smoothF1(scored: readonly { harmful: boolean; chance: number }[], threshold: number): number {
  let [caught, flaggedOrHarmful] = [0, 0];
  for (const { harmful, chance } of scored) {
    const flagged = 1 / (1 + Math.exp((threshold - chance) / 0.02));
    caught += harmful ? flagged : 0;
    flaggedOrHarmful += flagged + Number(harmful);
  }
  return (2 * caught) / flaggedOrHarmful;
}
