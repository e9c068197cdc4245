// Values that an expression may give, so they are checked on save where they are known, and again in the run.
import { invalidField } from '../../engine/problem.js';
import { grouped } from '../../engine/wording.js';
import { LIMITS, type Json } from './definition.js';

export function readItems(given: Json | undefined): Json[] {
  if (Array.isArray(given) && given.length <= LIMITS.roundsPerLoop) return given;
  throw invalidField('items', 'invalidItems', `Give a list of at most ${grouped(LIMITS.roundsPerLoop)} items.`);
}

export function readRounds(given: Json | undefined): number {
  if (typeof given === 'number' && Number.isInteger(given) && given >= 1 && given <= LIMITS.roundsPerLoop) return given;
  throw invalidField('atMost', 'invalidRounds', `Give a whole number from 1 to ${grouped(LIMITS.roundsPerLoop)}.`);
}

export function readApprovers(given: Json | undefined): string[] {
  const named = [given].flat();
  if (named.length > 0 && named.length <= LIMITS.approvers && named.every((each) => typeof each === 'string'))
    return named;
  throw invalidField('approvers', 'invalidApprovers', `Give the ids or addresses of 1 to ${LIMITS.approvers} users.`);
}
