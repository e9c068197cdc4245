import { readTextFile } from '../../adapters/text/text-reader.js';
import { Problem } from '../../domain/engine/problem.js';
import { parseMailbox } from '../../domain/identity/email-address.js';
import { CONTENT_DEFAULTS, type EmailContent } from '../../domain/messaging/email-template.js';
import { planMail, shareValues, type MailPlan } from '../../domain/messaging/mail-plan.js';
import { asHtml, htmlOf } from '../../domain/messaging/plain-body.js';
import { userPath } from '../user-path.js';
import type { SendOptions } from './options.js';

export interface Draft {
  content: EmailContent;
  plan: MailPlan;
}

/** Makes a template of the options. A token that stands for nothing is refused here, before anything is stored. */
export async function readDraft({ subject, body: bodyPath, from, param: strings = {} }: SendOptions): Promise<Draft> {
  const text = await readTextFile(userPath(bodyPath), 2 * 2 ** 20);
  if (!text.trim() || !subject.trim())
    throw new Problem('invalid', 'emptyMail', `${text.trim() ? '--subject' : bodyPath} is empty.`);
  const sender = from === undefined ? undefined : parseMailbox(from);
  if (from !== undefined && !sender) throw new Problem('invalid', 'invalidSender', '--from must be one email address.');

  const content: EmailContent = {
    ...CONTENT_DEFAULTS,
    subject,
    body: /\.txt$/i.test(bodyPath) ? htmlOf(text) : asHtml(text),
    msgParamsMap: {
      recipient: { type: 'User' },
      ...Object.fromEntries(Object.keys(strings).map((name) => [name, { type: 'String' }])),
    },
    from: sender?.address ?? null,
    fromName: sender?.name ?? null,
  };
  return { content, plan: planMail(content, shareValues(content, { strings, users: {} })) };
}
