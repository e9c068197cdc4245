import { invalidField, invalidFields, Problem } from '../engine/problem.js';
import { counted } from '../engine/wording.js';
import { CONTENT_DEFAULTS, tokensOf, type EmailContent } from '../messaging/email-template.js';
import { planMail, shareValues, type MailPlan } from '../messaging/mail-plan.js';
import { parseTemplate } from '../messaging/template-syntax.js';
import type { LinkChannel, LinkPurpose } from './one-time-link.js';

export const SIGN_IN_TEMPLATE_KINDS = ['signIn', 'signInSms', 'verifyEmail', 'resetPassword'] as const;
export type SignInTemplateKind = (typeof SIGN_IN_TEMPLATE_KINDS)[number];

/** The body of a mail is HTML. That of an SMS is plain text, and its subject is empty. */
export interface SignInTemplate {
  subject: string;
  body: string;
}

// None greets by name: whoever registers chooses the name, and the mail may go to someone else.
export const DEFAULT_SIGN_IN_TEMPLATES: Record<SignInTemplateKind, SignInTemplate> = {
  signIn: {
    subject: 'Your sign-in link',
    body: [
      '<p><a href="{link}">Sign in</a></p>',
      '<p>Or enter this code: <strong>{code}</strong></p>',
      '<p>You can use one of them, once, within {expiresIn}. If you did not ask to sign in, ignore this mail.</p>',
    ].join('\n'),
  },
  signInSms: { subject: '', body: 'Your sign-in code: {code}. It lasts {expiresIn}. Or open {link}' },
  verifyEmail: {
    subject: 'Confirm your email address',
    body: [
      '<p><a href="{link}">Confirm this address</a></p>',
      '<p>The link lasts {expiresIn}. If you did not sign up with this address, do not confirm it.</p>',
    ].join('\n'),
  },
  resetPassword: {
    subject: 'Reset your password',
    body: [
      '<p><a href="{link}">Choose a new password</a></p>',
      '<p>The link works once, within {expiresIn}. If you did not ask for it, ignore this mail.</p>',
    ].join('\n'),
  },
};

export function templateKindOf(link: { purpose: LinkPurpose; channel: LinkChannel }): SignInTemplateKind {
  return link.channel === 'sms' ? 'signInSms' : link.purpose;
}

function contentOf(kind: SignInTemplateKind, { subject, body }: SignInTemplate): EmailContent {
  const names = ['link', 'expiresIn', 'accountName', ...(kind === 'signIn' || kind === 'signInSms' ? ['code'] : [])];
  return {
    ...CONTENT_DEFAULTS,
    subject,
    body,
    msgParamsMap: Object.fromEntries(names.map((name) => [name, { type: 'String' }])),
  };
}

/** Refuses a template that has an unknown token, lacks the link, or would hand the link to another site. */
export function checkSignInTemplate(kind: SignInTemplateKind, template: SignInTemplate): void {
  if (!knownTokensOf(kind, template).some(({ place, meaning }) => place === 'body' && meaning.param === 'link')) {
    throw invalidField(`${kind}.body`, 'linkMissing', 'Put {link} in the body, or nobody can use the message.');
  }
  if (hidesASecret(template.body)) {
    const message = 'Write {link} and {code} as words of the text, or the link as <a href="{link}">, and nowhere else.';
    throw invalidField(`${kind}.body`, 'secretMisplaced', message);
  }
}

function knownTokensOf(kind: SignInTemplateKind, template: SignInTemplate) {
  const content = contentOf(kind, template);
  try {
    return tokensOf(content);
  } catch (error) {
    if (!(error instanceof Problem) || !error.details.errors) throw error;
    const known = Object.keys(content.msgParamsMap).map((name) => `{${name}}`);
    const advice = `Use ${known.join(', ')} or a field such as {{firstName}}, or write \\{ for a plain brace.`;
    const errors = error.details.errors.map(({ field, rule, message }) => ({
      field: `${kind}.${field}`,
      rule,
      message: message.replace(/Declare ".*/s, advice),
    }));
    throw invalidFields(errors, error.code);
  }
}

/** Inside an image's address, a style or another link, a secret would reach whoever serves that address. */
function hidesASecret(body: string): boolean {
  // The API refuses U+0000 in any text, so it can stand for a secret here.
  const marked = parseTemplate(body)
    .map((part) => (typeof part === 'string' ? part : part.name === 'link' || part.name === 'code' ? '\0' : 'x'))
    .join('');
  const markup = marked.match(/<style\b.*?(?:<\/style|$)|<[a-z](?:[^>"']|"[^"]*"?|'[^']*'?)*/gis) ?? [];
  const outsideOwnHref = (tag: string) => (/^<a\s/i.test(tag) ? tag.replace(/\shref=(["'])\0\1/i, '') : tag);
  const words = marked.split(/[\s<>]/);
  return (
    markup.some((tag) => outsideOwnHref(tag).includes('\0')) ||
    words.some((word) => word.includes('\0') && word.slice(0, word.lastIndexOf('\0')).includes('/'))
  );
}

export function planSignInMessage(
  kind: SignInTemplateKind,
  template: SignInTemplate,
  { minutesLeft, ...values }: { link: string; code: string; accountName: string; minutesLeft: number },
): MailPlan {
  const content = contentOf(kind, template);
  const minutes = Math.max(Math.round(minutesLeft), 1);
  const expiresIn = minutes < 120 ? counted(minutes, 'minute') : counted(Math.round(minutes / 60), 'hour');
  return planMail(content, shareValues(content, { strings: { ...values, expiresIn }, users: {} }));
}
