import type { FieldError } from '../engine/problem.js';
import type { ContentType, Rule } from './rules.js';

export const TEXT_ATTRIBUTES = ['name', 'description', 'tags', 'captions'] as const;
export const POLICY_ATTRIBUTES = [...TEXT_ATTRIBUTES, 'video'] as const;
type PolicyAttribute = (typeof POLICY_ATTRIBUTES)[number];

/** Where a finding stands. `text` belongs to no entry, and every text policy runs on it. */
export const ATTRIBUTES = [...POLICY_ATTRIBUTES, 'text'] as const;
export type Attribute = (typeof ATTRIBUTES)[number];

export interface RuleConf {
  id: number;
  weight: number;
  /** One finding fails the policy, whatever the score. */
  critical: boolean;
  /** Caps the sum of the rule's severities, before it is weighted. */
  maxScore?: number | null;
}

export interface Policy {
  id: number;
  name: string;
  type: ContentType;
  ruleConfs: readonly RuleConf[];
  /** From 0 to 1. Content complies while its score is below a hundred times this. */
  threshold: number;
  runOnAttributes: readonly PolicyAttribute[];
}

export const POLICY = { text: 1, video: 2, strictText: 3, strictVideo: 4, localText: 5 } as const;

const TEXT_RULES = [1, 2, 3, 4, 5, 6, 7, 8];
const VIDEO_RULES = [20, 21, 22, 23, 24, 25, 26];
/** What the detectors that need no key and no download can check. */
const LOCAL_RULES = [1, 2, 3, 4, 5, 8];

function preset(id: number, name: string, type: ContentType, ruleIds: number[], critical: boolean): Policy {
  return {
    id,
    name,
    type,
    ruleConfs: ruleIds.map((ruleId) => ({ id: ruleId, weight: 1 / ruleIds.length, critical })),
    threshold: type === 'text' ? 0.2 : 0.6,
    runOnAttributes: type === 'text' ? TEXT_ATTRIBUTES : ['video'],
  };
}

export const PREDEFINED_POLICIES: readonly Policy[] = [
  preset(POLICY.text, 'Corporate Verbal Content Integrity & Compliance', 'text', TEXT_RULES, false),
  preset(POLICY.video, 'Corporate Visual Content Integrity & Compliance', 'video', VIDEO_RULES, false),
  preset(POLICY.strictText, 'Strict text', 'text', TEXT_RULES, true),
  preset(POLICY.strictVideo, 'Strict video', 'video', VIDEO_RULES, true),
  preset(POLICY.localText, 'Strict text, by the built-in detectors', 'text', LOCAL_RULES, true),
];

export function attributesOf(policy: Pick<Policy, 'type' | 'runOnAttributes'>): Attribute[] {
  return policy.type === 'text' ? [...policy.runOnAttributes, 'text'] : [...policy.runOnAttributes];
}

/** Lets three weights of 0.33 pass. */
const WEIGHT_TOLERANCE = 0.011;

/** What makes a custom policy unusable, beyond the ranges of its numbers. `rules` are all that the account has. */
export function policyFaults(policy: Omit<Policy, 'id' | 'name'>, rules: readonly Rule[]): FieldError[] {
  const faults: FieldError[] = [];
  for (const [index, { id }] of policy.ruleConfs.entries()) {
    const field = `ruleConfs.${index}.id`;
    const rule = rules.find((known) => known.id === id);
    if (!rule) faults.push({ field, rule: 'unknownRule', message: `There is no rule ${id}.` });
    else if (!rule.types.includes(policy.type))
      faults.push({ field, rule: 'wrongType', message: `Rule ${id} does not apply to ${policy.type}.` });
    else if (policy.ruleConfs.findIndex((conf) => conf.id === id) < index)
      faults.push({ field, rule: 'duplicateRule', message: `Rule ${id} is listed twice.` });
  }

  const weights = policy.ruleConfs.reduce((sum, { weight }) => sum + weight, 0);
  if (Math.abs(weights - 1) > WEIGHT_TOLERANCE) {
    const message = `The weights must add up to 1, and add up to ${Number(weights.toFixed(3))}.`;
    faults.push({ field: 'ruleConfs', rule: 'weightSum', message });
  }

  const allowed: readonly PolicyAttribute[] = policy.type === 'text' ? TEXT_ATTRIBUTES : ['video'];
  if (policy.runOnAttributes.length === 0 || policy.runOnAttributes.some((name) => !allowed.includes(name))) {
    const message = `A ${policy.type} policy runs on at least one of: ${allowed.join(', ')}.`;
    faults.push({ field: 'runOnAttributes', rule: 'wrongType', message });
  }
  return faults;
}
