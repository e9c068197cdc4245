import type { SendMail } from '../adapters/smtp/single-mail.js';
import { smsByMail } from '../adapters/smtp/sms-by-mail.js';
import { twilioSms, type SendSms } from '../adapters/twilio.js';
import { required, type Config } from '../runtime/config.js';
import type { Telemetry } from '../runtime/telemetry/telemetry.js';

export function linkSenders(
  config: Config,
  sendMail: SendMail,
  { metrics }: Telemetry,
): { sendMail: SendMail; sendSms: SendSms | undefined } {
  const send = twilioFrom(config) ?? (config.SMS_TO_INBOX ? smsByMail(sendMail) : undefined);
  if (!send || !metrics) return { sendMail, sendSms: send };
  const sendSms: SendSms = async (...text) => {
    const handover = await send(...text);
    metrics.texts.inc({ outcome: handover.outcome });
    return handover;
  };
  return { sendMail, sendSms };
}

export function twilioFrom(config: Config): SendSms | undefined {
  if (!config.TWILIO_ACCOUNT_SID) return undefined;
  return twilioSms({
    apiUrl: config.TWILIO_API_URL,
    accountSid: config.TWILIO_ACCOUNT_SID,
    authToken: required(config, 'TWILIO_AUTH_TOKEN'),
    from: required(config, 'TWILIO_FROM'),
  });
}
