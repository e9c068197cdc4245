import { isIP } from 'node:net';
import { z } from 'zod';
import { parseMailbox } from '../../domain/identity/email-address.js';
import { decimal, list, onOff, setting, urlOf, webUrl, whole } from './values.js';

const resolver = z.string().refine((text) => {
  const [, bracketed, ipv4, port = '53'] = /^(?:\[(.+)\]|([\d.]+)):(\d+)$/.exec(text) ?? [];
  return isIP(bracketed ?? ipv4 ?? text) > 0 && Number(port) >= 1 && Number(port) <= 65_535;
}, 'must be IP addresses, with or without a port, like 192.0.2.53:53');

export const mail = {
  heading: 'Mail',
  introduction: "For a relay with a private certificate authority, use Node's `NODE_EXTRA_CA_CERTS`.",
  settings: {
    SMTP_URL: setting(
      urlOf(/^smtps?$/, 'smtp://user:password@host:587').optional(),
      '`smtp://user:password@host:587` upgrades to TLS where offered, and `?requireTLS=true` insists on it. `smtps://` starts with TLS.',
    ),
    SMTP_CONNECTIONS: setting(
      whole(1, 500).default(10),
      'Per worker, for bulk sends. Single mails have three more. Also the most mails that a crash can repeat, per message.',
    ),
    SMTP_TIMEOUT_SECONDS: setting(whole(1, 600).default(60), 'How long a relay, or SendGrid, may stay silent.'),
    SMTP_RATE_PER_SECOND: setting(
      decimal(0.01, 100_000).optional(),
      'How many mails a second go to `SMTP_URL`, from all workers together. Give each the same value.',
      'no limit',
    ),
    SENDS_PER_WORKER: setting(
      whole(1, 10_000).default(100),
      'How many bulk messages a worker sends at a time, of which one account gets a fifth. The rest [take turns](mail-providers.md#fairness).',
    ),
    MAIL_FROM: setting(
      z.string().refine(parseMailbox, 'must be one address, like Callboard <hello@example.com>').optional(),
      'The sender where neither the template nor the [provider](mail-providers.md) names one: `Name <address>`.',
      'in `dev`, `callboard@example.com`',
    ),
    SENDGRID_API_URL: setting(webUrl.default('https://api.sendgrid.com'), 'For a stand-in.'),
    SENDGRID_EU_API_URL: setting(
      webUrl.default('https://api.eu.sendgrid.com'),
      'The same, for providers with EU residency.',
    ),
    DNS_SERVERS: setting(
      list.pipe(z.array(resolver)).default([]),
      "The resolvers with which the API checks a sender domain's records: `address` or `address:port`, separated by commas.",
      "the system's",
    ),
  },
};

export const sms = {
  heading: 'SMS',
  introduction:
    "Read by the workers, for [sign-in links](sign-in-links.md#sms) and [notifications](inbox.md). The API needs `TWILIO_AUTH_TOKEN` too, to check Twilio's status callbacks.",
  settings: {
    TWILIO_ACCOUNT_SID: setting(
      z
        .string()
        .regex(/^AC[\da-f]{32}$/i, 'must be AC and 32 hexadecimal digits')
        .optional(),
      'Turns SMS through Twilio on. The next two are then needed.',
    ),
    TWILIO_AUTH_TOKEN: setting(z.string().optional(), "The account's auth token."),
    TWILIO_FROM: setting(
      z
        .string()
        .regex(
          /^(\+\d{5,15}|MG[\da-f]{32}|[a-z\d ]{1,11})$/i,
          'must be a number like +15005550006, a sender name or the SID of a messaging service',
        )
        .optional(),
      'A number such as `+15005550006`, a sender name, or the SID of a messaging service.',
    ),
    TWILIO_API_URL: setting(webUrl.default('https://api.twilio.com'), 'For another region, or a stand-in.'),
    SMS_TO_INBOX: setting(
      onOff.default(false),
      'Without Twilio, mails each text to `<digits>@sms.invalid`.',
      '`off`, but `on` with the embedded inbox',
    ),
  },
};
