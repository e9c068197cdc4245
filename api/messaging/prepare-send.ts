// What is settled and checked before a message is accepted, so that nothing wrong is found half-way through.
import type { z } from 'zod';
import type { Scope } from '../../db/database.js';
import { findGroup } from '../../db/identity/groups.js';
import { findUser } from '../../db/identity/users.js';
import { findValueGaps, judgeAudience, type Audience } from '../../db/messaging/audience.js';
import { findTemplate, type TemplateRow } from '../../db/messaging/email-templates.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import type { EmailContent } from '../../domain/messaging/email-template.js';
import {
  EACH_RECIPIENT,
  shareValues,
  type MessageParams,
  type MissingValuePolicy,
  type Slot,
} from '../../domain/messaging/mail-plan.js';
import { refuseGaps } from '../../domain/messaging/value-gaps.js';
import type { ApiSettings } from '../http/dependencies.js';
import type { msgParams } from './fields.js';

export async function usableTemplate(scope: Scope, id: string): Promise<TemplateRow> {
  const template = await findTemplate(scope, id);
  if (!template) throw invalidField('templateId', 'unknownTemplate', 'There is no such email template.');
  if (template.status === 'deleted')
    throw new Problem('gone', 'templateDeleted', 'The template has been deleted. Use another.');
  if (template.status === 'disabled')
    throw new Problem('conflict', 'templateDisabled', 'The template is disabled. Enable it first.');
  return template;
}

export function contentToSend(template: TemplateRow, { mailFrom }: ApiSettings): EmailContent & { from: string } {
  const { subject, body, msgParamsMap, toAttributePath, fromName, cc, bcc, customHeaders } = template;
  const from = template.from ?? mailFrom;
  if (!from)
    throw invalidField('from', 'noSender', 'Give the template a from address, or set MAIL_FROM on the server.');
  return { subject, body, msgParamsMap, toAttributePath, from, fromName, cc, bcc, customHeaders };
}

export async function resolveParams(scope: Scope, content: EmailContent, given: z.output<typeof msgParams>) {
  const params: MessageParams = { strings: {}, users: {} };
  for (const [token, { type, value }] of Object.entries(given)) {
    const field = `msgParams.${token}`;
    const declared = Object.hasOwn(content.msgParamsMap, token) ? content.msgParamsMap[token]?.type : undefined;
    if (value === EACH_RECIPIENT && (declared === 'User' || (!declared && token === 'recipient'))) continue;
    if (!declared) throw invalidField(field, 'unknownToken', "The template's msgParamsMap has no such token.");
    if (type && type !== declared)
      throw invalidField(field, 'wrongTokenType', `The template declares it as ${declared}.`);

    const user = declared === 'User' ? await findUser(scope, value) : undefined;
    if (declared === 'String') params.strings[token] = value;
    else if (user) params.users[token] = user;
    else
      throw invalidField(field, 'unknownUser', `Give a user's id or address, or ${EACH_RECIPIENT} for each recipient.`);
  }
  return shareValues(content, params);
}

export async function resolveAudience(scope: Scope, given: Partial<Audience>): Promise<Audience> {
  const { userIds = [], groupIds: groupNames = [], receiverType = userIds.length > 0 ? 'user' : 'group' } = given;
  const [wanted, other] = receiverType === 'user' ? [userIds, groupNames] : [groupNames, userIds];
  if (wanted.length === 0 || other.length > 0) {
    throw invalidField(
      `${receiverType}Ids`,
      'invalidAudience',
      'Give either userIds or groupIds, matching receiverType if you set it.',
    );
  }
  const groupIds = new Set<string>();
  for (const [index, name] of groupNames.entries()) {
    const group = await findGroup(scope, name);
    if (!group) throw invalidField(`groupIds.${index}`, 'unknownGroup', 'No group has this id or name.');
    groupIds.add(group.id);
  }
  return { receiverType, userIds, groupIds: [...groupIds] };
}

export async function checkAudience(
  scope: Scope,
  audience: Audience,
  { slots, policy, isScheduled }: { slots: Slot[]; policy: MissingValuePolicy; isScheduled: boolean },
): Promise<void> {
  // By the time a scheduled message is due, its groups may well have filled.
  const { error } = isScheduled ? {} : await judgeAudience(scope, audience);
  if (error) throw invalidField('groupIds', error.code, error.message);
  if (slots.length === 0) return;
  const { people, gaps } = await findValueGaps(scope, audience, slots);
  refuseGaps(gaps, people, policy);
}
