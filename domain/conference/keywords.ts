// Labels by the words that talks use, with no model.

export interface TalkText {
  id: string;
  title: string;
  /** Its subtitle, summary and description. */
  text: string;
}

/** Unit length. */
export type WordVector = Map<string, number>;

const COMMON_WORDS = new Set(
  `a about after all also an and any are as at be been before being best better between beyond building but by can could
  do does doing don during each even first for from get getting going good had has have he her here his how however i if
  in into intro introduction is it its just last learn lessons let like ll look made make making many may me more most much
  my need new next no not now of off on one only or other our out over overview part present presentation re s session she
  should show so some such t talk than that the their them then there these they things this those through time to too two
  up update us use used using ve very want was way we welcome well were what when where which while who why will with
  without work workshop would year years you your`.split(/\s+/),
);

const TITLE_WEIGHT = 3;

/** Imported descriptions are often HTML. */
export const withoutMarkup = (text: string) => text.replace(/<\/?[a-z][^<>]{0,500}>|https?:\/\/\S+|&#?\w+;/gi, ' ');

const wordsIn = (text: string) =>
  withoutMarkup(text)
    .normalize('NFKC')
    .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*[+#]{0,2}/gu) ?? [];

const isTelling = (word: string) => !COMMON_WORDS.has(word.toLowerCase()) && /\p{L}/u.test(word);

/**
 * Enough to bring `containers` to `container`, and `testing` to `test`. Caption search cuts more, to keep up with
 * Postgres, and with its rules fewer talks get the right label.
 */
const stemOf = (word: string) =>
  word
    .toLowerCase()
    .replace(/(?<=.{3})ies$/, 'y')
    .replace(/(?<=.{4})ing$|(?<=..[^s])s$/, '');

function countStems({ title, text }: Omit<TalkText, 'id'>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const [part, weight] of [
    [title, TITLE_WEIGHT],
    [text, 1],
  ] as const)
    for (const stem of wordsIn(part).filter(isTelling).map(stemOf)) counts.set(stem, (counts.get(stem) ?? 0) + weight);
  return counts;
}

/** TF-IDF: a word counts for more the fewer of these talks use it. */
export function wordWeigher(talks: readonly TalkText[]): (text: Omit<TalkText, 'id'>) => WordVector {
  const talksUsing = new Map<string, number>();
  for (const talk of talks)
    for (const stem of countStems(talk).keys()) talksUsing.set(stem, (talksUsing.get(stem) ?? 0) + 1);
  return (text) => {
    const weights = [...countStems(text)].map(([stem, count]): [string, number] => {
      const rarity = Math.log((talks.length + 2) / ((talksUsing.get(stem) ?? 0) + 1));
      return [stem, (1 + Math.log(count)) * rarity];
    });
    const length = Math.sqrt(weights.reduce((sum, [, weight]) => sum + weight ** 2, 0));
    return new Map(weights.map(([stem, weight]) => [stem, weight / length]));
  };
}

export function sharedWeight(a: WordVector, b: WordVector): number {
  if (a.size > b.size) return sharedWeight(b, a);
  let sum = 0;
  for (const [stem, weight] of a) sum += weight * (b.get(stem) ?? 0);
  return sum;
}

interface Phrase {
  written: string;
  inTitles: Set<string>;
  inTalks: Set<string>;
}

/** By their stems. They are one word, or two that stand together. */
function phrasesOf(talks: readonly TalkText[]): Map<string, Phrase> {
  const phrases = new Map<string, Phrase>();
  for (const part of ['title', 'text'] as const) {
    for (const talk of talks) {
      for (const run of runsIn(talk[part])) {
        const key = run.map(stemOf).join(' ');
        if (part === 'title' && !phrases.has(key))
          phrases.set(key, { written: run.join(' '), inTitles: new Set(), inTalks: new Set() });
        phrases.get(key)?.inTalks.add(talk.id);
        if (part === 'title') phrases.get(key)?.inTitles.add(talk.id);
      }
    }
  }
  return phrases;
}

function runsIn(text: string): string[][] {
  const clauses = withoutMarkup(text)
    .split(/[.,:;!?()–—]\s|\s-\s|\n/)
    .map(wordsIn);
  const runs = clauses.flatMap((words) => words.flatMap((word, index) => [[word], words.slice(index, index + 2)]));
  return runs.filter((run) => run.every(isTelling) && run.join('').length > 1);
}

/** Phrases of the titles that several talks share. Each must bring talks that no phrase before it has. */
export function commonTopics(talks: readonly TalkText[], taken: readonly string[], limit: number) {
  const takenKeys = new Set(taken.map((name) => wordsIn(name).map(stemOf).join(' ')));
  // A word that is in many more texts than titles is part of the language, and no subject.
  const strengthOf = ({ written, inTitles, inTalks }: Phrase) =>
    (inTitles.size ** 2 / inTalks.size) * (written.includes(' ') ? 1.5 : 1);
  const candidates = [...phrasesOf(talks)].toSorted(([, a], [, b]) => strengthOf(b) - strengthOf(a));
  const covered = new Set(candidates.flatMap(([key, { inTitles }]) => (takenKeys.has(key) ? [...inTitles] : [])));
  const topics: { name: string; talkIds: string[] }[] = [];
  for (const [, { written, inTitles, inTalks }] of candidates) {
    const fresh = [...inTitles].filter((id) => !covered.has(id));
    if (topics.length === limit || inTalks.size < 2 || fresh.length <= inTitles.size / 2) continue;
    topics.push({
      name: written.replace(/^\p{Ll}(?!.*\p{Lu})/u, (first) => first.toUpperCase()),
      talkIds: [...inTalks],
    });
    for (const id of inTalks.size <= 2 * inTitles.size ? inTalks : inTitles) covered.add(id);
  }
  return topics;
}
