// What is settled and checked before a message is accepted, so that nothing wrong is found half-way through.
import type { z } from 'zod';
import type { Scope } from '../../db/database.js';
import { findUser } from '../../db/identity/users.js';
import { findDefaultSender } from '../../db/messaging/email-providers.js';
import { findTemplate, type TemplateRow } from '../../db/messaging/email-templates.js';
import { findVersion } from '../../db/messaging/template-versions.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import { instantOf } from '../../domain/engine/zoned-time.js';
import { contentOf, withHeaders, type EmailContent } from '../../domain/messaging/email-template.js';
import { may, type Caller } from '../http/caller.js';
import type { Call } from '../http/operation.js';
import type { msgParams } from './fields.js';
import { resolveTokens } from './token-values.js';

type Sender = Call<unknown, unknown, unknown, Caller>;

export async function usableTemplate(scope: Scope, id: string): Promise<TemplateRow> {
  const template = await findTemplate(scope, id);
  if (!template) throw invalidField('templateId', 'unknownTemplate', 'There is no such email template.');
  if (template.status === 'deleted')
    throw new Problem('gone', 'templateDeleted', 'The template has been deleted. Use another.');
  if (template.status === 'disabled')
    throw new Problem('conflict', 'templateDisabled', 'The template is disabled. Enable it first.');
  return template;
}

interface MailRequest {
  msgParams: z.output<typeof msgParams>;
  templateVersion?: number;
  appGuid?: string;
  customHeaders?: Record<string, string>;
}

/** What a message keeps of its template and its values. */
export async function prepareMail(call: Sender, template: TemplateRow, request: MailRequest) {
  const { templateVersion = template.version, appGuid = template.appGuid } = request;
  const version = await findVersion(call.scope, template.id, templateVersion);
  if (!version)
    throw invalidField('templateVersion', 'unknownVersion', `The template's latest version is ${template.version}.`);

  const mail = await prepareContent(call, version.content, appGuid, request);
  return { ...mail, templateId: template.id, templateVersion, unsubscribeGroups: version.unsubscribeGroups };
}

/** Settles the sender, and what each token stands for. */
export async function prepareContent(
  call: Sender,
  written: EmailContent,
  appGuid: string | null,
  request: MailRequest,
) {
  const from = written.from ?? (await findDefaultSender(call.scope, appGuid)) ?? call.dependencies.settings.mailFrom;
  if (!from)
    throw invalidField(
      'from',
      'noSender',
      'Give the template a from address, or the provider a defaultSender, or set MAIL_FROM on the server.',
    );
  const content = withHeaders({ ...contentOf(written), from }, request.customHeaders ?? {});
  return { ...(await resolveTokens(call, content, request.msgParams)), content, appGuid };
}

/** The user whose values a preview or a test shows, which is for those alone who may read users. */
export async function sampleUser(call: Sender, template: EmailContent, request: MailRequest & { userId?: string }) {
  const { userId, msgParams: given } = request;
  const namesUser = Object.keys(given).some((token) => template.msgParamsMap[token]?.type === 'User');
  if ((userId !== undefined || namesUser) && !may(call.caller, 'users:read'))
    throw new Problem('forbidden', 'forbidden', "Showing a user's values needs the permission users:read.");
  const user = userId === undefined ? undefined : await findUser(call.scope, userId);
  if (userId !== undefined && !user) throw invalidField('userId', 'unknownUser', 'There is no such user.');
  return user;
}

type SendTime = Date | string | null | undefined;

export function resolveTimes(request: { sendAt?: SendTime; deadline?: SendTime; timeZone?: string }) {
  const [sendAt = null, deadline = null] = (['sendAt', 'deadline'] as const).map((field) => {
    const time = request[field];
    if (typeof time !== 'string') return time;
    if (request.timeZone) return instantOf(time, request.timeZone);
    throw invalidField(
      field,
      'format',
      'Give the time with its offset, such as 2027-03-14T09:00:00Z, or give timeZone too.',
    );
  });
  const now = new Date();
  if (deadline && (deadline <= now || deadline <= (sendAt ?? now)))
    throw invalidField('deadline', 'range', 'Give a time in the future, and after sendAt.');
  return { sendAt, deadline, isScheduled: sendAt !== null && sendAt > now };
}
