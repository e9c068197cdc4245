import { randomUUID } from 'node:crypto';
import type { SendSms } from '../twilio.js';
import type { SendMail } from './single-mail.js';

/** For development: a text becomes a mail to `<digits>@sms.invalid`, which the local inbox shows. */
export function smsByMail(sendMail: SendMail): SendSms {
  return ({ to, text }) =>
    sendMail({
      id: randomUUID(),
      to: `${to.replace(/\D/g, '')}@sms.invalid`,
      values: [],
      plan: { slots: [], subject: [{ value: `SMS to ${to}` }], fromName: [], html: [{ value: text }], headers: [] },
    });
}
