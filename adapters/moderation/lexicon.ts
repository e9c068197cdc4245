import { englishDataset, englishRecommendedTransformers, RegExpMatcher } from 'obscenity';
import { RULE } from '../../domain/moderation/rules.js';
import type { TextDetector } from './detector.js';
import { asWholeWords, literalPattern, QuotablePassage } from './quotable-passage.js';

/** The list also names subjects. A doctor or a court uses these words, and rule 2 judges them in their context. */
const SUBJECTS = new Set(
  'anal anus bestiality ejaculate fellatio hentai incest masturbate orgasm orgy penis porn rape scat semen sex vagina'.split(
    ' ',
  ),
);
const BEGINNING = /^(mother|mutha|motha|cluster|bull|horse|dip|bat|ape|dumb|jack|smart|fat|un)?$/;
const ENDING =
  /^(e?[sz]|[aehy]|e?d|ers?|as|az|in|ings?|ies|ier|iest|(hole|head|face|wit|wad|bag|hat|wipe|tard|sucker|load|show|storm|ot)s?)?$/;
/** Words and phrases that have the shape of a listed word. */
const INNOCENT = [
  /\b(abos?|assa|assy|asser|assad|assed|booby|boobed|cock(ed|er|ers|y|ier|iest|ing)|cum(e|in|ming|mings|mins)|dicke(y|r|rs|ns|d)|dick(y|ie|ies|in)|f[aeio]ck(e|er)?s?|fag(in|e|an)|fks?|fus?|dck|nigs?|pissarro|retard(ing|er|ers)|shi+ites?|titt?ers?|turdus|wankel)\b/,
  /\b(cum laude|moby[ -]dick|k\.? dick|spotted dick|tit[ -]for[ -]tat|(blue|great|coal) tits?|chinks? (in|of)|(rio|río|cerro) negro|van dyke|pussy ?(cat|willow|riot)s?|pricks? (up|of)|pin[ -]pricks?|cock[ -](and|a)[ -](bull|doodle))\b/,
  /(?<=\w-)cum(?=-\w)/,
].map(({ source }) => new RegExp(source, 'giu'));
/** Surnames and given names, when they are written as such within a sentence or before another name. */
const NAMES = /(?<=[\p{L},] )(Dick|Dyke|Hooker|Kike)\b|\b(Dick|Hooker|Kike)(?= \p{Lu}\p{Ll})/gu;

/** Soft hyphens and other signs that a reader does not see are within a word. */
const WORD = /[\p{L}\p{N}$@](?:[\p{L}\p{M}\p{N}$@*]|(?:!|\p{Cf}{1,9})(?=\p{L}))*/gu;
const MAX_WORD = 30;
const MAX_REMEMBERED = 50_000;

const matcher = new RegExpMatcher({ ...englishDataset.build(), ...englishRecommendedTransformers });
const remembered = new Map<string, Listing>();

type Listing = 'profanity' | 'subject' | 'none';

/** Whether the whole word is on the list, also when disguised or inflected. */
function listingOf(word: string): Listing {
  const lower = word.toLowerCase();
  const listing = remembered.get(lower) ?? lookUp(lower);
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  remembered.set(lower, listing);
  return listing;
}

function lookUp(word: string): Listing {
  // Digits stand for letters in a disguise, but "A55" is a road or a processor.
  if (word.length > MAX_WORD || (/\d/.test(word) && !/\p{L}.*\p{L}/u.test(word))) return 'none';
  const spellings = word.includes('*') ? ['u', 'i'].map((vowel) => word.replace('*', vowel)) : [word];
  for (const spelling of spellings) {
    for (const match of matcher.getAllMatches(spelling)) {
      const root = englishDataset.getPayloadWithPhraseMetadata(match).phraseMetadata?.originalWord ?? '';
      const [before, after] = [spelling.slice(0, match.startIndex), spelling.slice(match.endIndex + 1)];
      if (!BEGINNING.test(before)) continue;
      // No innocent word starts so.
      if (root === 'fuck' && spelling.startsWith('fuck', match.startIndex)) return 'profanity';
      const ending = after.replace(new RegExp(`^${root.at(-1)}+`), '');
      if (ENDING.test(after) || ENDING.test(ending)) return SUBJECTS.has(root) ? 'subject' : 'profanity';
    }
  }
  return 'none';
}

export interface ListedWord {
  start: number;
  end: number;
  listing: Listing;
}

export function listedWordsIn(text: string, allowedWords: readonly string[] = []): ListedWord[] {
  const listed = [...text.matchAll(WORD)].flatMap(({ 0: word, index }) => {
    const bare = word.replace(/(?<!\*)\*+$/, '');
    const listing = listingOf(bare.replace(/\p{Cf}/gu, ''));
    return listing === 'none' ? [] : [{ start: index, end: index + bare.length, listing }];
  });
  if (listed.length === 0) return listed;

  const oneLine = text.replace(/\s/g, ' ');
  const excused = [...INNOCENT, NAMES, ...patternOf(allowedWords)].flatMap((pattern) => [...oneLine.matchAll(pattern)]);
  return listed.filter(({ start, end }) => !excused.some((by) => by.index <= start && end <= by.index + by[0].length));
}

/** Blanks out the allowed words, and keeps the length. */
export function withoutAllowedWords(text: string, allowedWords: readonly string[]): string {
  const [pattern] = patternOf(allowedWords);
  return pattern ? text.replace(pattern, ({ length }) => ' '.repeat(length)) : text;
}

function patternOf(allowedWords: readonly string[]): RegExp[] {
  const phrases = allowedWords.map((phrase) => literalPattern(phrase.trim())).filter(Boolean);
  return phrases.length > 0 ? [asWholeWords(phrases.toSorted((a, b) => b.length - a.length).join('|'))] : [];
}

export const lexicon: TextDetector = {
  name: 'lexicon',
  covers: ({ id }) => id === RULE.profanity,
  *review(batch, { rules, allowedWords }) {
    for (const { id: ruleId, severity } of rules) {
      for (const passage of batch.map((each) => new QuotablePassage(each))) {
        for (const { start, end, listing } of listedWordsIn(passage.text, allowedWords)) {
          if (listing === 'profanity' && passage.owns(start))
            yield { ruleId, severity, ...passage.quote(start, end), decisive: false };
        }
      }
    }
  },
};
