import { z } from 'zod';
import { TOKEN_TYPES } from '../../domain/messaging/email-template.js';
import { boundedRecord, emailAddress, text } from '../http/fields.js';
import { MAX_TOKENS, tokenName } from './fields.js';

const tokenType = z.strictObject({ type: z.enum(TOKEN_TYPES) });

/** What decides how a template looks. */
export const wording = {
  subject: text(1000).trim().min(1),
  body: text(500_000).min(1).describe('HTML. The text part is made from it.'),
  msgParamsMap: boundedRecord(tokenName, tokenType, MAX_TOKENS).describe('The tokens that the template uses.'),
  from: emailAddress.nullable().describe("Where it is null, the provider's defaultSender or else MAIL_FROM."),
  fromName: text(200).nullable(),
};

export const draftFields = { ...z.object(wording).partial().shape, subject: wording.subject, body: wording.body };
