import { singleMails, type SendMail } from '../adapters/smtp/single-mail.js';
import { smsByMail } from '../adapters/smtp/sms-by-mail.js';
import type { SmtpPool } from '../adapters/smtp/smtp-pool.js';
import { twilioSms, type SendSms } from '../adapters/twilio.js';
import { required, type Config } from '../runtime/config.js';

export function linkSenders(config: Config, pool: SmtpPool): { sendMail: SendMail; sendSms: SendSms | undefined } {
  const sendMail = singleMails(pool, config.MAIL_FROM);
  if (!config.TWILIO_ACCOUNT_SID) return { sendMail, sendSms: config.SMS_TO_INBOX ? smsByMail(sendMail) : undefined };
  const sendSms = twilioSms({
    apiUrl: config.TWILIO_API_URL,
    accountSid: config.TWILIO_ACCOUNT_SID,
    authToken: required(config, 'TWILIO_AUTH_TOKEN'),
    from: required(config, 'TWILIO_FROM'),
  });
  return { sendMail, sendSms };
}
