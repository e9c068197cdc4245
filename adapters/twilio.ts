import { z } from 'zod';
import { codeOf, messageOf } from '../domain/engine/problem.js';
import { excerpt } from '../domain/engine/storable-text.js';
import type { Handover } from '../domain/identity/link-handover.js';

export interface Sms {
  /** In E.164. */
  to: string;
  text: string;
  /** After this long, a text that is still queued is of no use. */
  validForSeconds: number;
}

export type SendSms = (sms: Sms) => Promise<Handover>;

export interface TwilioSettings {
  apiUrl: string;
  accountSid: string;
  authToken: string;
  /** A phone number, a sender name, or the SID of a messaging service. */
  from: string;
}

const TIMEOUT_MS = 15_000;
const MAX_VALIDITY_SECONDS = 36_000;
const errorAnswer = z.object({ code: z.number(), message: z.string() });

export function twilioSms({ apiUrl, accountSid, authToken, from }: TwilioSettings): SendSms {
  const url = `${apiUrl}/2010-04-01/Accounts/${accountSid}/Messages.json`;
  const headers = { authorization: `Basic ${Buffer.from(`${accountSid}:${authToken}`).toString('base64')}` };
  const senderField = /^MG[\da-f]{32}$/i.test(from) ? 'MessagingServiceSid' : 'From';

  return async ({ to, text, validForSeconds }) => {
    const body = new URLSearchParams({
      To: to,
      [senderField]: from,
      Body: text,
      ValidityPeriod: String(Math.min(Math.ceil(validForSeconds), MAX_VALIDITY_SECONDS)),
    });
    let response: Response;
    try {
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      response = await fetch(url, { method: 'POST', headers, body, signal, redirect: 'error' });
    } catch (error) {
      const cause = (error instanceof Error && codeOf(error.cause)) || messageOf(error);
      return { outcome: 'held', reason: { code: 'smsUnreachable', message: `Twilio cannot be reached: ${cause}` } };
    }
    // A proxy's error page is not JSON, and the status alone then has to do.
    const { data } = errorAnswer.safeParse(await response.json().catch(() => undefined));
    return judge(response.status, data ? ` ${data.code} ${excerpt(data.message, 300)}` : '');
  };
}

/** By status, since Twilio has renumbered its error codes before. */
function judge(status: number, detail: string): Handover {
  if (status < 300) return { outcome: 'accepted' };
  const message = `Twilio answered ${status}${detail}`;
  if (status === 400) return { outcome: 'refused', reason: { code: 'smsRefused', message } };
  const code = status === 429 ? 'smsRateLimited' : status < 500 ? 'smsLoginFailed' : 'smsUnreachable';
  return { outcome: 'held', reason: { code, message } };
}
