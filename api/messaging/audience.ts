import { z } from 'zod';
import type { Scope } from '../../db/database.js';
import { findGroup } from '../../db/identity/groups.js';
import { findMeaninglessName } from '../../db/identity/user-names.js';
import { findValueGaps, isAnybodyIn, judgeAudience, type Audience } from '../../db/messaging/audience.js';
import { isKnownField } from '../../db/messaging/recipient-values.js';
import { invalidField } from '../../domain/engine/problem.js';
import { LAST_LOGIN, type Condition } from '../../domain/messaging/audience-filter.js';
import type { MissingValuePolicy, Slot } from '../../domain/messaging/mail-plan.js';
import { recipientField } from '../../domain/messaging/recipient-field.js';
import { refuseGaps } from '../../domain/messaging/value-gaps.js';
import { boundedRecord, name, text, timeInput } from '../http/fields.js';

const value = z.union([text(1000), z.number(), z.boolean()]);
const values = z.array(value).min(1).max(1000);
const bound = z.union([text(1000), z.number()]);
export const condition = z
  .strictObject({
    in: values,
    notIn: values,
    contains: text(1000).min(1),
    exists: z.boolean(),
    gt: bound,
    gte: bound,
    lt: bound,
    lte: bound,
  })
  .partial();

export const audienceFilter = boundedRecord(
  name,
  z
    .union(
      [value, values, condition.refine((given) => Object.keys(given).length > 0)],
      'Give a value, a list of values, or some of in, notIn, contains, exists, gt, gte, lt and lte.',
    )
    .transform((given): Condition =>
      typeof given === 'object' && !Array.isArray(given) ? given : { in: [given].flat() },
    ),
  20,
)
  .refine((filter) => Object.keys(filter).length > 0, 'Give at least one condition, or leave the filter out.')
  .describe('By field or attribute: a value, a list of values, or a condition. All must hold.');

export async function resolveAudience(scope: Scope, given: Partial<Audience>): Promise<Audience> {
  const { userIds = [], groupIds: groupNames = [], filter = null } = given;
  const named = [userIds.length > 0 && 'user', groupNames.length > 0 && 'group'].filter(Boolean);
  const { receiverType = userIds.length > 0 ? 'user' : filter && named.length === 0 ? 'all' : 'group' } = given;
  if (named.join() !== (receiverType === 'all' ? '' : receiverType)) {
    throw invalidField(
      receiverType === 'all' ? 'receiverType' : `${receiverType}Ids`,
      'invalidAudience',
      'Give either userIds or groupIds, matching receiverType if you set it. For all users give neither, but a filter or the receiverType all.',
    );
  }
  const meaningless = userIds.length > 0 ? await findMeaninglessName(scope, userIds) : undefined;
  if (meaningless !== undefined) {
    const message = `"${meaningless}" is not an id, an address, or the externalId of exactly one user.`;
    throw invalidField(`userIds.${userIds.indexOf(meaningless)}`, 'unknownUser', message);
  }
  const groupIds = new Set<string>();
  for (const [index, groupName] of groupNames.entries()) {
    const group = await findGroup(scope, groupName);
    if (!group) throw invalidField(`groupIds.${index}`, 'unknownGroup', 'No group has this id or name.');
    groupIds.add(group.id);
  }
  // A misspelt name under notIn would let everybody in.
  for (const [field, wanted] of Object.entries(filter ?? {})) {
    if (field === LAST_LOGIN) requireTimes(wanted);
    else if (!(await isKnownField(scope, recipientField(field))))
      throw invalidField(
        `filter.${field}`,
        'unknownField',
        'No user has a field or attribute of this name. Check its spelling.',
      );
  }
  return { receiverType, userIds, groupIds: [...groupIds], filter };
}

function requireTimes({ exists: _, gt, gte, lt, lte, ...others }: Condition): void {
  const areTimes = [gt, gte, lt, lte].every((given) => timeInput.optional().safeParse(given).success);
  if (areTimes && Object.keys(others).length === 0) return;
  const message = 'Give exists, or gt, gte, lt or lte with a time such as 2027-03-14T09:00:00Z.';
  throw invalidField(`filter.${LAST_LOGIN}`, 'invalidTime', message);
}

interface Needs {
  slots: Slot[];
  policy: MissingValuePolicy;
  unsubscribeGroups: string[];
  isScheduled: boolean;
}

export async function checkAudience(scope: Scope, audience: Audience, needs: Needs): Promise<void> {
  // By the time a scheduled message is due, its groups may well have filled.
  if (!needs.isScheduled) {
    const { error } = await judgeAudience(scope, audience);
    if (error) throw invalidField('groupIds', error.code, error.message);
    if ((audience.filter || audience.receiverType === 'all') && !(await isAnybodyIn(scope, audience)))
      throw invalidField('filter', 'emptyAudience', 'Nobody is in this audience. Check the values of the filter.');
  }
  if (needs.slots.length === 0) return;
  const { people, gaps } = await findValueGaps(scope, audience, needs.slots, needs.unsubscribeGroups);
  refuseGaps(gaps, people, needs.policy);
}
