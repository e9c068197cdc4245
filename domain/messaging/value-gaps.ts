import { invalidFields, type FieldError } from '../engine/problem.js';
import { counted } from '../engine/wording.js';
import type { MissingValuePolicy, Slot } from './mail-plan.js';

/** How many people of an audience lack the value of one slot, and one of them. */
export interface ValueGap {
  slot: Slot;
  lacking: number;
  example: string | null;
}

/** Refuses a send whose mails would have holes, while nothing has left yet. */
export function refuseGaps(gaps: readonly ValueGap[], people: number, policy: MissingValuePolicy): void {
  const errors = gaps.flatMap(({ slot: { field, required }, lacking, example }): FieldError[] => {
    if (lacking === 0 || !required) return [];
    const place = `recipient.${field.name}`;
    if (lacking === people && 'attributes' in field && policy !== 'blank') {
      const message = `Nobody in the audience has a field or attribute named "${field.name}". Check its spelling.`;
      return [{ field: place, rule: 'unknownToken', message }];
    }
    if (policy !== 'refuse') return [];
    const message =
      `No value for ${counted(lacking, 'person', 'people')}, such as ${example}. Fill it in, give the token a ` +
      `fallback as in {{${field.name}|fallback}}, or set onMissingValue to skip or blank.`;
    return [{ field: place, rule: 'missingValue', message }];
  });
  if (errors[0]) throw invalidFields(errors, errors[0].rule);
}
