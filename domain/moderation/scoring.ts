import { attributesOf, type Policy } from './policies.js';
import type { DetectorName, Finding } from './review-steps.js';

/** Findings of the same words, or of the same thing in several frames. */
export interface MergedFinding extends Omit<Finding, 'detector'> {
  detectors: DetectorName[];
}

export interface PolicyScore {
  score: number;
  comply: boolean;
  criticalViolation: boolean;
}

export const SEVERE_FROM = 71;
const MAX_PER_RULE = 10;
const MERGE_SECONDS = 5;

/**
 * Merges duplicates, and keeps the ten most severe of each rule. Those of a language model come last, so that no flood
 * of them can push another detector's finding out. The order of the findings does not matter.
 */
export function mergeFindings(findings: readonly Finding[]): MergedFinding[] {
  const duplicates = new Map<string, [Finding, ...Finding[]]>();
  for (const finding of findings.toSorted(byWeight)) {
    const key = `${finding.ruleId} ${finding.attribute} ${wordingOf(finding.text)}`;
    const group = duplicates.get(key);
    if (group) group.push(finding);
    else duplicates.set(key, [finding]);
  }

  const counts = new Map<number, number>();
  return [...duplicates.values()]
    .toSorted((a, b) => Number(a.every(isByModel)) - Number(b.every(isByModel)))
    .filter(([{ ruleId }]) => {
      const count = (counts.get(ruleId) ?? 0) + 1;
      counts.set(ruleId, count);
      return count <= MAX_PER_RULE;
    })
    .map((group) => {
      const { detector: _, ...gravest } = group[0];
      return {
        ...gravest,
        startTime: combineTimes(group.flatMap(({ startTime }) => startTime)),
        detectors: [...new Set(group.map(({ detector }) => detector))].toSorted(),
        decisive: group.some(({ decisive }) => decisive),
      };
    });
}

/** A time within five seconds of the last one kept is dropped. */
export function combineTimes(times: readonly number[]): number[] {
  const kept: number[] = [];
  for (const time of times.toSorted((a, b) => a - b)) {
    if (rounded(time - (kept.at(-1) ?? -Infinity)) > MERGE_SECONDS) kept.push(time);
  }
  return kept;
}

export function scorePolicy(policy: Policy, findings: readonly Finding[]): PolicyScore {
  const attributes = attributesOf(policy);
  const violations = mergeFindings(findings.filter(({ attribute }) => attributes.includes(attribute)));
  let total = 0;
  let criticalViolation = false;
  for (const { id, weight, critical, maxScore } of policy.ruleConfs) {
    const ofRule = violations.filter(({ ruleId }) => ruleId === id);
    const severities = ofRule.reduce((sum, { severity }) => sum + severity, 0);
    total += Math.min(severities, maxScore ?? Infinity) * weight;
    criticalViolation ||= critical && ofRule.length > 0;
  }
  const score = rounded(total);
  return { score, comply: !criticalViolation && score < rounded(policy.threshold * 100), criticalViolation };
}

/** A seventh of 420 must reach a limit of 60, and in floating point it may fall just short. */
const rounded = (value: number) => Math.round(value * 1e6) / 1e6;

const isByModel = ({ detector }: Finding) => detector === 'languageModel';

const wordingOf = (text: string) => text.toLowerCase().replace(/\s+/g, ' ').trim();

function byWeight(a: Finding, b: Finding): number {
  return (
    b.severity - a.severity ||
    Number(b.decisive) - Number(a.decisive) ||
    (a.startTime[0] ?? -1) - (b.startTime[0] ?? -1) ||
    compare(tieBreaker(a), tieBreaker(b))
  );
}

const tieBreaker = ({ ruleId, attribute, text, detector, isQuote, explanation }: Finding) =>
  [ruleId, attribute, text, detector, isQuote, explanation].join('\n');
const compare = (a: string, b: string) => Number(a > b) - Number(a < b);
