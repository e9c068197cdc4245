import { createHmac, timingSafeEqual } from 'node:crypto';
import { z } from 'zod';
import { codeOf, messageOf, type Reason } from '../domain/engine/problem.js';
import { excerpt } from '../domain/engine/storable-text.js';
import type { Handover } from '../domain/identity/link-handover.js';

interface Sms {
  /** In E.164. */
  to: string;
  text: string;
  /** After this long, a text that is still queued is of no use. */
  validForSeconds: number;
  /** Where Twilio is to report what became of it. */
  statusCallback?: string;
}

export type SendSms = (sms: Sms) => Promise<Handover & { sid?: string }>;

export interface TwilioSettings {
  apiUrl: string;
  accountSid: string;
  authToken: string;
  /** A phone number, a sender name, or the SID of a messaging service. */
  from: string;
}

const TIMEOUT_MS = 15_000;
const MAX_VALIDITY_SECONDS = 36_000;
const UNUSABLE_CALLBACK = 21609;
const acceptance = z.object({ sid: z.string().regex(/^\w{34}$/) });
const errorAnswer = z.object({ code: z.number(), message: z.string() });

export function twilioSms({ apiUrl, accountSid, authToken, from }: TwilioSettings): SendSms {
  const url = `${apiUrl}/2010-04-01/Accounts/${accountSid}/Messages.json`;
  const headers = { authorization: `Basic ${Buffer.from(`${accountSid}:${authToken}`).toString('base64')}` };
  const senderField = /^MG[\da-f]{32}$/i.test(from) ? 'MessagingServiceSid' : 'From';

  return async function send({ to, text, validForSeconds, statusCallback }): ReturnType<SendSms> {
    const body = new URLSearchParams({
      To: to,
      [senderField]: from,
      Body: text,
      ValidityPeriod: String(Math.min(Math.ceil(validForSeconds), MAX_VALIDITY_SECONDS)),
      ...(statusCallback && { StatusCallback: statusCallback }),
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
    const answer: unknown = await response.json().catch(() => undefined);
    if (response.ok) return { outcome: 'accepted', sid: acceptance.safeParse(answer).data?.sid };
    const { data } = errorAnswer.safeParse(answer);
    // A PUBLIC_URL that Twilio cannot reach costs the report, and not the text.
    if (data?.code === UNUSABLE_CALLBACK && statusCallback) return send({ to, text, validForSeconds });
    return judge(response.status, data ? ` ${data.code} ${excerpt(data.message, 300)}` : '');
  };
}

/** By status, since Twilio has renumbered its error codes before. */
function judge(status: number, detail: string): Handover {
  const message = `Twilio answered ${status}${detail}`;
  if (status === 400) return { outcome: 'refused', reason: { code: 'smsRefused', message } };
  const code = status === 429 ? 'smsRateLimited' : status < 500 ? 'smsLoginFailed' : 'smsUnreachable';
  return { outcome: 'held', reason: { code, message } };
}

/** Twilio signs the URL and then each field in order of name. It is not constant in whether the URL has its port. */
export function isSignedByTwilio(authToken: string, url: string, form: URLSearchParams, signature = ''): boolean {
  const sorted = new URLSearchParams(form);
  sorted.sort();
  const fields = [...sorted].flat().join('');
  const { protocol, hostname, port, pathname, search } = new URL(url);
  const given = Buffer.from(signature);
  return ['', `:${port || (protocol === 'https:' ? 443 : 80)}`].some((shownPort) => {
    const signed = `${protocol}//${hostname}${shownPort}${pathname}${search}${fields}`;
    const expected = Buffer.from(createHmac('sha1', authToken).update(signed).digest('base64'));
    return given.length === expected.length && timingSafeEqual(given, expected);
  });
}

export interface SmsReport {
  sid: string;
  status: 'sent' | 'delivered' | 'failed';
  reason: Reason | null;
}

/** Reads a status callback. Gives nothing for one that is about no text. */
export function smsReportOf(form: URLSearchParams): SmsReport | undefined {
  const sid = acceptance.safeParse({ sid: form.get('MessageSid') }).data?.sid;
  const status = form.get('MessageStatus');
  if (!sid || !status) return undefined;
  if (status === 'delivered' || status === 'read') return { sid, status: 'delivered', reason: null };
  if (!['undelivered', 'failed', 'canceled'].includes(status)) return { sid, status: 'sent', reason: null };
  const message = excerpt(`Twilio reported ${status} ${form.get('ErrorCode') ?? ''}`.trim(), 100);
  return { sid, status: 'failed', reason: { code: 'smsUndelivered', message } };
}
