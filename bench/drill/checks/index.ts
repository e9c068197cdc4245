import type { Evidence } from '../evidence.js';
import { everyHistoryReplays, noMishap, nothingStuck } from './aftermath.js';
import { repeatsWithinBound } from './mail-repeats.js';
import { nothingLost } from './nothing-lost.js';
import { noLinkTwice, nothingDoubled } from './nothing-twice.js';
import type { Verdict } from './verdict.js';

const CHECKS: Record<string, (evidence: Evidence) => Verdict> = {
  'Nothing accepted was lost': nothingLost,
  'No link worked twice': noLinkTwice,
  'No remote object or event is doubled': nothingDoubled,
  'Repeats of mail stay within the bound': repeatsWithinBound,
  'Nothing is stuck': nothingStuck,
  'Every history replays': everyHistoryReplays,
  'No process fell by itself, and no request got a 500': noMishap,
};

export function judge(evidence: Evidence): (Verdict & { name: string })[] {
  return Object.entries(CHECKS).map(([name, check]) => ({ name, ...check(evidence) }));
}
